import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { RUNS } from '#test/generated';
import { ROOT } from '#test/processes';

// Jest keeps unhandled errors from a test, so the property runs in a process of its own, which any of them would end.
test(
  'whatever handlers return to clients that leave at any point, no error escapes and nothing is left open',
  async () => {
    const script = join(ROOT, 'test/support/mixtures.ts');
    const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', script], {
      cwd: ROOT,
    });
    expect(JSON.parse(stdout)).toMatchObject({ runs: RUNS.numRuns, left: 0 });
    expect(JSON.parse(stdout).opened).toBeGreaterThan(RUNS.numRuns / 4);
  },
  Math.max(60_000, RUNS.numRuns * 100),
);
