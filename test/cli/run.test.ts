import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { directoryWith } from '../experiment/helpers.js';
import { SETWAY, setway } from '../library/helpers.js';
import { loads, range, repeat } from '../support.js';
import { refused, setwayHere } from './in-process.js';

const EXPERIMENT = `workload: [{ trace: t.trace }]
machine:
  cores: 2
  caches:
    l1: { size: 128, ways: 2 }
`;
const folderWith = (files = {}) =>
  directoryWith({ 'my.yaml': EXPERIMENT, 't.trace': loads('ABA'), ...files });
const runIn = (cwd, args, input) => setway(['run', ...args], { cwd, input });
const runHere = (cwd, args) => setwayHere(['run', ...args], cwd);
const withoutHost = (json) => ({ ...JSON.parse(json), host: undefined });

test('the table goes to standard output and warnings to standard error', async () => {
  expect(await runIn(folderWith(), ['my.yaml'])).toEqual({
    status: 0,
    stdout: expect.stringMatching(/3 instructions on 1 of 2 cores/),
    stderr: expect.stringMatching(/^warning: l1 never evicted[^\n]*\n$/),
  });
});

test('a file with a sweep runs its base point, with only JSON on standard output', async () => {
  const cwd = folderWith({ 'my.yaml': `${EXPERIMENT}sweep: { seed: [2, 3] }` });
  const { stdout, stderr } = await runHere(cwd, ['my.yaml', '--json', '-']);
  const { experiment } = JSON.parse(stdout);
  expect([experiment.seed, experiment.sweep]).toEqual([1, undefined]);
  expect(stderr).toMatch(/base point/);
});

test.each([
  ['gone/out.json', /gone\/out.json: cannot be written: no such file/],
  ['.', /it is a directory/],
  ['t.trace/out.json', /not a directory/],
  ['my.yaml', /expected a file for JSON/],
])('--json %s is refused before the simulation', async (path, message) => {
  const cwd = folderWith({ 't.trace': `${loads('AB')}0 R nonsense\n` });
  expect(await runHere(cwd, ['my.yaml', '--json', path])).toEqual(refused(message));
});

test('a bad trace leaves no result', async () => {
  const cwd = folderWith({ 't.trace': `${loads('AB')}0 R nonsense\n` });
  const stderr = expect.stringMatching(/^setway: .*t.trace, line 3[^\n]*\n$/);
  expect(await runIn(cwd, ['my.yaml', '--json', 'out.json'])).toEqual({ status: 2, stdout: '', stderr });
  expect(readdirSync(cwd).sort()).toEqual(['my.yaml', 't.trace']);
});

test('standard input gives what a file does, also where it is needed twice', async () => {
  const cwd = folderWith();
  const runOn = async (trace) => {
    const args = ['my.yaml', '--trace', trace, '--trace', 't.trace', '--set', 'alone=true', '--json', '-'];
    return { ...withoutHost((await runIn(cwd, args, loads('ABA'))).stdout), experiment: undefined };
  };
  const piped = await runOn('-');
  expect(piped.mix.weightedSpeedup).toBe(2);
  expect(piped).toEqual(await runOn('t.trace'));
});

test.each([[[]], [['--set', 'hints=[{ hint: bypass }]']]])(
  'more threads than cores are refused with the line, with %j',
  async (args) => {
    const cwd = folderWith({
      't.trace': range(3)
        .map((thread) => loads(repeat(5000, [0]), '', thread))
        .join(''),
    });
    expect(await runHere(cwd, ['my.yaml', ...args])).toEqual(
      refused(/^my.yaml:3: machine.cores: found 2, expected at least 3/),
    );
  },
);

test("the result's experiment runs again to the same result, from another folder", async () => {
  const cwd = folderWith({
    't.trace': loads(repeat(9, range(5))),
    'my.yaml': `extends: tiled-16
alone: true
warmup: 3
workload: [{ trace: t.trace }, { trace: t.trace, replay: true }]
hints: [{ hint: evict-me, address: 0x40..0xffffffffffffffff }, { hint: bypass, pc: 1 }]
machine: { caches: { llc: { policy: random, partition: ucp, prefetcher: next-line, placement: hashed } } }`,
  });
  expect(await runHere(cwd, ['my.yaml', '--json', 'out.json'])).toMatchObject({
    refusal: undefined,
    stdout: '',
  });
  const first = withoutHost(readFileSync(join(cwd, 'out.json'), 'utf8'));
  const elsewhere = directoryWith({});
  writeFileSync(join(elsewhere, 'again.json'), JSON.stringify(first.experiment));
  expect(withoutHost((await runHere(elsewhere, ['again.json', '--json', '-'])).stdout)).toEqual(first);
});

test('Ctrl-C during the copying of standard input leaves nothing behind', async () => {
  const temporary = directoryWith({});
  const args = [SETWAY, 'run', 'my.yaml', '--trace', '-', '--set', 'machine.caches.l1.policy=opt'];
  const child = spawn(process.execPath, args, {
    cwd: folderWith(),
    env: { ...process.env, TMPDIR: temporary },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  child.stdin.on('error', () => undefined).write(loads(range(50_000)));
  await vi.waitFor(() => expect(readdirSync(temporary, { recursive: true })).toHaveLength(2), 60_000);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
  expect(readdirSync(temporary)).toEqual([]);
});
