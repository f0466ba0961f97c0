import { CorsPolicy } from './cors-policy';

test.each([
  ['https://*.example.com:443', 'https://a.example.com', true],
  ['https://*.example.com:443', 'https://a.example.com:8443', false],
  ['http://localhost:[8080, 80]', 'http://localhost:8080', true],
  ['http://localhost:[8080,80]', 'http://localhost', true],
  ['http://localhost:[8080,80]', 'http://localhost:8081', false],
  ['http://[::1]:*', 'http://[::1]:4200', true],
])('the pattern %s for %s gives %s', (pattern, origin, allowed) => {
  expect(new CorsPolicy([{ originPatterns: [pattern] }]).allowsOrigin(origin)).toBe(allowed);
});
