import { contains, type Token, tokenize } from '../../c/tokens.js';
import type { Variable } from '../../c/types.js';
import type { Kernel } from '../../kernel.js';
import { oneLiner } from '../../lower/helpers.js';
import { type Item, worksIn } from '../tree.js';
import { indented, writeLoops } from './loops.js';
import { edited, spell } from './text.js';

/**
 * The file with these items as its kernel. They are right for the present sizes only, so they run under a test
 * of those, and the original loops stay for all other sizes.
 */
export function withKernel(kernel: Kernel, items: readonly Item[]): string {
  const { text } = kernel.unit.list.source;
  const { begin, end } = kernel.region;
  const original = text.slice(begin.to, end.from);
  const indent = /\n([ \t]*)[^\s#]/.exec(original)?.[1] ?? '  ';
  const loops = writeLoops(kernel, items);
  const sizes = sizeTestsOf(kernel);
  const kept = indented(
    original
      .trimEnd()
      .replace(/^[ \t]*\n/, '')
      .split('\n'),
  ).join('\n');
  const lines =
    sizes.length > 0
      ? [
          ...indented([`if (${sizes.join(' && ')}) {`, ...indented(loops), '} else {'], indent),
          kept,
          `${indent}}`,
        ]
      : indented(['{', ...indented(loops), '}'], indent);
  return edited(text, [{ from: begin.to, to: end.from, text: `\n${lines.join('\n')}\n` }]);
}

/** Why the kernel's loops cannot be written anew without a change in meaning, if that is so. */
export function obstacleToRewriting(kernel: Kernel, tree: readonly Item[]): string | undefined {
  const { unit, region, program } = kernel;
  const { source } = unit.list;
  const lineOf = ({ from }: { from: number }): number => source.locate(from).line;
  if (program.threadObstacle) return 'the kernel has OpenMP other than a parallel for with a static schedule';
  const directive = tokenize(source.text).find(
    ([hash, word]) =>
      hash.text === '#' &&
      word?.text !== 'pragma' &&
      hash.from > region.begin.from &&
      hash.from < region.end.from,
  );
  if (directive) return `line ${lineOf(directive[0])} is a preprocessor directive inside the kernel`;

  for (const { pragma } of kernel.loops.values()) {
    const isInner = ({ text }: Token): boolean =>
      text === 'none' || unit.surroundingsOf(pragma?.before ?? 0).scope(text) !== region.scope(text);
    if (pragma?.words.some(isInner))
      return `the clauses on line ${lineOf(pragma)} depend on variables that the kernel declares`;
  }

  const counters = new Set([...kernel.loops.values()].map(({ counter }) => counter));
  for (const { origin, counters: own, lines } of worksIn(tree)) {
    const stray = [...origin.scalarsRead].find((variable) => counters.has(variable) && !own.has(variable));
    if (stray) return `line ${lines[0]} reads ${stray.name} outside the loops that count with it`;
  }
  const scopeAfter = unit.surroundingsOf(region.last + 1).scope;
  const declared = unit.list.slice(region).flatMap(({ kind, text }, offset) => {
    const variable = kind === 'name' ? scopeAfter(text) : undefined;
    return variable?.at === region.first + offset ? [variable] : [];
  });
  for (const variable of new Set([...counters, ...declared])) {
    const isInner = contains(region, variable.at);
    const use = unit
      .usesOf(variable)
      .find((index) => !contains(region, index) && (isInner || !isCountedAnew(kernel, variable, index)));
    if (use !== undefined)
      return `line ${lineOf(unit.list.tokens[use])} may need the value that the kernel leaves in ${variable.name}`;
  }
  return undefined;
}

/** Whether the token is in a loop, away from the kernel, that starts the variable afresh. */
function isCountedAnew({ unit, region }: Kernel, { name }: Variable, index: number): boolean {
  const { list } = unit;
  return unit
    .surroundingsOf(index)
    .enclosing.some(
      (loop) =>
        loop.type === 'ForStatement' &&
        !contains(loop, region.first) &&
        list.text(loop.first + 2) === name &&
        list.text(loop.first + 3) === '=' &&
        unit.mentionsOf(name, list.split(list.inside(loop.first + 1), ';')[0]).length === 1,
    );
}

/** `N == 1024` for each macro, variable and `sizeof` that went into a bound, a condition or a subscript. */
function sizeTestsOf({ unit, region, sizes, macros }: Kernel): string[] {
  const tests = new Set<string>();
  const isInKernel = (index: number): boolean =>
    contains(region, index) || oneLiner(unit, unit.definitionAround(index)?.name ?? '') !== undefined;
  for (const range of [...sizes.evaluator.measured.values()].filter(({ first }) => isInKernel(first))) {
    const value = sizes.constantOf(unit.list.slice(range), region.scope);
    if (value !== undefined) tests.add(`${spell(unit.list, range)} == ${value}`);
  }
  for (const index of [...sizes.evaluator.consulted].filter(isInKernel)) {
    const token = unit.list.tokens[index];
    for (const name of [...token.macros, ...(token.kind === 'name' ? [token.text] : [])]) {
      const expansion = macros.expand([{ ...token, kind: 'name', text: name, macros: [] }]);
      const value = sizes.constantOf(expansion, region.scope);
      if (value === undefined) continue;
      tests.add(`${expansion.length > 1 ? `(${name})` : name} == ${value}`);
      break;
    }
  }
  return [...tests];
}
