import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/cpp';
import { formatNumber } from '../../support/units.js';
import { LIMITS } from '../limits.js';
import { ANNOTATIONS, ASSIGNMENTS, QUALIFIERS, STATEMENT_WORDS, TAG_WORDS, TYPE_WORDS } from './keywords.js';
import { nestingOf, only, type Range, type Token, type TokenList } from './tokens.js';

/** A declaration, a statement or a part of one, under the name that Lezer's grammar gives it. */
export interface Syntax extends Range {
  readonly type: string;
  /** None for an expression: `parseExpression` reads those. */
  readonly children: readonly Syntax[];
}

/** The tokens as one text for the parser, and which of them each word of it stands for. */
interface Spelling {
  readonly text: string;
  readonly firstAt: ReadonlyMap<number, number>;
  readonly lastAt: ReadonlyMap<number, number>;
}

/** Parses one declaration or function of the file. */
export function parseSyntax(list: TokenList, range: Range): Syntax {
  const { text, firstAt, lastAt } = spell(list, range);
  const tree = parser.parse(text);
  const tokenNear = (offset: number): number => firstAt.get(offset) ?? firstAt.get(offset + 1) ?? range.last;
  tree.iterate({
    enter(node) {
      if (!node.type.isError) return;
      const at = tokenNear(node.from);
      const before = at > range.first ? ` after ${list.source.quote(list.tokens[at - 1])}` : '';
      throw list.found(only(at), `${before}, expected valid C`);
    },
  });
  const convert = (node: SyntaxNode, depth: number): Syntax => {
    const first = tokenNear(node.from);
    if (depth > 2 * LIMITS.nesting) throw tooDeep(list, first);
    const children: Syntax[] = [];
    if (!node.name.endsWith('Expression')) {
      for (let child = node.firstChild; child; child = child.nextSibling)
        children.push(convert(child, depth + 1));
    }
    return { type: node.name, first, last: lastAt.get(node.to) ?? first, children };
  };
  const top = tree.topNode.firstChild;
  return top ? convert(top, 0) : { type: 'Empty', ...range, children: [] };
}

/**
 * The grammar is that of C++. Spelling every name alike, every type as `int`, no operator as an angle bracket
 * and most expressions as `0` keeps its keywords, casts and templates from catching anything that is plain C.
 */
function spell(list: TokenList, range: Range): Spelling {
  const firstAt = new Map<number, number>();
  const lastAt = new Map<number, number>();
  let text = '';
  let previous = ';';
  let first = range.first;
  /** The brackets that are open, with `if` and `for` in place of those that follow these words. */
  const open: string[] = [];
  let startsStatement = true;
  let statements = 0;
  const add = (word: string): void => {
    firstAt.set(text.length + 1, first);
    text += ` ${word}`;
  };
  for (let index = range.first; index <= range.last; index++) {
    const token = list.tokens[index];
    if (ANNOTATIONS.has(token.text)) index = list.closerOf(index + 1);
    if (ANNOTATIONS.has(token.text) || QUALIFIERS.has(token.text)) continue;
    const needsStatic = startsStatement && declaresInBrackets(list, index);
    const startsExpression: boolean =
      ASSIGNMENTS.has(previous) ||
      previous === '[' ||
      previous === 'return' ||
      (previous === '(' && open.at(-1) === 'if') ||
      (startsStatement && open.length > 0 && !needsStatic && isCallOrBracket(list, index));
    const end: number = startsExpression ? endOfExpression(list, index, range.last) : index - 1;
    const word: string = end >= index ? '0' : wordFor(token);
    let closed: string | undefined;
    if (end >= index) index = end;
    else if (nestingOf(token) > 0) open.push(word === '(' && /^(if|for)$/.test(previous) ? previous : word);
    else if (nestingOf(token) < 0) closed = open.pop();
    if (open.length > LIMITS.nesting) throw tooDeep(list, index);
    if (word === ';' && open.at(-1) === '{') statements++;
    if (firstAt.size > LIMITS.functionTokens || statements > LIMITS.functionStatements)
      throw tooLong(list, range);
    if (needsStatic) add('static');
    if (word !== previous || (word !== 'int' && word !== '""')) add(word);
    lastAt.set(text.length, index);
    startsStatement =
      open.at(-1) === '{' && (/^([;{}]|else)$/.test(word) || closed === 'if' || closed === 'for');
    previous = word;
    first = index + 1;
  }
  return { text, firstAt, lastAt };
}

/** Such statements may hold anything that a macro like `assert` or a compiler's extension can. */
function isCallOrBracket(list: TokenList, first: number): boolean {
  const isName = wordFor(list.tokens[first]) === 'x';
  const next = QUALIFIERS.has(list.text(first + 1)) ? first + 2 : first + 1;
  return list.text(isName ? next : first) === '(';
}

/** The last token before a comma, a semicolon or a bracket that closes. */
function endOfExpression(list: TokenList, first: number, limit: number): number {
  let index = first;
  for (; index <= limit && !/^[,;)\]}]$/.test(list.text(index)); index++) {
    if (nestingOf(list.tokens[index]) > 0) index = list.closerOf(index);
  }
  return Math.min(index - 1, limit);
}

/** C++ would take `double (*p)[8];` for a cast, unless something like `static` comes first. */
function declaresInBrackets(list: TokenList, first: number): boolean {
  let next = first + 1;
  while (TYPE_WORDS.has(list.text(next)) || QUALIFIERS.has(list.text(next))) next++;
  if (list.text(next) !== '(') return false;
  const isName = wordFor(list.tokens[first]) === 'x';
  return isName
    ? list.text(next + 1) === '*' && list.text(list.closerOf(next) + 1) === '['
    : TYPE_WORDS.has(list.text(first));
}

function wordFor({ kind, text }: Token): string {
  if (TYPE_WORDS.has(text)) return 'int';
  if (kind === 'name') return STATEMENT_WORDS.has(text) || TAG_WORDS.has(text) ? text : 'x';
  if (kind === 'string') return '""';
  if (kind !== 'symbol') return '0';
  if (text === '<<=' || text === '>>=') return '+=';
  return text === '#' ? '@' : /^[<>]/.test(text) ? '==' : text;
}

function tooDeep(list: TokenList, index: number): Error {
  return list.found(only(index), `, nested deeper than the limit of ${LIMITS.nesting}`);
}

function tooLong(list: TokenList, range: Range): Error {
  const [tokens, statements] = [LIMITS.functionTokens, LIMITS.functionStatements].map((limit) =>
    formatNumber(limit),
  );
  return list.found(range, `, longer than the limits of ${tokens} tokens and ${statements} statements`);
}
