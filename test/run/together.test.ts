import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { resolveExperiment } from '../../src/experiment/load.js';
import { runExperiment } from '../../src/run/run.js';
import { runShared, runTogether, sharingKey } from '../../src/run/together.js';
import {
  fitted,
  machines,
  partChoices,
  records,
  skipMisfit,
  withParts,
} from '../machine/model/arbitraries.js';
import { lines, range, repeat, trace } from '../support.js';

const folder = mkdtempSync(join(tmpdir(), 'setway-together-'));
afterAll(() => rmSync(folder, { recursive: true }));

function program(name, text) {
  writeFileSync(join(folder, name), text);
  return { trace: join(folder, name), format: 'text' };
}

const withoutHost = ({ host, ...rest }) => rest;

it('gives each variant of the last level the result of a run of its own', async () => {
  const last = fc.record({
    lines: fc.constantFrom(4, 12),
    banks: fc.constantFrom(1, 2),
    policy: fc.constantFrom('lru', 'random', 'ship', 'opt', { name: 'opt', bypass: true }),
    write: fc.constantFrom('back', 'through'),
    parts: partChoices,
  });
  const cases = fc.record({
    upper: machines(['lru', 'random']),
    upperParts: partChoices,
    variants: fc.array(last, { minLength: 2, maxLength: 3 }),
    generated: records({ hints: true, extras: ['P'] }),
    isThreaded: fc.boolean(),
    keys: fc.record({ classify: fc.boolean(), warmup: fc.constantFrom(0, 3) }),
  });
  const property = fc.asyncProperty(
    cases,
    async ({ upper, upperParts, variants, generated, isThreaded, keys }) => {
      const caches = Object.entries(upper.caches).map(([name, cache]) => [name, { ...cache, sharedBy: 1 }]);
      const base = await withParts({ ...upper, caches: Object.fromEntries(caches) }, upperParts);
      const textFor = (cores) =>
        [
          ...fitted(generated, { ...base, cores }).map(({ text }) => text),
          ...repeat(4, range(cores)).map((core) => `${core} R 0`),
        ].join('\n');
      const workload = isThreaded
        ? [program('threads', textFor(base.cores))]
        : repeat(base.cores, [program('one', textFor(1))]);
      const experiments = [];
      for (const { lines, parts, ...rest } of variants) {
        const llc = { size: lines * base.line, ways: 2, sharedBy: 'all', ...rest };
        const { caches: own } = await withParts({ ...base, caches: { llc } }, parts);
        const machine = { ...base, caches: { ...base.caches, ...own } };
        experiments.push(await resolveExperiment({ ...keys, mode: 'functional', machine, workload }));
      }
      const [key, ...others] = experiments.map(sharingKey);
      fc.pre(key !== undefined && others.every((other) => other === key));
      const separate = await Promise.all(experiments.map((each) => runExperiment(each))).catch(skipMisfit);
      expect((await runShared(experiments)).map(withoutHost)).toEqual(separate.map(withoutHost));
    },
  );
  await fc.assert(property, {
    seed: Number(process.env.SETWAY_TEST_SEED ?? 1),
    numRuns: 50 * Number(process.env.SETWAY_TEST_SCALE ?? 1),
  });
});

const variant = (llc, workload, more = {}) =>
  resolveExperiment({
    mode: 'functional',
    machine: { cores: 2, caches: { l1: lines(1), llc } },
    workload,
    ...more,
  });

it.each([
  ['shares a private last level of one thread', trace('W A', 'R B', 'R C', 'R A'), true],
  [
    'falls back where threads share lines through a private last level',
    trace('0 W A', '1 R A', '0 R B'),
    false,
  ],
  ['falls back where the trace flushes', trace('W A', 'R B', 'F A', 'R A'), false],
])('%s', async (_, text, isShared) => {
  const workload = [program('case', text)];
  const experiments = await Promise.all([2, 4].map((size) => variant(lines(size), workload)));
  const separate = await Promise.all(experiments.map((each) => runExperiment(each)));
  expect((await runTogether(experiments)).map(({ value }) => withoutHost(value))).toEqual(
    separate.map(withoutHost),
  );
  expect(await runShared(experiments).then(Boolean, () => false)).toBe(isShared);
});

it('shares nothing where the last level acts on those above', async () => {
  const workload = [program('case', trace('R A'))];
  expect(sharingKey(await variant(lines(2), workload))).toBeDefined();
  expect(sharingKey(await variant(lines(2, { inclusion: 'inclusive' }), workload))).toBeUndefined();
  expect(sharingKey(await variant(lines(2), workload, { mode: 'timing' }))).toBeUndefined();
});
