import express from 'express';
import { createApp, createRouter, GetMapping, ResponseEntity, RestController } from 'conneg';
import { createTestClient } from 'conneg/testing';

@RestController()
class Hello {
  @GetMapping()
  hello() {
    return 'Hello';
  }

  @GetMapping('/away')
  away() {
    return ResponseEntity.status(302).location('https://elsewhere.example/');
  }
}

const options = { controllers: [new Hello()] };

test.each([
  ['options', options],
  ['an App', createApp(options)],
  ['an Express app', express().use(createRouter(options))],
])('binds to %s', async (_, app) => {
  expect(await createTestClient(app).get('/', { responseType: String })).toBe('Hello');
});

test('never leaves its app', async () => {
  const client = createTestClient(options);
  expect((await client.exchange('GET', '/away')).status).toBe(302);
  await expect(client.get('https://elsewhere.example/')).rejects.toThrow('its own app only');
});
