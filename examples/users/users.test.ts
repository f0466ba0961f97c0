import { createTestClient } from 'conneg/testing';
import { usersOptions } from './app';
import { User } from './user-store';

test('a user is created, renamed and deleted', async () => {
  const client = createTestClient(usersOptions());
  const { status, headers } = await client.exchange('POST', '/users', {
    body: { id: 99, username: 'a' },
  });
  expect([status, headers.get('location')]).toEqual([201, '/users/1']);
  expect(await client.put('/users/1', { body: { username: 'b' }, responseType: User })).toEqual({
    id: 1,
    username: 'b',
  });
  await client.delete('/users/1');
  await expect(client.get('/users/1')).rejects.toMatchObject({ status: 404 });
});

test('a patch changes what it names, but never the id', async () => {
  const client = createTestClient(usersOptions());
  for (const username of ['a', 'b'])
    await client.post('/users', { body: { username }, bodyType: User });
  const patch = (body: object) => client.patch('/users/1', { body, responseType: User });
  expect(await patch({ id: 9 })).toEqual({ id: 1, username: 'a' });
  await expect(patch({ username: 'b' })).rejects.toMatchObject({ status: 409 });
  await expect(patch({ username: null })).rejects.toMatchObject({ status: 400 });
  expect(await patch({ username: 'c' })).toEqual({ id: 1, username: 'c' });
});

test('a name in use is refused', async () => {
  const client = createTestClient(usersOptions());
  await client.post('/users', { body: { username: 'a' } });
  await expect(client.post('/users', { body: { username: 'a' } })).rejects.toMatchObject({
    status: 409,
  });
  expect(await client.get('/users', { responseType: [User] })).toHaveLength(1);
});

test('/me needs a password', async () => {
  const client = createTestClient(usersOptions());
  const me = (credentials: string) =>
    client.get('/me', {
      headers: { authorization: `Basic ${btoa(credentials)}` },
      responseType: Object,
    });
  expect(await me('demo:demo')).toEqual({ username: 'demo' });
  await expect(me('demo:wrong')).rejects.toMatchObject({ status: 401 });
});
