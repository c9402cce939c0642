import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { packagePath } from '../../src/support/package-path.js';
import { recordsOf } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'setway-generate-'));
afterAll(() => rmSync(folder, { recursive: true }));

const trace = (...args) =>
  spawnSync(process.execPath, [packagePath('dist/cli/main.js'), 'trace', ...args], {
    cwd: folder,
    encoding: 'utf8',
  });

test('the file has the records that a run would get, and a warning says what spinning lacks', async () => {
  const program = 'lock:kind=mcs,acquisitions=3';
  const { status, stderr } = trace('generate', program, '--seed', '5', '--out', 'a.swt');
  expect(status).toBe(0);
  expect(stderr).toMatch(/^warning: without simulated time/);
  expect(await recordsOf(join(folder, 'a.swt'))).toEqual(await recordsOf(program, { seed: 5 }));
});

test("a recording may not go where the program's output does", () => {
  const { status, stderr } = trace('record', '--out', '-', '--', 'true');
  expect(status).toBe(2);
  expect(stderr).toMatch(/the program's own output/);
});
