import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { simulate } from '../../src/run/simulate.js';
import { INSTALL_TIMEOUT, REPOSITORY, run, scratchFolders } from './shell.js';

const STEP = 5000;

const scratch = scratchFolders();
const folder = scratch('record');
const temporary = scratch('tmp-100%p');
const at = (name) => join(folder, name);

beforeAll(async () => {
  const compile = (name, ...flags) =>
    run(folder, 'gcc', '-O1', ...flags, '-o', name, join(REPOSITORY, `test/system/${name}.c`));
  await compile('misses');
  await compile('conduct', '-static');
  await compile('counters', '-pthread', `-DSTEP=${STEP}`);
}, INSTALL_TIMEOUT);

function start(...args) {
  const command = [join(REPOSITORY, 'dist/cli/main.js'), 'trace', 'record', ...args];
  const child = spawn(process.execPath, command, { cwd: folder, env: { ...process.env, TMPDIR: temporary } });
  const text = async (stream) => Buffer.concat(await stream.toArray()).toString();
  const ready = once(child.stdout, 'readable');
  const output = ready.then(() => text(child.stdout));
  const ended = Promise.all([once(child, 'exit'), output, text(child.stderr)]);
  return { child, ready, ended: ended.then(([[status], stdout, stderr]) => ({ status, stdout, stderr })) };
}

function record(...args) {
  const { child, ended } = start(...args);
  child.stdin.end('typed in\n');
  return ended;
}

const linesOf = (name) => readFileSync(at(name), 'utf8').trimEnd().split('\n');

describe('a real program', () => {
  beforeAll(async () => {
    expect((await record('--out', 'misses.swt', '--', './misses')).status).toBe(0);
  }, INSTALL_TIMEOUT);

  test.each([
    [32_768, 8, 64],
    [8192, 2, 32],
    [65_536, 1, 64],
  ])(
    "misses within a hundredth of Cachegrind's in %i bytes, %i ways and lines of %i",
    async (size, ways, line) => {
      const geometry = [`--D1=${size},${ways},${line}`, `--I1=32768,8,${line}`, `--LL=8388608,16,${line}`];
      const options = ['--tool=cachegrind', '--cache-sim=yes', '--cachegrind-out-file=counts', ...geometry];
      await run(folder, 'valgrind', ...options, './misses');
      const fields = (name) =>
        new RegExp(`^${name}: (.*)`, 'm').exec(readFileSync(at('counts'), 'utf8'))[1].split(' ');
      const count = (event) => Number(fields('summary')[fields('events').indexOf(event)]);
      const expected = count('D1mr') + count('D1mw');

      const { caches } = await simulate({
        mode: 'functional',
        machine: { line, caches: { l1d: { size, ways, holds: 'data' } } },
        workload: [{ trace: at('misses.swt') }],
      });
      expect(expected).toBeGreaterThan(20_000);
      expect(Math.abs(caches.l1d.misses / expected - 1)).toBeLessThan(0.01);
    },
  );
});

test('the false sharing of a threaded program is found', async () => {
  const { stderr } = await record('--out', 'counters.swt.gz', '--', './counters');
  expect(stderr).toMatch(/of 4 threads\n$/);
  const runWith = (line) =>
    simulate({
      classify: true,
      machine: {
        cores: 4,
        line,
        core: { window: 1 },
        caches: { l1d: { size: '32KiB', ways: 8, holds: 'data' } },
      },
      workload: [{ trace: at('counters.swt.gz') }],
    });
  const { cores, caches } = await runWith(64);
  expect(
    cores
      .slice(1)
      .map(({ stores }) => Math.floor(stores / STEP))
      .sort(),
  ).toEqual([1, 2, 3]);
  const { coherence, falseSharing } = caches.l1d.missCauses;
  expect(falseSharing).toBeGreaterThan(STEP / 10);
  expect(falseSharing / coherence).toBeGreaterThan(0.9);
  // With a line for each counter it is gone.
  expect((await runWith(8)).caches.l1d.missCauses.falseSharing).toBeLessThan(falseSharing / 50);
});

