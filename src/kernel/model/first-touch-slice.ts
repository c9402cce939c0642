import { type Affine, highestOf, type Loop, lowestOf, type Node, type Reference } from '../program.js';

/**
 * The part of a program that can touch a line of one array for the first time. Left out are the other arrays,
 * references that follow an equal one, and loops that only repeat their body.
 */
export function firstTouchSlice(
  nodes: readonly Node[],
  array: number,
  before: readonly string[] = [],
): Node[] {
  const seen = new Set(before);
  const isNew = (reference: Reference): boolean => {
    if (reference.array !== array) return false;
    const key = keyOf(reference);
    return !seen.has(key) && Boolean(seen.add(key));
  };
  return nodes.flatMap((node): readonly Node[] => {
    if (node.kind === 'statement') {
      const references = node.references.filter(isNew);
      return references.length > 0 ? [{ ...node, references }] : [];
    }
    const body = firstTouchSlice(node.body, array, [...seen]);
    if (node.kind === 'loop') {
      if (body.length === 0) return [];
      return bodyAlone({ ...node, body }) ?? [{ ...node, body }];
    }
    const otherwise = firstTouchSlice(node.otherwise, array, [...seen]);
    return body.length + otherwise.length > 0 ? [{ ...node, body, otherwise }] : [];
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

/** The body without the loop, if the loop always runs and holds only statements that ignore its counter. */
function bodyAlone(loop: Loop): Node[] | undefined {
  const isConstant = (form: Affine): boolean => form.coefficients.every((coefficient) => coefficient === 0);
  const depth = loop.lower[0].coefficients.length;
  const anywhere = new Float64Array(depth);
  if (![...loop.lower, ...loop.upper].every(isConstant)) return undefined;
  if (lowestOf(loop, anywhere) > highestOf(loop, anywhere)) return undefined;
  if (!loop.body.every((node) => node.kind === 'statement')) return undefined;
  const subscripts = loop.body
    .flatMap((node) => node.references)
    .flatMap((reference) => reference.subscripts);
  if (subscripts.some((form) => form.coefficients[depth] !== 0)) return undefined;
  const lifted = (reference: Reference): Reference => ({
    ...reference,
    subscripts: reference.subscripts.map((form) => ({
      ...form,
      coefficients: form.coefficients.slice(0, depth),
    })),
  });
  return loop.body.map((node) => ({ ...node, references: node.references.map(lifted) }));
}
