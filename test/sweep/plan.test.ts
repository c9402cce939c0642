import { describe, expect, test } from 'vitest';
import { loadTree, treeFromInput } from '../../src/experiment/load.js';
import { InputError } from '../../src/support/errors.js';
import { expandRange } from '../../src/support/range.js';
import { valueLabels } from '../../src/sweep/labels.js';
import { planSweep } from '../../src/sweep/plan.js';
import { folders, MACHINE, POLICY, SIZE } from './support.js';

const folder = folders();

/** The first of the lines is line 7 of the file. */
async function plan(lines, overrides = {}) {
  const yaml = `${MACHINE}workload: [{ trace: a.trace }]\nsweep:\n${lines.map((line) => `  ${line}\n`).join('')}`;
  const path = folder({ 'e.yaml': yaml, 'a.trace': '0 R 0\n', 'b.trace': '0 R 40\n' });
  return { ...(await planSweep(await loadTree(path('e.yaml')), overrides)), path };
}

const valuesOf = ({ rows }) => rows.map(({ point }) => Object.values(point).join(' '));

describe('ranges', () => {
  const expand = (text, key = 'key') =>
    expandRange(text, { isSize: key === SIZE }, (problem) => new Error(problem));

  test.each([
    ['1MiB..8MiB', ['1MiB', '2MiB', '4MiB', '8MiB']],
    ['256KiB..2MiB', ['256KiB', '512KiB', '1MiB', '2MiB']],
    ['32 kB .. 128 kB', ['32 kB', '64 kB', '128 kB']],
    ['1MiB..2MiB +512KiB', ['1MiB', '1.5MiB', '2MiB']],
    ['1..5', [1, 2, 3, 4, 5]],
    ['3..3', [3]],
    ['1..64 x4', [1, 4, 16, 64]],
    ['0..30 +10', [0, 10, 20, 30]],
    ['0.1..0.4 +0.1', [0.1, 0.2, 0.3, 0.4]],
    ['500k..2M', ['500k', 1_000_000, '2M']],
    ['1M instructions..4M instructions', ['1M instructions', '2M instructions', '4M instructions']],
  ])('%s', (text, values) => expect(expand(text)).toEqual(values));

  test('prefixes are binary for a size', () => {
    expect(expand('512k..2M', SIZE)).toEqual(['512k', '1MiB', '2M']);
  });

  test.each(['lru', '../a.trace', '1..2.trace', '8MiB'])('%s is no range', (text) => {
    expect(expand(text)).toBeUndefined();
  });

  test.each([
    ['1MiB..6MiB', 'such as 4MiB or 8MiB'],
    ['5..1', 'the smaller end first'],
    ['1..5 +0', 'a step above 0'],
    ['1..5 x1', 'a factor above 1'],
    ['0..8 x2', 'a start above 0'],
    ['1..9 step 2', 'a range such as'],
    ['1..1000000000000', 'at most 10,000 values'],
  ])('%s is refused', (text, message) => expect(() => expand(text)).toThrow(message));
});

describe('points', () => {
  test('are every combination, with the values as written and the last axis fastest', async () => {
    const planned = await plan([`${POLICY}: [lru, FIFO]`, `${SIZE}: [1k, 2KiB..4KiB]`]);
    expect(valuesOf(planned)).toEqual([
      'lru 1k',
      'lru 2KiB',
      'lru 4KiB',
      'FIFO 1k',
      'FIFO 2KiB',
      'FIFO 4KiB',
    ]);
    expect(planned.rows[5].experiment.machine.caches.llc).toMatchObject({
      size: 4096,
      policy: { name: 'fifo' },
    });
    expect(planned.baseline).toEqual({ [POLICY]: 'lru', [SIZE]: '1k' });
  });

  test('a workload is a path, a program or a list of them, relative to the file', async () => {
    const { rows, axes, path } = await plan([
      'machine.cores: [2]',
      'workload: [b.trace, { trace: a.trace, format: text }, [a.trace, b.trace]]',
    ]);
    expect(rows.map(({ experiment }) => experiment.workload.map(({ trace }) => trace))).toEqual([
      [path('b.trace')],
      [path('a.trace')],
      [path('a.trace'), path('b.trace')],
    ]);
    expect(axes[1]).toMatchObject({
      role: 'workload',
      labels: ['b.trace', 'a.trace(format=text)', 'a.trace+b.trace'],
    });
  });

  test('a workload may be named as --trace names it', async () => {
    const { rows } = await plan(['workload: [zipf, "gemm:N=8", b.trace]']);
    expect(rows.map(({ experiment }) => experiment.workload[0])).toMatchObject([
      { generator: 'zipf' },
      { define: { N: 8 } },
      { trace: expect.stringMatching(/b.trace$/) },
    ]);
  });

  test('axes move together, are excluded from, and have a named baseline', async () => {
    const planned = await plan([
      `together: { ${SIZE}: 1KiB..4KiB, machine.caches.llc.latency: [5, 5, 9] }`,
      `${POLICY}: [lru, fifo]`,
      `exclude: [{ ${POLICY}: fifo, ${SIZE}: [1024B, 4KiB] }]`,
      `baseline: { ${SIZE}: 4KiB }`,
    ]);
    expect(valuesOf(planned)).toEqual(['1KiB 5 lru', '2KiB 5 lru', '2KiB 5 fifo', '4KiB 9 lru']);
    expect(planned.baseline).toEqual({ [SIZE]: '4KiB', 'machine.caches.llc.latency': 9 });
  });

  test('a key of the file lapses where a value leaves it without effect', async () => {
    const tree = await treeFromInput({
      extends: 'teaching',
      machine: { network: { topology: 'mesh', rows: 4 } },
      sweep: { 'machine.network.topology': ['mesh', 'bus'] },
    });
    const { rows } = await planSweep(tree);
    expect(rows.map(({ experiment }) => experiment.machine.network.rows)).toEqual([4, undefined]);
  });

  test('--set applies at every point, also within a swept value, and can change the axes', async () => {
    const set = ['limit=5', 'workload.0.replay=true', 'sweep.seed=7..8', `sweep.${POLICY}=null`];
    const planned = await plan(['workload: [a.trace, b.trace]', `${POLICY}: [lru]`], { set, format: 'text' });
    expect(valuesOf(planned).sort()).toEqual(['a.trace 7', 'a.trace 8', 'b.trace 7', 'b.trace 8']);
    for (const { experiment } of planned.rows) {
      expect(experiment).toMatchObject({ limit: 5, workload: [{ replay: true, format: 'text' }] });
    }
  });

  test('labels stay distinct and short', () => {
    expect(valueLabels(['x/a.swt', 'y/a.swt'])).toEqual(['x/a.swt', 'y/a.swt']);
    expect(valueLabels([{ name: 'srrip', bits: 3 }, 'lru'])).toEqual(['srrip(bits=3)', 'lru']);
    const long = valueLabels(['1', '2'].map((middle) => `${'a'.repeat(99)}${middle}${'b'.repeat(99)}`));
    expect(new Set(long).size).toBe(2);
    expect(long[0].length).toBeLessThan(60);
  });
});

