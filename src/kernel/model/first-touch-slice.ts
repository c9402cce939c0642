import type { Affine, Node, Reference } from '../program.js';
import type { Nest, Step } from './plan.js';
import { combine, Region } from './region.js';

/**
 * The part of a program that can touch a line of one array for the first time. Left out are the other arrays,
 * references that follow an equal one, and loops that only repeat their body.
 */
export function firstTouchSlice(
  steps: readonly Step[],
  array: number,
  before: readonly string[] = [],
): Node[] {
  const seen = new Set(before);
  const isNew = (reference: Reference): boolean => {
    if (reference.array !== array) return false;
    const key = keyOf(reference);
    return !seen.has(key) && Boolean(seen.add(key));
  };
  return steps.flatMap((step): Node[] => {
    if (step.kind === 'block') {
      const references = step.accesses.map(({ reference }) => reference).filter(isNew);
      return references.length > 0 ? [{ kind: 'statement', line: references[0].line, references }] : [];
    }
    const body = firstTouchSlice(step.body, array, [...seen]);
    if (step.kind === 'nest') {
      if (body.length === 0) return [];
      const { without, isUsed } = removeCounter(body, step.depth);
      return !isUsed && alwaysRuns(step) ? without : [{ ...step.loop, body }];
    }
    const otherwise = firstTouchSlice(step.otherwise, array, [...seen]);
    if (body.length + otherwise.length === 0) return [];
    return [{ kind: 'branch', condition: step.condition, line: 0, body, otherwise }];
  });
}

/** Equal for references that name the same element, though one may be in further loops. */
function keyOf({ subscripts, offset }: Reference): string {
  const terms = subscripts.map(({ constant, coefficients }) => [
    constant,
    ...coefficients.slice(0, coefficients.findLastIndex((coefficient) => coefficient !== 0) + 1),
  ]);
  return `${terms.join(';')};${offset}`;
}

function alwaysRuns(nest: Nest): boolean {
  const { loop, parent } = nest;
  if (!parent) return nest.iterations(new Float64Array()) > 0;
  const region = Region.ofAll(nest.outermost);
  return loop.upper.every((upper) =>
    loop.lower.every(
      (lower) => region.least(combine(upper, lower.divisor, lower, -upper.divisor), parent) >= 0,
    ),
  );
}

/** The nodes with the counter at this depth taken out of every form, and whether any form had a use for it. */
function removeCounter(nodes: readonly Node[], depth: number): { without: Node[]; isUsed: boolean } {
  let isUsed = false;
  const inForm = <Form extends Affine>(form: Form): Form => {
    isUsed ||= form.coefficients[depth] !== 0;
    return { ...form, coefficients: form.coefficients.toSpliced(depth, 1) };
  };
  const inNode = (node: Node): Node => {
    if (node.kind === 'statement') {
      const references = node.references.map((each) => ({
        ...each,
        subscripts: each.subscripts.map(inForm),
      }));
      return { ...node, references };
    }
    const body = node.body.map(inNode);
    if (node.kind === 'loop')
      return { ...node, lower: node.lower.map(inForm), upper: node.upper.map(inForm), body };
    const condition = node.condition.map((forms) => forms.map(inForm));
    return { ...node, condition, body, otherwise: node.otherwise.map(inNode) };
  };
  const without = nodes.map(inNode);
  return { without, isUsed };
}
