import { foldBinary, foldUnary } from './arithmetic.js';
import { type Expression, parseExpression } from './expression.js';
import type { Macros } from './macros.js';
import type { SourceText } from './source-text.js';
import { type Token, TokenList } from './tokens.js';

interface OpenConditional {
  readonly at: Token;
  active: boolean;
  /** No later branch can be taken. */
  settled: boolean;
}

/** Follows `#if` and its kin. */
export class Conditionals {
  private readonly open: OpenConditional[] = [];

  constructor(
    private readonly source: SourceText,
    private readonly macros: Macros,
  ) {}

  get active(): boolean {
    return this.open.at(-1)?.active ?? true;
  }

  /** Whether the directive was one of these. */
  follow(directive: Token, rest: readonly Token[]): boolean {
    if (!/^(if|ifdef|ifndef|elif|else|endif)$/.test(directive.text)) return false;
    if (directive.text.startsWith('if'))
      this.open.push({ at: directive, active: false, settled: !this.active });
    const innermost = this.open.at(-1);
    if (!innermost) throw this.source.error(directive, `found #${directive.text} with no #if before it`);
    if (directive.text === 'endif') this.open.pop();
    else {
      innermost.active = !innermost.settled && this.test(directive, rest);
      innermost.settled ||= innermost.active;
    }
    return true;
  }

  finish(): void {
    const unclosed = this.open.at(-1)?.at;
    if (unclosed) throw this.source.error(unclosed, `found #${unclosed.text} with no #endif after it`);
  }

  private test(directive: Token, rest: readonly Token[]): boolean {
    if (directive.text === 'else') return true;
    if (directive.text.endsWith('def') && rest[0]?.kind === 'name') {
      return this.macros.definitions.has(rest[0].text) === (directive.text === 'ifdef');
    }
    const tokens: Token[] = [];
    for (let index = 0; index < rest.length; index++) {
      if (rest[index].text !== 'defined') tokens.push(rest[index]);
      else {
        const bracketed = rest[index + 1]?.text === '(';
        const isDefined = this.macros.definitions.has(rest[index + (bracketed ? 2 : 1)]?.text);
        tokens.push({ ...rest[index], kind: 'number', text: isDefined ? '1' : '0' });
        index += bracketed ? 3 : 1;
      }
    }
    const list = new TokenList(this.source, [directive, ...this.macros.expand(tokens)]);
    const expression = parseExpression(list, { first: 1, last: list.tokens.length - 1 }, () => false);
    return evaluate(list, expression) !== 0n;
  }
}

function evaluate(list: TokenList, expression: Expression): bigint {
  const of = (operand: Expression): bigint => evaluate(list, operand);
  let value: bigint | undefined;
  if (expression.kind === 'name') value = 0n;
  else if (expression.kind === 'integer') value = expression.value;
  else if (expression.kind === 'choice') value = of(of(expression.test) ? expression.yes : expression.no);
  else if (expression.kind === 'unary') value = foldUnary(expression.operator, of(expression.operand));
  else if (expression.kind === 'binary') {
    const { operator } = expression;
    const left = of(expression.left);
    const isDecided = operator === (left === 0n ? '&&' : '||');
    value = foldBinary(operator, left, isDecided ? left : of(expression.right));
  }
  if (value === undefined) throw list.found(expression, ' in #if, expected an integer');
  return value;
}
