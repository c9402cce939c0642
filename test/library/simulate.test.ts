import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../src/index.js';
import { packagePath } from '../../src/support/package-path.js';
import { directoryWith, loadText, ONE_CACHE, refusalOf } from '../experiment/helpers.js';
import { figures, lines, loads, range, repeat, run } from '../support.js';
import { loadsOf, node } from './helpers.js';

const { BYPASS, loadExperiment, simulate } = library;
const machine = { cores: 2, caches: { l1: lines(2) } };
const machineWith = (parts) => ({ caches: { l1: lines(2, parts) } });
const runOn = (accesses, more = {}, options = {}) =>
  simulate({ machine, workload: [{ accesses }], ...more }, options);

function* endless() {
  const record = { op: 'load', address: 0 };
  for (;;) {
    record.address = (record.address + 64) % 4096;
    yield record;
  }
}

test('the library exports these values and no others', () => {
  expect(Object.keys(library).sort()).toEqual([
    'BYPASS',
    'EMPTY',
    'InputError',
    'kernelModel',
    'kernelOptimize',
    'kvAnalyze',
    'kvSimulate',
    'loadExperiment',
    'localityBound',
    'localityCorun',
    'localityCurve',
    'localityHints',
    'localityPredict',
    'simulate',
    'sweep',
  ]);
});

const RECORDS = [
  [{ op: 'fetch', address: 0x400, size: 4 }, '0 I 400 4'],
  [{ op: 'load', address: 2 ** 40 + 60, size: 8, pc: 0x404n }, '0 R 1000000003c 8 pc=404'],
  [
    { op: 'store', address: 2n ** 64n - 1n, thread: 7, hint: 'evict-me' },
    '7 W ffffffffffffffff 1 hint=evict-me',
  ],
  [
    { op: 'load', address: 2n ** 40n, dep: true, hint: 'priority:2' },
    '0 R 10000000000 1 dep hint=priority:2',
  ],
  [{ op: 'compute', count: 20, thread: 7 }, '7 C 20'],
  [{ op: 'barrier', id: 3 }, '0 B 3'],
  [{ op: 'barrier', id: 3, thread: 7 }, '7 B 3'],
  [{ op: 'atomic', address: 2n ** 63n - 1n }, '0 A 7fffffffffffffff'],
  [{ op: 'prefetch', address: 2 ** 31, thread: 7 }, '7 P 80000000'],
  [{ op: 'flush', address: 2 ** 40 }, '0 F 10000000000'],
];
const records = repeat(
  2500,
  RECORDS.map(([record]) => record),
);
const text = repeat(
  2500,
  RECORDS.map(([, line]) => line),
).join('\n');

test.each([
  ['an array', 'timing', () => records],
  ['an iterator', 'functional', () => records.values()],
  ['a function', 'timing', () => () => records],
  [
    'an async generator',
    'timing',
    async function* () {
      yield* records;
    },
  ],
])('%s of records runs in %s mode as the text trace does', async (_, mode, accesses) => {
  const result = await runOn(accesses(), { mode });
  expect(figures(result)).toEqual(figures(await run({ machine, mode }, text)));
  expect(result.experiment.workload).toEqual([{ accesses: '(from a script)', replay: false }]);
  expect(await refusalOf(simulate(result.experiment))).toMatch(/only that script can supply again/);
});

test('accesses that can be read only once still serve opt', async () => {
  const withOpt = machineWith({ policy: { name: 'opt', bypass: false } });
  expect((await runOn(loadsOf([0, 1, 2, 0, 1]).values(), { machine: withOpt })).caches.l1.misses).toBe(4);
});

test('a function is replayed, and must give the same records each time', async () => {
  const replayed = (accesses) => simulate({ machine, limit: 10, workload: [{ accesses, replay: true }] });
  expect((await replayed(() => loadsOf([0, 1]))).caches.l1).toMatchObject({ accesses: 10, misses: 2 });
  const spent = loadsOf([0, 1]).values();
  expect(await refusalOf(replayed(() => spent))).toMatch(/other records on a second pass/);
  expect(await refusalOf(replayed(spent))).toMatch(/replay: .*can be read only once/);
});

