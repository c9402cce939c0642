import { InputError } from '../../support/errors.js';

/** Offsets in the text of the main file; `to` is past the end. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

const MAX_QUOTED = 60;

/** The C file as the user wrote it, to which every message and every reference points. */
export class SourceText {
  readonly lines: readonly string[];
  private readonly lineStarts: number[] = [];

  constructor(
    readonly name: string,
    readonly text: string,
  ) {
    this.lines = text.split('\n');
    let start = 0;
    for (const line of this.lines) {
      this.lineStarts.push(start);
      start += line.length + 1;
    }
  }

  /** Both are counted from 1. */
  locate(offset: number): { line: number; column: number } {
    let low = 0;
    for (let high = this.lineStarts.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - this.lineStarts[low] + 1 };
  }

  /** The text on one line, without comments. */
  excerpt({ from, to }: Span): string {
    return this.text
      .slice(from, to)
      .replace(/(?:\s|\\\n|\/\*[\s\S]*?\*\/|\/\/.*)+/g, ' ')
      .trim();
  }

  /** An excerpt for a message. */
  quote(span: Span): string {
    const text = this.excerpt(span).replace(/\p{Cc}/gu, '?');
    return `"${text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}...` : text}"`;
  }

  message(at: Span, text: string): string {
    const { line, column } = this.locate(at.from);
    return `${this.name}:${line}:${column}: ${text}`;
  }

  error(at: Span, text: string): InputError {
    return new InputError(this.message(at, text));
  }
}

export function unlessRefused<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
