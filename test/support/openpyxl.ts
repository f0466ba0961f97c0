import { execFileSync } from 'node:child_process';

/** Runs a script on the workbook `book`, in Debian's own Python, which is the one that has its packages. */
export const python = (script: string, input: Buffer) =>
  execFileSync(
    '/usr/bin/python3',
    [
      '-c',
      `import io, json, sys, openpyxl\nbook = openpyxl.load_workbook(io.BytesIO(sys.stdin.buffer.read()))\n${script}`,
    ],
    { input },
  );
