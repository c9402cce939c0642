import type { SourceText, Span } from './source-text.js';

/** Its span is where it is spelled or, for a token from the body of a macro, where that macro is used. */
export interface Token extends Span {
  readonly kind: 'name' | 'number' | 'string' | 'character' | 'symbol';
  readonly text: string;
  readonly spaceBefore: boolean;
  /** The macros that produced it, outermost first. It cannot call on them again. */
  readonly macros: readonly string[];
  /** The outermost use of a macro that it is part of, be it as an argument. One object for each use. */
  readonly use?: Span;
  readonly inHeader?: boolean;
}

/** Indexes of tokens, both included. It is empty if `last` is less than `first`. */
export interface Range {
  readonly first: number;
  readonly last: number;
}

const LEXEME = new RegExp(
  [
    /(\n)/,
    /([^\S\n]+|\\[ \t]*\n|\/\/(?:\\\n|[^\n])*|\/\*[\s\S]*?(?:\*\/|$))/,
    /("(?:\\[\s\S]|[^"\\\n])*")/,
    /('(?:\\[\s\S]|[^'\\\n])+')/,
    // A quote that never closes takes its line, or each quote after it would search that line again.
    /["'](?:\\[\s\S]|[^\\\n])*/,
    /([\p{L}_$][\p{L}\p{N}_$]*)/u,
    /(\.?\d(?:[eEpP][-+]|[\w.])*)/,
    /\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||##|[-+*/%&|^<>=!]=|[\s\S]/,
  ]
    .map((part) => part.source)
    .join('|'),
  'gu',
);

const NO_MACROS: readonly string[] = [];

/** The tokens of each logical line that has any. `onOpenComment` hears of a comment that never ends. */
export function tokenize(text: string, onOpenComment?: (at: Span) => void): Token[][] {
  const lines: Token[][] = [];
  let line: Token[] = [];
  let spaceBefore = true;
  for (const match of text.matchAll(LEXEME)) {
    const [lexeme, newline, space, string, character, name, number] = match;
    const from = match.index;
    const to = from + lexeme.length;
    if (newline) line = [];
    else if (!space) {
      const kind = name ? 'name' : number ? 'number' : string ? 'string' : character ? 'character' : 'symbol';
      if (line.length === 0) lines.push(line);
      line.push({ kind, text: lexeme, from, to, spaceBefore, macros: NO_MACROS });
    } else if (space.startsWith('/*') && !space.endsWith('*/')) onOpenComment?.({ from, to });
    spaceBefore = Boolean(newline ?? space);
  }
  return lines;
}

const MAX_EXPANSION = 40;
const OPENERS = new Set(['(', '[', '{']);
const CLOSERS = new Set([')', ']', '}']);

/** By how much a token deepens the nesting of brackets. */
export function nestingOf({ text }: Token): number {
  return OPENERS.has(text) ? 1 : CLOSERS.has(text) ? -1 : 0;
}

/** Tokens after preprocessing, with the text that they came from. */
export class TokenList {
  constructor(
    readonly source: SourceText,
    readonly tokens: readonly Token[],
  ) {}

  /** Empty beyond either end. */
  text(index: number): string {
    return this.tokens[index]?.text ?? '';
  }

  spanOf({ first, last }: Range): Span {
    const start = Math.max(0, Math.min(first, this.tokens.length - 1));
    let { from, to } = this.tokens[start];
    for (const token of this.tokens.slice(start, last + 1)) {
      from = Math.min(from, token.from);
      to = Math.max(to, token.to);
    }
    return { from, to };
  }

  lineOf(range: Range): number {
    return this.source.locate(this.tokens[range.first].from).line;
  }

  /** "found (the text)(rest)", at the place of the range. */
  found(range: Range, rest: string): Error {
    const span = this.spanOf(range);
    const token = this.tokens[range.first];
    const isExpanded = range.first === range.last && token?.use && token.text !== this.source.excerpt(span);
    const expansion = isExpanded ? ` (that is, ${token.text.slice(0, MAX_EXPANSION)})` : '';
    return this.source.error(span, `found ${this.source.quote(span)}${expansion}${rest}`);
  }

  /** The bracket that closes the one at `open`, or the last token if none does. */
  closerOf(open: number): number {
    let depth = 0;
    for (let index = open; index < this.tokens.length; index++) {
      depth += nestingOf(this.tokens[index]);
      if (depth <= 0) return index;
    }
    return this.tokens.length - 1;
  }

  /** What is between the bracket at `open` and its partner. */
  inside(open: number): Range {
    return { first: open + 1, last: this.closerOf(open) - 1 };
  }

  /** Without any round brackets around the whole. */
  unbracketed({ first, last }: Range): Range {
    while (this.text(first) === '(' && this.closerOf(first) === last) [first, last] = [first + 1, last - 1];
    return { first, last };
  }

  /** The parts between the separators that are in no bracket. */
  split({ first, last }: Range, separator: string): Range[] {
    const parts: Range[] = [];
    let start = first;
    for (let index = first; index <= last; index++) {
      if (nestingOf(this.tokens[index]) > 0) index = this.closerOf(index);
      else if (this.text(index) === separator) {
        parts.push({ first: start, last: index - 1 });
        start = index + 1;
      }
    }
    return [...parts, { first: start, last }];
  }

  slice({ first, last }: Range): readonly Token[] {
    return this.tokens.slice(first, last + 1);
  }
}

export function only(index: number): Range {
  return { first: index, last: index };
}

export function contains(range: Range, index: number): boolean {
  return range.first <= index && index <= range.last;
}