test('an endless generator runs to the limit and is closed', async () => {
  const accesses = endless();
  const declared = await simulate({ machine, limit: 1000, workload: [{ accesses, threads: 1 }] });
  expect(declared).toMatchObject({ instructions: 1000, warnings: [] });
  expect(accesses.next().done).toBe(true);
  expect((await runOn(endless, { limit: 1000 })).warnings).toEqual([
    expect.stringContaining('give their number as threads'),
  ]);
});

test('a thread that shows late, or beyond those declared or the cores, is refused', async () => {
  function* late() {
    for (let index = 0; index <= 2 ** 20; index++) yield { op: 'load', address: 0, thread: index >> 20 };
  }
  const runWith = (threads) =>
    simulate({ machine, mode: 'functional', workload: [{ accesses: late, threads }] });
  expect(await refusalOf(runWith(undefined))).toMatch(/found thread 1, .*give their number as threads/);
  expect(await refusalOf(runWith(1))).toMatch(/found thread 1, expected 0 to 0/);
  expect((await runWith(2)).cores.map(({ loads }) => loads)).toEqual([2 ** 20, 1]);
  const three = range(3).flatMap((thread) => loadsOf([0], { thread }));
  expect(await refusalOf(runOn(three))).toMatch(/machine.cores: found 2, expected at least 3/);
});

test.each([
  [4096, /found 4096, expected a record/],
  [{ op: 'read', address: 0 }, /op: found "read", expected load, store/],
  [{ op: 'load' }, /address: found nothing/],
  [{ op: 'load', address: 2 ** 53 }, /or a bigint/],
  [{ op: 'load', address: -1n }, /address: found -1n/],
  [{ op: 'load', address: 0.5 }, /address: found 0.5/],
  [{ op: 'load', address: 2n ** 64n - 1n, size: 2 }, /beyond 2\^64/],
  [{ op: 'load', address: 0, size: 0 }, /size: found 0/],
  [{ op: 'load', address: 0, thraed: 1 }, /choice is thread/],
  [{ op: 'load', address: 0, hint: 'keep' }, /hint: found "keep"/],
  [{ op: 'fetch', address: 0, pc: 0 }, /the key "pc" on a fetch/],
])('a bad record is refused with its number (%#)', async (record, problem) => {
  const message = await refusalOf(runOn([...loadsOf([0]), record]));
  expect(message).toMatch(/^workload.0.accesses: record 1: /);
  expect(message).toMatch(problem);
});

test("a script's own part takes the place of a name, and the result says so", async () => {
  const part = {
    name: 'fixed',
    summary: 'Always the same way',
    options: { way: { type: 'integer', default: 0, min: BYPASS, max: 1, summary: 'The victim' } },
    create: (_, { way }) => ({ onHit() {}, onFill() {}, victim: () => way }),
  };
  const runWith = (policy) => runOn(loadsOf([0, 1, 2, 0, 1]), { machine: machineWith({ policy }) });
  const { caches, experiment } = await runWith({ name: part, way: BYPASS });
  expect(caches.l1).toMatchObject({ misses: 3, bypasses: 1 });
  expect(experiment.machine.caches.l1.policy).toEqual({ name: 'fixed (from a script)', way: -1 });
  expect((await runWith(part)).caches.l1.misses).toBe(4);
  expect(await refusalOf(runWith(experiment.machine.caches.l1.policy))).toMatch(/only that script/);
  const failure = new Error('mine');
  const create = () => ({
    onHit() {},
    onFill() {
      throw failure;
    },
    victim: () => 0,
  });
  await expect(runWith({ ...part, create })).rejects.toBe(failure);
});

test('progress grows, and a run stops when it is told to', async () => {
  const controller = new AbortController();
  const seen = [];
  const onProgress = ({ accesses }) => seen.push(accesses) === 2 && controller.abort('enough');
  const running = simulate(
    { machine, workload: [{ accesses: endless, threads: 1 }] },
    { onProgress, signal: controller.signal },
  );
  await expect(running).rejects.toBe('enough');
  expect(seen).toHaveLength(2);
  expect(seen[1]).toBeGreaterThan(seen[0]);
});

test('a run stops even while its accesses keep it waiting', async () => {
  const controller = new AbortController();
  async function* stuck() {
    yield* loadsOf([0]);
    await new Promise(() => controller.abort('enough'));
  }
  await expect(runOn(stuck(), {}, { signal: controller.signal })).rejects.toBe('enough');
});

