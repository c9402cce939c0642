import { InputError } from '../../support/errors.js';
import type { Pragma } from '../c/preprocess.js';
import type { Syntax } from '../c/syntax.js';
import { contains, nestingOf, only, type Range } from '../c/tokens.js';
import type { Scope } from '../c/types.js';
import type { Unit } from '../c/unit.js';

/** The tokens between `#pragma scop` and `#pragma endscop`. */
export interface Region extends Range {
  readonly begin: Pragma;
  readonly end: Pragma;
  readonly statements: readonly Syntax[];
  /** The statements around it, outermost first. */
  readonly enclosing: readonly Syntax[];
  readonly scope: Scope;
}

export function findRegion(unit: Unit, pragmas: readonly Pragma[]): Region {
  const { source } = unit.list;
  const [begin, end, extra] = pragmas.filter(({ words }) => /^(end)?scop$/.test(words[0]?.text));
  if (!begin) {
    throw new InputError(
      `${source.name}: found no kernel, expected loops between #pragma scop and #pragma endscop`,
    );
  }
  if (begin.words[0].text !== 'scop')
    throw source.error(begin, 'found #pragma endscop with no #pragma scop before it');
  if (end?.words[0].text !== 'endscop')
    throw source.error(begin, 'found #pragma scop with no #pragma endscop after it');
  if (extra) throw source.error(extra, 'found a second kernel, expected one #pragma scop in a file');

  const range = { first: begin.before, last: end.before - 1 };
  if (range.last < range.first) throw source.error(begin, 'found no statement before #pragma endscop');
  const definition = unit.definitionAround(range.first);
  const open: number[] = [];
  for (const [index, token] of definition ? [] : unit.list.tokens.entries()) {
    if (nestingOf(token) > 0) open.push(index);
    else if (nestingOf(token) < 0) open.pop();
  }
  if (open.length > 0) throw unit.list.found(only(open[0]), ', a bracket that is never closed');
  if (!definition || range.first <= definition.body.first) {
    throw source.error(begin, 'found #pragma scop outside any function, expected it in the body of one');
  }
  const around = unit.surroundingsOf(range.first);
  const enclosing = around.enclosing.filter(({ first }) => first < range.first);
  const block = enclosing[enclosing.length - 1];
  const statements = block.children.filter(({ first, type }) => contains(range, first) && type !== '}');
  if (
    block.type !== 'CompoundStatement' ||
    statements[0]?.first !== range.first ||
    statements.at(-1)?.last !== range.last
  ) {
    throw source.error(
      begin,
      'found a kernel that cuts across statements, expected both pragmas in the same block',
    );
  }
  return { ...range, begin, end, statements, enclosing, scope: around.scope };
}
