import { describe, expect, test } from 'vitest';
import { enumerateKernel } from '../../../src/kernel/model/enumerate.js';
import { modelKernel } from '../../../src/kernel/model/model.js';
import { Patience } from '../../../src/kernel/model/patience.js';
import { cacheLinesOf } from '../../../src/kernel/model/result.js';
import { Walker } from '../../../src/kernel/model/walker.js';
import { Weights } from '../../../src/kernel/model/weights.js';
import { countsOf, naiveCounts } from './naive.js';
import { randomCase } from './random-nest.js';

const cases = Array.from({ length: 900 }, (_, seed) => ({ seed, ...randomCase(seed, 12_000) })).filter(
  ({ program }) => program,
);

const enumerated = cases.map(({ program, sizes }) => enumerateKernel(program, sizes));

const nodesIn = (nodes) =>
  nodes.flatMap((node) => [node, ...nodesIn(node.body ?? []), ...nodesIn(node.otherwise ?? [])]);

describe('on seeded random loop nests', () => {
  test('enumeration equals a plain list of lines, for every reference', () => {
    for (const [index, { seed, program, sizes }] of cases.slice(0, 120).entries()) {
      const result = enumerated[index];
      expect(countsOf(result), `seed ${seed}`).toEqual(naiveCounts(program, sizes));
      expect(result.enumerated).toBe(result.accesses);
    }
  });

  test.each([
    ['as it ships', undefined],
    ['when it looks for jumps in even the shortest loops', 0],
  ])('the model equals enumeration for every reference, %s', (_, worthAnalysing) => {
    let mostlyJumped = 0;
    for (const [index, { seed, program, sizes }] of cases.entries()) {
      const result = modelKernel(program, sizes, { worthAnalysing });
      expect(countsOf(result), `seed ${seed}`).toEqual(countsOf(enumerated[index]));
      if (result.enumerated < result.accesses / 4) mostlyJumped++;
    }
    expect(mostlyJumped).toBeGreaterThan(50);
  });

  test('each kind of jump is taken in many of them, with caches that overflow', () => {
    const nests = { identical: 0, periodic: 0, prefix: 0, backward: 0 };
    for (const [index, { program, sizes }] of cases.entries()) {
      if (enumerated[index].rows.some(({ capacity }) => capacity === 0)) continue;
      const walker = new Walker(program, cacheLinesOf(program, sizes), new Patience({}), new Weights(0));
      walker.walk();
      for (const kind of Object.keys(nests)) if (walker.jumps[kind] > 0) nests[kind]++;
    }
    for (const [kind, count] of Object.entries(nests)) expect(count, kind).toBeGreaterThan(10);
  });

  test('every feature of the intermediate form occurs in many of them', () => {
    const isLoop = (test) => (node) => node.kind === 'loop' && test(node);
    const isBranch = (test) => (node) => node.kind === 'branch' && test(node);
    const hasReference = (test) => (node) => node.kind === 'statement' && node.references.some(test);
    const features = {
      'a step above 1': isLoop(({ step }) => step > 1),
      'a step below -1': isLoop(({ step }) => step < -1),
      max: isLoop(({ lower }) => lower.length > 1),
      min: isLoop(({ upper }) => upper.length > 1),
      division: isLoop(({ lower, upper }) => [...lower, ...upper].some(({ divisor }) => divisor > 1)),
      'a parallel loop': isLoop(({ parallel }) => parallel),
      'an imperfect nest': isLoop(({ body }) => new Set(body.map(({ kind }) => kind)).size > 1),
      or: isBranch(({ condition }) => condition.length > 1),
      and: isBranch(({ condition }) => condition[0].length > 1),
      else: isBranch(({ otherwise }) => otherwise.length > 0),
      'a statement of scalars': (node) => node.references?.length === 0,
      'a member of a struct': hasReference(({ offset }) => offset > 0),
      'three dimensions': hasReference(({ subscripts }) => subscripts.length === 3),
      'a walk backward': hasReference(({ subscripts }) => subscripts[0].coefficients.includes(-1)),
    };
    const trees = cases.map(({ program }) => nodesIn(program.body));
    for (const [name, occurs] of Object.entries(features)) {
      expect(trees.filter((nodes) => nodes.some(occurs)).length, name).toBeGreaterThan(20);
    }
  });
});