test('a loaded experiment keeps its lines, and a changed one is checked again', async () => {
  const folder = directoryWith({
    'my.yaml': `${ONE_CACHE}workload: [{ trace: t }]\nwarmup: 5`,
    t: loads('AB'),
  });
  const loaded = await loadExperiment(join(folder, 'my.yaml'));
  expect(await refusalOf(simulate(loaded))).toMatch(/my.yaml:5: warmup/);
  expect((await simulate({ ...loaded, warmup: '1 access' })).caches.l1.accesses).toBe(1);
  loaded.warmup = 7;
  expect(await refusalOf(simulate(loaded))).toMatch(/^warmup: found 7/);
  const changed = await loadText(ONE_CACHE);
  changed.machine.caches.l1.ways = 3;
  expect(await refusalOf(simulate(changed))).toMatch(/l1.size: .*3 ways/);
});

test('a TypeScript user compiles against the package, with no types of Node', async () => {
  const cwd = directoryWith({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        strict: true,
        module: 'nodenext',
        target: 'es2022',
        noEmit: true,
        isolatedModules: true,
        types: [],
      },
    }),
    'use.ts': `import { type AccessRecord, BYPASS, EMPTY, loadExperiment, type PartitionPart, type PolicyPart,
        type PrefetcherPart, type Result, simulate } from 'setway';
      const policy: PolicyPart<{ way: number }> = { name: 'a', summary: 'A',
        options: { way: { type: 'integer', min: 0, max: 1, summary: 'W' } },
        create: (_, { way }) => ({ onHit() {}, onFill() {}, victim: (set, access, { mayBypass }) => (mayBypass ? BYPASS : way) }) };
      const partition: PartitionPart = { name: 'b', summary: 'B',
        create: () => ({ restrict(set, access, owners, allowed) { allowed[0] = Number(owners.coreOf(set, 0) === EMPTY); } }) };
      const prefetcher: PrefetcherPart = { name: 'c', summary: 'C', create: () => ({ onAccess: (a, o, queue) => queue.add(1) }) };
      function* accesses(): Generator<AccessRecord> { yield { op: 'load', address: 1n, hint: 'priority:2' }; }
      const loaded = await loadExperiment('desktop', { set: ['seed=2'] });
      const result: Result = await simulate(loaded, { onProgress: ({ accesses }) => accesses.toFixed() });
      await simulate({ ...result.experiment, alone: true, hints: [{ hint: 'bypass', pc: [1, 2n, '3..4'] }],
        machine: { caches: { l1: { size: '1KiB', ways: 2, policy: { name: policy, way: 1 }, partition, prefetcher } } },
        workload: [{ accesses }, { accesses: [{ op: 'compute', count: 1 }] }, { trace: 'a' }] });
      result.mix?.programs[0].slowdown.toFixed();
      // @ts-expect-error
      await simulate({ workload: [{ accesses: [{ op: 'read', address: 1 }] }] });
      // @ts-expect-error
      await simulate({ machine: { caches: { l1: { policy: prefetcher } } } });`,
    'example.ts': `export { default } from './node_modules/setway/configs/plug-ins/segmented-lru.js';`,
  });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(packagePath(''), join(cwd, 'node_modules/setway'));
  expect(await node([packagePath('node_modules/typescript/bin/tsc')], { cwd })).toMatchObject({
    status: 0,
    stdout: '',
  });
});

test('the example script finds the smallest cache that holds a loop', async () => {
  // Five lines, 20 times: 50 misses in a thousand if they fit, and otherwise a thousand.
  const folder = directoryWith({
    'my.yaml': 'machine: { caches: { llc: { size: 1KiB, ways: 16 } } }\nworkload: [{ trace: t }]',
    t: loads(repeat(20, range(5))),
  });
  const search = (target) =>
    node(['--import', 'tsx', 'scripts/smallest-llc.ts', join(folder, 'my.yaml'), target], {
      cwd: packagePath(''),
    });
  expect(await search('50')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/smallest llc: 0.3125 KiB with 5 ways\n$/),
  });
  expect((await search('49')).status).toBe(1);
});
