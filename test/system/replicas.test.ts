import { createClient, streamOf } from 'conneg/client';
import { gather } from '#test/codec';
import { startExample } from '#test/processes';
import { startNginx, startPostgres } from '#test/servers';
import { Employee } from '../../examples/payroll/models';

test.each(['SIGTERM', 'SIGKILL'] as const)(
  'when one of two replicas gets %s during writes, each acknowledged write is kept',
  async (signal) => {
    const DATABASE_URL = await startPostgres();
    const replicas = await Promise.all([1, 2].map(() => startExample('payroll', { DATABASE_URL })));
    const proxy = await startNginx(replicas);
    const client = createClient(proxy);
    expect((await client.get('/', { responseType: Object }))._links.employees.href).toBe(
      `${proxy}/employees`,
    );

    const WRITES = 600;
    const acknowledged = new Map<string, string>();
    const servedBy = new Set<string | null>();
    let stopped: Promise<number | null> | undefined;
    let count = 0;
    const writer = async () => {
      while (count < WRITES) {
        const name = `Writer ${++count}`;
        if (count === WRITES / 3) stopped = replicas[0].stop(signal);
        const answer = await client
          .exchange('POST', '/employees', { body: { name, role: 'clerk' } })
          .catch(() => null);
        if (answer) acknowledged.set(answer.headers.get('location')!, name);
        if (answer) servedBy.add(answer.headers.get('x-replica'));
      }
    };
    await Promise.all(Array.from({ length: 8 }, writer));

    expect([...servedBy]).toEqual(
      expect.arrayContaining(replicas.map(({ url }) => new URL(url).host)),
    );
    // A replica that is asked to stop drops nothing. One that is killed loses at most the requests that it holds.
    expect(await stopped).toBe(signal === 'SIGTERM' ? 0 : null);
    expect(acknowledged.size).toBeGreaterThanOrEqual(signal === 'SIGTERM' ? WRITES : WRITES - 16);
    const all = await gather(
      await client.get('/employees/export', { responseType: streamOf(Employee) }),
    );
    const kept = new Map(all.map(({ id, name }) => [`${proxy}/employees/${id}`, name]));
    expect([...acknowledged].filter(([location, name]) => kept.get(location) !== name)).toEqual([]);
    expect(all.filter(({ name }) => name === 'Employee A')).toHaveLength(1);
  },
  120_000,
);
