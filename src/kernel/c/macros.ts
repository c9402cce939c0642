import { formatNumber } from '../../support/units.js';
import { LIMITS } from '../limits.js';
import type { SourceText, Span } from './source-text.js';
import { type Token, tokenize } from './tokens.js';

export interface Macro {
  /** Undefined for a macro without brackets. */
  readonly parameters?: readonly string[];
  /** The last parameter takes all remaining arguments. */
  readonly variadic: boolean;
  readonly body: readonly Token[];
}

/** Reads what follows the name in a `#define`. Undefined if the parameters are malformed. */
export function macroFrom(rest: readonly Token[]): Macro | undefined {
  if (rest[0]?.text !== '(' || rest[0].spaceBefore) return { variadic: false, body: rest };
  const close = rest.findIndex(({ text }) => text === ')');
  const list = rest.slice(1, close).map(({ text }) => text);
  const variadic = list.at(-1) === '...';
  if (variadic) list.pop();
  if (variadic && list.length % 2 === 0) list.push('__VA_ARGS__');
  if (close < 0 || list.some((text, index) => (text === ',') !== (index % 2 === 1))) return undefined;
  return { parameters: list.filter((text) => text !== ','), variadic, body: rest.slice(close + 1) };
}

/**
 * Expands macros as the C standard says. The system's preprocessor would lose what this keeps: the place
 * in the file of every token, and which macro it came from.
 */
export class Macros {
  readonly definitions = new Map<string, Macro>();
  private produced = 0;

  constructor(private readonly source: SourceText) {}

  expand(tokens: readonly Token[], depth = 0): Token[] {
    const pending = tokens.toReversed();
    const output: Token[] = [];
    for (let name = pending.pop(); name; name = pending.pop()) {
      const macro = name.kind === 'name' ? this.definitions.get(name.text) : undefined;
      if (!macro || name.macros.includes(name.text) || (macro.parameters && pending.at(-1)?.text !== '(')) {
        output.push(name);
        continue;
      }
      if (Math.max(depth, name.macros.length) > LIMITS.nesting) {
        throw this.source.error(name, `found macros nested deeper than the limit of ${LIMITS.nesting}`);
      }
      const { args, end } = macro.parameters
        ? this.takeArguments(name, macro, pending)
        : { args: [], end: name };
      const span = { from: name.from, to: Math.max(name.to, end.to) };
      const use =
        name.use && name.use.to >= span.to ? name.use : { from: name.use?.from ?? span.from, to: span.to };
      const replacement = this.substitute(macro, args, name, span, depth);
      for (let index = replacement.length - 1; index >= 0; index--) {
        const token = replacement[index];
        pending.push({ ...token, use, spaceBefore: index === 0 ? name.spaceBefore : token.spaceBefore });
      }
    }
    return output;
  }

  private takeArguments(name: Token, macro: Macro, pending: Token[]): { args: Token[][]; end: Token } {
    const wanted = macro.parameters?.length ?? 0;
    const args: Token[][] = [[]];
    let depth = 0;
    pending.pop();
    for (let token = pending.pop(); token; token = pending.pop()) {
      if (token.text === '(') depth++;
      if (token.text === ')' && depth-- === 0) {
        if (wanted === 0 && args.length === 1 && args[0].length === 0) args.pop();
        if (macro.variadic && args.length === wanted - 1) args.push([]);
        if (args.length === wanted) return { args, end: token };
        throw this.source.error(name, `found ${args.length} arguments to ${name.text}, expected ${wanted}`);
      }
      if (token.text === ',' && depth === 0 && !(macro.variadic && args.length === wanted)) args.push([]);
      else args[args.length - 1].push(token);
    }
    throw this.source.error(name, `found no ")" after the arguments of ${name.text}`);
  }

  private substitute(macro: Macro, args: Token[][], name: Token, span: Span, depth: number): Token[] {
    const macros = [...name.macros, name.text];
    const placed = (token: Token): Token => ({ ...token, ...span, macros });
    const argumentAt = (index: number): Token[] | undefined =>
      args[macro.parameters?.indexOf(macro.body[index]?.text) ?? -1];
    const output: Token[] = [];
    let pasting = false;
    let previousWasEmpty = true;
    for (let index = 0; index < macro.body.length; index++) {
      const token = macro.body[index];
      if (token.text === '##') {
        pasting = true;
        continue;
      }
      const argument = argumentAt(index);
      const quoted = token.text === '#' ? argumentAt(index + 1) : undefined;
      let piece = [placed(token)];
      if (quoted) {
        const text = JSON.stringify(
          quoted
            .map((part) => (part.spaceBefore ? ' ' : '') + part.text)
            .join('')
            .trim(),
        );
        piece = [placed({ ...token, kind: 'string', text })];
        index++;
      } else if (argument) {
        const isPasted = pasting || macro.body[index + 1]?.text === '##';
        piece = (isPasted ? argument : this.expand(argument, depth + 1)).map((part, position) => ({
          ...part,
          spaceBefore: position === 0 ? token.spaceBefore : part.spaceBefore,
          macros: [...new Set([...macros, ...part.macros])],
        }));
      }
      this.spend(piece.length + 1, name);
      const isEmpty = piece.length === 0;
      if (pasting && !previousWasEmpty && !isEmpty) {
        const joined = `${output.pop()?.text}${piece[0].text}`;
        this.spend(joined.length, name);
        piece = [...tokenize(joined).flat().map(placed), ...piece.slice(1)];
      }
      for (const part of piece) output.push(part);
      previousWasEmpty = isEmpty && (!pasting || previousWasEmpty);
      pasting = false;
    }
    return output;
  }

  private spend(tokens: number, at: Span): void {
    this.produced += tokens;
    if (this.produced <= LIMITS.expandedTokens) return;
    const limit = formatNumber(LIMITS.expandedTokens);
    throw this.source.error(at, `found macros that expand to more than the limit of ${limit} tokens`);
  }
}