test("the records are those of Lackey's own log, and skip and limit cut them", async () => {
  const lackey = ['--tool=lackey', '--trace-mem=yes', '--log-file=plain.lackey'];
  await run(folder, 'env', '-i', `PATH=${process.env.PATH}`, 'valgrind', ...lackey, './conduct');
  const setway = [
    'env',
    '-i',
    `PATH=${process.env.PATH}`,
    process.execPath,
    join(REPOSITORY, 'dist/cli/main.js'),
  ];
  await run(folder, ...setway, 'trace', 'convert', 'plain.lackey', 'plain.trace');
  await run(folder, ...setway, 'trace', 'record', '--out', 'all.trace', '--', './conduct');
  await run(
    folder,
    ...setway,
    'trace',
    'record',
    '--out',
    'part.trace',
    '--skip',
    '1k',
    '--limit',
    '2k',
    './conduct',
  );
  expect(linesOf('all.trace')).toEqual(linesOf('plain.trace'));
  expect(linesOf('part.trace')).toEqual(linesOf('plain.trace').slice(1000, 3000));
});

test('input, output, arguments and exit status pass through', async () => {
  const { status, stdout, stderr } = await record(
    '--out',
    'a.swt',
    '--',
    './conduct',
    'echo',
    '--out',
    'a b',
    '',
  );
  expect({ status, stdout }).toEqual({ status: 7, stdout: 'typed in\n' });
  expect(stderr).toMatch(
    /^\[--out]\[a b]\[]a\.swt: [\d,]+ instructions and [\d,]+ data accesses of 1 thread\n$/,
  );
  expect(readdirSync(temporary)).toEqual([]);
});

test('the limit stops a program, also one that ignores SIGTERM; --finish lets it end', async () => {
  const stopped = await record(
    '--out',
    'a.trace',
    '--limit',
    '50k instructions',
    '--',
    './conduct',
    'stubborn',
  );
  expect(stopped.status).toBe(0);
  expect(linesOf('a.trace').filter((line) => line.startsWith('0 I'))).toHaveLength(50_000);
  const finished = await record('--out', 'a.trace', '--limit', '10', '--finish', '--', './conduct', 'echo');
  expect(finished).toMatchObject({ status: 7, stdout: 'typed in\n' });
  expect(linesOf('a.trace')).toHaveLength(10);
});

test('a skip past the end is refused with both lengths, and the old file stays', async () => {
  writeFileSync(at('old.swt'), 'old');
  const { status, stderr } = await record('--out', 'old.swt', '--skip', '1G', '--', './conduct');
  expect(status).toBe(2);
  expect(stderr).toMatch(/found 1,000,000,000 accesses, expected fewer than the [\d,]+ that/);
  expect(readFileSync(at('old.swt'), 'utf8')).toBe('old');
});

test('a child runs unrecorded, and so does what the program replaces itself with', async () => {
  const forked = await record('--out', 'a.trace', '--', './conduct', 'fork');
  expect(forked).toMatchObject({ status: 0, stdout: 'child\n' });
  expect(forked.stderr).toMatch(/started a process, which is not in the trace/);
  expect(linesOf('a.trace').length).toBeLessThan(1_000_000);
  const replaced = await record('--out', 'a.swt', '--', './conduct', 'exec');
  expect(replaced).toMatchObject({ status: 7, stdout: 'typed in\n' });
  expect(replaced.stderr).toMatch(/replaced itself with \.\/conduct, which is not in the trace/);
});

test('a child that lives on does not hold the recording up', async () => {
  const { child, ended } = start('--out', 'daemon.swt', '--', './conduct', 'daemon');
  expect((await ended).status).toBe(0);
  child.stdin.end();
  expect(existsSync(at('daemon.swt'))).toBe(true);
});

test('a crash keeps the trace, and gives the status that a shell would', async () => {
  const { status, stderr } = await record('--out', 'crash.trace', '--', './conduct', 'crash');
  expect(status).toBe(128 + 11);
  expect(stderr).toMatch(/ended by SIGSEGV/);
  expect(linesOf('crash.trace').length).toBeGreaterThan(1000);
});

test.each([
  ['SIGINT', 40 + 2],
  ['SIGTERM', 128 + 15],
])('%s goes to the program, and the trace so far is kept', async (signal, expected) => {
  const { child, ready, ended } = start('--out', `${signal}.swt`, '--', './conduct', 'wait');
  await ready;
  child.kill(signal);
  expect((await ended).status).toBe(expected);
  const { instructions } = await simulate({
    extends: 'teaching',
    workload: [{ trace: at(`${signal}.swt`) }],
  });
  expect(instructions).toBeGreaterThan(1000);
  expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([]);
});
