import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { affinityGroups } from '../../src/kernel/optimize/affinity.js';
import { optimizeText } from '../../src/kernel/optimize/optimize.js';
import { regroup } from '../../src/kernel/optimize/regroup.js';
import { fuseKernel } from '../../src/kernel/optimize/transform.js';
import { analyseKernel, readKernel } from '../../src/kernel/read.js';
import { output } from '../kernel/gcc.js';
import { randomKernel } from '../kernel/random-kernel.js';
import { FIGURE_3, file, magi } from '../kernel/support.js';
import { range } from '../support.js';

/** Both steps, whether or not they pay. */
function transformed(text, options = {}, path = 'test.c') {
  const original = analyseKernel(text, options, path);
  const fused = fuseKernel(original, options);
  return { ...fused, ...regroup(fused.kernel, affinityGroups(original, fused.items, false)) };
}

test('random kernels compute the same arrays after fusion and regrouping', () => {
  const first = Number(process.env.SETWAY_TEST_SEED ?? 0);
  const seeds = range(150 * Number(process.env.SETWAY_TEST_SCALE ?? 1)).map((index) => first + index);
  const originals = seeds.map(randomKernel);
  const results = originals.map((text) => transformed(text));
  const main = `int main(void) { ${seeds.map((seed) => `run_${seed}();`).join(' ')} }`;
  expect(
    results.map(({ obstacle }, index) => obstacle && `${seeds[index]}: ${obstacle}`).filter(Boolean),
  ).toEqual([]);
  expect(output(results.map(({ source }) => source).join('') + main)).toEqual(
    output(originals.join('') + main),
  );

  const fusions = results.flatMap((result) => result.fusions);
  const count = (step) => fusions.filter(({ steps }) => steps.some((text) => text.includes(step))).length;
  expect(fusions.length).toBeGreaterThan(seeds.length / 2);
  for (const step of ['embedded', 'peeled', 'interchanged']) expect(count(step), step).toBeGreaterThan(0);
  expect(results.flatMap(({ groups }) => groups).filter(({ name }) => name).length).toBeGreaterThan(10);
});

const PRINT_A_AND_B = `int printf(const char *, ...);
int main(void) {
  for (int i = 0; i < 100; i++) { A[i] = i % 7; B[i] = i % 5; }
  kernel(2);
  for (int i = 0; i < 100; i++) printf("%a %a\\n", A[i], B[i]);
}`;

test("the paper's Figure 3 computes the same when fused", () => {
  const text = file(FIGURE_3) + PRINT_A_AND_B;
  const { source, fusions } = transformed(text);
  expect(fusions).toHaveLength(1);
  expect(output(source)).toEqual(output(text));
});

test('the fusion that is declined would have changed the arrays', () => {
  const [first, second] = ['A[i] = x * i;', 'B[i] = A[99 - i];'];
  const each = 'for (i = 0; i < 100; i++)';
  const text = file(`${each} ${first}\n${each} ${second}`) + PRINT_A_AND_B;
  expect(transformed(text).declined.map(({ reason }) => reason)).toEqual([
    'flow dependence on A (line 4 writes A[i], line 5 reads A[99 - i]): the second loop would have to wait for all of the first',
  ]);
  expect(output(file(`${each} { ${first} ${second} }`) + PRINT_A_AND_B)).not.toEqual(output(text));
});

test("the program of the paper's Table 2 computes the same with its groups as structs", () => {
  const { source, groups } = optimizeText(magi(), 'magi.c', { sizes: [1 << 20], only: 'regrouping' });
  expect(groups).toEqual([
    { arrays: ['speed', 'heat', 'derivate', 'viscosity'], name: 'speed_heat_derivate_viscosity' },
    { arrays: ['volume', 'energy', 'totals'], name: 'volume_energy_totals' },
  ]);
  expect(output(source)).toEqual(output(magi()));
});

test('the shipped pair computes the same, also when compiled for another size', () => {
  const main = `int printf(const char *, ...);
int main(void) {
  for (int i = 0; i < N; i++) { mass[i] = 1 + i % 7; speed[i] = i % 5; }
  pair(0.1);
  for (int i = 0; i < N; i++) printf("%a %a\\n", flux[i], change[i]);
}`;
  const text = readFileSync('kernels/pair.c', 'utf8') + main;
  const { source, fusions, groups } = optimizeText(text, 'pair.c', { sizes: [1024], defines: { N: 500 } });
  expect([fusions.length, groups.filter(({ name }) => name).length]).toEqual([1, 2]);
  for (const size of ['-DN=500', '-DN=77']) expect(output(source, size)).toEqual(output(text, size));
});

test('parallel loops with variables of their own compute the same on four threads', () => {
  const loop = (body) =>
    `#pragma omp parallel for private(j) schedule(static, 3)\nfor (i = 1; i < 99; i++) { ${body} }`;
  const sum = (array) => `double s = 0; for (j = 0; j < 999; j++) s += ${array}[i] * j;`;
  const text = file(`${loop(`${sum('B')} A[i] = s;`)}\n${loop(`${sum('A')} B[i] = s;`)}`) + PRINT_A_AND_B;
  const { source, fusions } = transformed(text);
  expect(fusions).toHaveLength(1);
  expect(
    output(
      `void omp_set_num_threads(int);\n${source.replace('kernel(2)', 'omp_set_num_threads(4); kernel(2)')}`,
      '-fopenmp',
    ),
  ).toEqual(output(text));
});

const polybench = process.env.SETWAY_POLYBENCH;

describe.skipIf(!polybench)('PolyBench/C 4.2.1, from the folder in SETWAY_POLYBENCH', () => {
  const utilities = join(polybench ?? '', 'utilities');
  const paths = polybench ? readFileSync(join(utilities, 'benchmark_list'), 'utf8').trim().split('\n') : [];

  test.each(paths)('%s is read at every size, and computes the same when fused', async (relative) => {
    const path = join(polybench, relative);
    const at = (size) => ({ includeDirs: [utilities], defines: { [`${size}_DATASET`]: 1 } });
    const footprints = new Set();
    for (const size of ['MINI', 'SMALL', 'MEDIUM', 'LARGE', 'EXTRALARGE']) {
      footprints.add((await readKernel(path, at(size))).arrays.reduce((sum, { bytes }) => sum + bytes, 0));
    }
    expect(footprints.size).toBe(5);
    const text = readFileSync(path, 'utf8');
    const { source, obstacle } = transformed(text, at('SMALL'), path);
    expect(obstacle).toBeUndefined();
    if (source === text) return;
    // The dump goes to standard error with two decimals; this sends every bit to standard output.
    const exact = (code) =>
      code.replace(
        /^#include "\S+"$/m,
        '$&\n#undef DATA_PRINTF_MODIFIER\n#define DATA_PRINTF_MODIFIER "%a "\n#undef POLYBENCH_DUMP_TARGET\n#define POLYBENCH_DUMP_TARGET stdout',
      );
    const flags = [
      '-DSMALL_DATASET',
      '-DPOLYBENCH_DUMP_ARRAYS',
      `-I${utilities}`,
      `-I${dirname(path)}`,
      join(utilities, 'polybench.c'),
    ];
    const expected = output(exact(text), ...flags).join('\n');
    expect(expected).toContain('0x1.');
    expect(output(exact(source), ...flags).join('\n')).toBe(expected);
  });
});