describe('refusals', () => {
  test.each([
    [[`${POLICY}:`, '  - lru', '  - lur'], /e\.yaml:9: .*lur.*at the point llc\.policy=lur/],
    [['seed: [1]', `${SIZE}: [1KiB, 1000]`], /e\.yaml:8: .*at the point seed=1, llc\.size=1000/],
    [['machine.caches.llc.sise: [1k]'], /e\.yaml:7: .*sise/],
    [['workload: [a.trace, c.trace]'], /e\.yaml:7: .*c\.trace cannot be read.*workload=c\.trace/],
    [['workload: ["-"]'], /standard input, expected a file/],
    [['workload: [/dev/null]'], /a pipe or a device/],
    [['workload: [[a.trace, b.trace]]'], /machine\.cores: found 1, expected at least 2/],
    [['workload.0.replay: [false, true]'], /would never end/],
    [['seed: []'], /e\.yaml:7: sweep\.seed: found an empty list/],
    [['seed: 3'], /expected a list of values or a range/],
    [['seed: [1..3, 2]'], /found 2 again/],
    [['machine: { cores: [1, 2] }'], /write a key in one piece/],
    [['extends: [desktop]'], /a key that can be swept/],
    [['seed: 1..9999', 'limit: 1..9999', 'warmup: 1..9999'], /9,999 x 9,999 x 9,999 .*at most 10,000/],
    [['together: { seed: 1..3, limit: 1..2 }'], /2 values for limit, expected 3/],
    [['seed: [1]', 'together: { seed: [2] }'], /e\.yaml:8: .*seed again/],
    [['seed: 1..2', 'exclude: [{ seed: 3 }]'], /e\.yaml:8: .*found 3, expected a value of seed/],
    [['seed: 1..2', 'exclude: [{ sead: 1 }]'], /nearest valid choice is seed/],
    [['seed: 1..2', 'exclude: [{ seed: [1, 2] }]'], /every point excluded/],
    [['seed: 1..2', 'baseline: { seed: 1 }'], /averaged over/],
    [[`${POLICY}: [lru, fifo]`, 'baseline: opt'], /found "opt"/],
    [
      [`${POLICY}: [lru, fifo]`, `exclude: { ${POLICY}: lru }`, 'baseline: lru'],
      /no point with llc\.policy=lru/,
    ],
    [['baseline: lru'], /found no axis/],
  ])('%j', async (lines, message) => {
    const error = await plan(lines).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  test.each([
    { set: [`${POLICY}=fifo`] },
    { set: ['machine.caches.llc={ policy: fifo }'] },
    { traces: ['x.trace'] },
  ])('an option that an axis would overwrite: %j', async (overrides) => {
    await expect(plan([`${POLICY}: [lru]`, 'workload: [a.trace]'], overrides)).rejects.toThrow(
      'set or swept',
    );
  });

  test('an experiment without a sweep', async () => {
    await expect(planSweep(await loadTree('teaching'))).rejects.toThrow('sweep: found nothing');
  });

  test("a script's own accesses", async () => {
    const workload = [{ accesses: function* () {} }];
    const tree = await treeFromInput({ extends: 'teaching', workload, sweep: { seed: [1] } });
    await expect(planSweep(tree)).rejects.toThrow(/workload\.0\.accesses: .*cannot go to a worker/);
  });
});
