import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/support/package-path.js';
import { directoryWith } from '../experiment/helpers.js';
import { SETWAY, setway } from '../library/helpers.js';
import { refused, setwayHere } from './in-process.js';

const here = (...args) => setwayHere(args);

test('no arguments prints the help, and --version the version', async () => {
  expect(await setway([])).toMatchObject({ status: 0, stdout: expect.stringContaining('describe') });
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  expect(await setway(['--version'])).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
});

test.each([
  [['descibe'], /Did you mean describe/],
  [['describe'], /missing required argument/],
])('%j exits with 2 and one message', async (args, message) => {
  expect(await setway(args)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test.each([
  [['describe', 'desktop', '--set', 'machine.cores=0'], /^--set machine.cores=0: [^\n]*$/],
  [['list', 'polices'], /choice is policies$/],
])('%j is refused', async (args, message) => {
  expect(await here(...args)).toEqual(refused(message));
});

test('a closed pipe is quiet', async () => {
  const child = spawn(process.execPath, [SETWAY, 'list']);
  child.stdout.destroy();
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  expect([status, stderr]).toEqual([0, '']);
});

test('describe gives capacities, tiles and latencies', async () => {
  const { caches, tiles } = JSON.parse((await here('describe', 'tiled-16', '--json', '-')).stdout);
  expect(caches.l1d).toMatchObject({ instances: 16, sets: 64, ways: 12, capacity: 16 * 48 * 1024 });
  // 5 + 12 + 20 in the caches. Two tiles are 2.5 hops apart on average and 6 at most, at 2 cycles each way;
  // a reply of 3 flits adds 2 cycles in the 15 cases of 16 where it leaves its tile.
  expect(caches.llc.unloadedLatency).toEqual({ min: 37, mean: 37 + 10 + (2 * 15) / 16, max: 37 + 24 + 2 });
  expect(tiles[7]).toEqual({ core: 7, banks: { llc: [7] }, controllers: [1] });
});

test('describe draws the mesh, with banks that wrap around it', async () => {
  const set = [
    'machine.cores=2',
    'machine.network={ rows: 2, columns: 2 }',
    'machine.memory.controllers=[3]',
  ];
  const { stdout } = await here('describe', 'tiled-16', ...set.flatMap((each) => ['--set', each]));
  expect(stdout).toMatch(/\| C0 +\| C1 +\|\n\| llc.0\+3 \| llc.1\+3 \|\n.*\n\| +\| M0 +\|/);
  expect(stdout).toMatch(/hit in l2 +17 +17.0 +17/);
});

test('list shows every kind, and the keys of generators with their defaults', async () => {
  expect((await here('list')).stdout).toMatch(/presets\n.*tiled-16 .*policies\n.*lru .*formats\n.*lackey /s);
  expect(await here('list', 'generators')).toMatchObject({
    stdout: expect.stringMatching(/zipf .*\n +size: .*\(default \w+\)/s),
  });
});

test('--json FILE writes the file and prints nothing', async () => {
  const file = join(directoryWith({}), 'list.json');
  expect(await here('list', 'policies', '--json', file)).toEqual({ stdout: '', stderr: '' });
  expect(JSON.parse(readFileSync(file, 'utf8')).policies[0]).toMatchObject({ name: 'lru', options: {} });
});
