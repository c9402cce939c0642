import { formatNumber } from '../../support/units.js';
import { LIMITS } from '../limits.js';
import { ASSIGNMENTS, QUALIFIERS, STATEMENT_WORDS, TAG_WORDS, TYPE_WORDS } from './keywords.js';
import { only, type Range, type TokenList } from './tokens.js';

type Shape =
  | { readonly kind: 'name'; readonly name: string; readonly at: number }
  | { readonly kind: 'integer'; readonly value: bigint; readonly unsigned: boolean }
  /** A floating-point number or a string. */
  | { readonly kind: 'literal' }
  | { readonly kind: 'unary' | 'increment'; readonly operator: string; readonly operand: Expression }
  | {
      readonly kind: 'binary' | 'assignment';
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: 'choice'; readonly test: Expression; readonly yes: Expression; readonly no: Expression }
  | { readonly kind: 'call'; readonly callee: Expression; readonly args: readonly Expression[] }
  | { readonly kind: 'index'; readonly operand: Expression; readonly index: Expression }
  | { readonly kind: 'member'; readonly operand: Expression; readonly name: string; readonly arrow: boolean }
  | { readonly kind: 'cast'; readonly type: Range; readonly operand: Expression }
  | { readonly kind: 'sizeof'; readonly operand: Range };

export type Expression = Shape & Range;
export type ExpressionOf<Kind extends Shape['kind']> = Expression & { readonly kind: Kind };

const LEVELS = [',', '=', '?', '||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'];
const PRECEDENCE = new Map(
  LEVELS.flatMap((level, rank) => level.split(' ').map((text) => [text, rank] as const)),
);
const ASSIGNMENT = LEVELS.indexOf('=');
const CHOICE = LEVELS.indexOf('?');
const PREFIXES = new Set(['+', '-', '!', '~', '*', '&']);
const ESCAPES: Record<string, number> = { '\\0': 0, '\\t': 9, '\\n': 10, '\\\\': 92, "\\'": 39 };

/**
 * Groups the operators of an expression. Lezer's grammar finds where expressions are, but it is made for
 * highlighting and does not follow C's precedence: it reads `a < b && c > d` as `((a < b) && c) > d`.
 */
export function parseExpression(
  list: TokenList,
  range: Range,
  isType: (name: string) => boolean,
): Expression {
  if (range.last - range.first >= LIMITS.expressionTokens) {
    throw list.found(
      range,
      `, a longer expression than the limit of ${formatNumber(LIMITS.expressionTokens)} tokens`,
    );
  }
  let next = range.first;
  let depth = 0;
  const peek = (ahead = 0): string => (next + ahead <= range.last ? list.text(next + ahead) : '');
  const made = (first: number, shape: Shape): Expression => ({ ...shape, first, last: next - 1 });
  const startsType = (text: string): boolean =>
    TYPE_WORDS.has(text) || TAG_WORDS.has(text) || QUALIFIERS.has(text) || isType(text);

  function take(text: string): void {
    if (peek() !== text) throw list.found(only(next), `, expected "${text}"`);
    next++;
  }

  function nested(parse: () => Expression): Expression {
    if (++depth > 2 * LIMITS.nesting) {
      throw list.found(only(next), `, nested deeper than the limit of ${LIMITS.nesting}`);
    }
    const expression = parse();
    depth--;
    return expression;
  }

  function operators(lowest: number): Expression {
    const first = next;
    let left = nested(prefixed);
    for (;;) {
      const operator = peek();
      const rank = ASSIGNMENTS.has(operator) ? ASSIGNMENT : PRECEDENCE.get(operator);
      if (rank === undefined || rank < lowest) return left;
      next++;
      if (rank === CHOICE) {
        const yes = nested(() => operators(0));
        take(':');
        left = made(first, { kind: 'choice', test: left, yes, no: nested(() => operators(CHOICE)) });
      } else {
        const right = nested(() => operators(rank === ASSIGNMENT ? rank : rank + 1));
        left = made(first, { kind: rank === ASSIGNMENT ? 'assignment' : 'binary', operator, left, right });
      }
    }
  }

  function bracketed(): Range {
    const inside = list.inside(next);
    next = Math.min(inside.last, range.last) + 1;
    take(')');
    return inside;
  }

  function prefixed(): Expression {
    const first = next;
    const operator = peek();
    if (PREFIXES.has(operator) || operator === '++' || operator === '--') {
      next++;
      return made(first, {
        kind: PREFIXES.has(operator) ? 'unary' : 'increment',
        operator,
        operand: nested(prefixed),
      });
    }
    if (operator === 'sizeof') {
      next++;
      return made(first, { kind: 'sizeof', operand: peek() === '(' ? bracketed() : nested(prefixed) });
    }
    if (operator === '(' && startsType(peek(1))) {
      return made(first, { kind: 'cast', type: bracketed(), operand: nested(prefixed) });
    }
    return suffixed(first, primary());
  }

  function suffixed(first: number, start: Expression): Expression {
    for (let operand = start; ; ) {
      const operator = peek();
      if (!['[', '(', '.', '->', '++', '--'].includes(operator)) return operand;
      next++;
      if (operator === '[') {
        const index = operators(0);
        take(']');
        operand = made(first, { kind: 'index', operand, index });
      } else if (operator === '(') {
        const args: Expression[] = [];
        while (peek() !== ')') {
          if (args.length > 0) take(',');
          args.push(operators(ASSIGNMENT));
        }
        next++;
        operand = made(first, { kind: 'call', callee: operand, args });
      } else if (operator === '++' || operator === '--') {
        operand = made(first, { kind: 'increment', operator, operand });
      } else {
        const name = peek();
        next++;
        operand = made(first, { kind: 'member', operand, name, arrow: operator === '->' });
      }
    }
  }

  function primary(): Expression {
    const first = next;
    const text = peek();
    const kind = text === '' ? 'symbol' : list.tokens[next].kind;
    next++;
    if (text === '(') {
      const inner = operators(0);
      take(')');
      return made(first, inner);
    }
    if (kind === 'symbol' || STATEMENT_WORDS.has(text) || TYPE_WORDS.has(text)) {
      throw list.found(only(first), ', expected an operand');
    }
    if (kind === 'name') return made(first, { kind, name: text, at: first });
    while (kind === 'string' && peek().startsWith('"')) next++;
    return made(first, literalOf(text));
  }

  const expression = operators(0);
  if (next <= range.last) throw list.found(only(next), ', expected an operator');
  return expression;
}

function literalOf(text: string): Shape {
  const integer = /^(0x[\da-f]{1,16}|0b[01]{1,64}|0[0-7]{0,22}|[1-9]\d{0,19})([ul]{0,3})$/i.exec(text);
  if (integer) {
    const value = BigInt(integer[1].replace(/^0(?=\d)/, '0o'));
    return { kind: 'integer', value, unsigned: /u/i.test(integer[2]) };
  }
  const code = /^'[ -~]'$/.test(text) ? text.charCodeAt(1) : text[0] === "'" && ESCAPES[text.slice(1, -1)];
  return typeof code === 'number'
    ? { kind: 'integer', value: BigInt(code), unsigned: false }
    : { kind: 'literal' };
}

/** The operands, from left to right. */
export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'binary':
    case 'assignment':
      return [expression.left, expression.right];
    case 'choice':
      return [expression.test, expression.yes, expression.no];
    case 'call':
      return expression.args;
    case 'index':
      return [expression.operand, expression.index];
    case 'unary':
    case 'increment':
    case 'member':
    case 'cast':
      return [expression.operand];
    default:
      return [];
  }
}
