import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { affinityGroups } from '../../src/kernel/optimize/affinity.js';
import { regroup } from '../../src/kernel/optimize/regroup.js';
import { fuseKernel } from '../../src/kernel/optimize/transform.js';
import { analyseKernel } from '../../src/kernel/read.js';
import { randomKernel } from '../kernel/random-kernel.js';
import { range } from '../support.js';

const folder = mkdtempSync(join(tmpdir(), 'setway-kernel-'));
afterAll(() => rmSync(folder, { recursive: true }));

function output(source, ...flags) {
  const [file, program] = [join(folder, 'test.c'), join(folder, 'test')];
  writeFileSync(file, source);
  execFileSync('gcc', ['-O0', '-w', ...flags, file, '-o', program, '-lm']);
  return execFileSync(program, { encoding: 'utf8' }).trim().split('\n');
}

/** Both steps, whether or not they pay. */
function transformed(text, options = {}) {
  const original = analyseKernel(text, options, 'test.c');
  const fused = fuseKernel(original, options);
  return { ...fused, ...regroup(fused.kernel, affinityGroups(original, fused.items, false)) };
}

test('random kernels compute the same arrays after fusion and regrouping', () => {
  const first = Number(process.env.SETWAY_TEST_SEED ?? 0);
  const seeds = range(200 * Number(process.env.SETWAY_TEST_SCALE ?? 1)).map((index) => first + index);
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
