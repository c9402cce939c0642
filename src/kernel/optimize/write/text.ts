import type { Span } from '../../c/source-text.js';
import { type Range, type TokenList, tokenize } from '../../c/tokens.js';
import type { Kernel } from '../../kernel.js';

/** New text for the tokens from a first one, which is the key, to `last`. */
export type Replacements = ReadonlyMap<number, { readonly last: number; readonly text: string }>;

export interface Edit extends Span {
  readonly text: string;
}

/** The tokens on one line. A macro stays as the user wrote it, unless a replacement falls inside it. */
export function spell(list: TokenList, range: Range, replacements: Replacements = new Map()): string {
  const { tokens, source } = list;
  let text = '';
  for (let index = range.first; index <= range.last; index++) {
    const token = tokens[index];
    let last = index;
    let piece = token.text;
    const replacement = replacements.get(index);
    if (replacement) ({ last, text: piece } = replacement);
    else if (token.use && tokens[index - 1]?.use !== token.use) {
      let end = index;
      let isUntouched = true;
      while (tokens[end + 1]?.use === token.use) isUntouched = !replacements.has(++end) && isUntouched;
      const written = source.text.slice(token.use.from, token.use.to);
      if (isUntouched && end <= range.last)
        [last, piece] = [end, written.includes('\n') ? source.excerpt(token.use) : written];
    }
    const wouldJoin = /^(\w\w|[-+*/%&|^<>=!.]{2})$/.test(text.slice(-1) + piece[0]);
    text += (text !== '' && (token.spaceBefore || wouldJoin) ? ' ' : '') + piece;
    index = last;
  }
  return text;
}

/** The edits must not overlap; those that are the same count once. */
export function edited(text: string, edits: readonly Edit[]): string {
  const distinct = new Map(edits.map((edit) => [`${edit.from}:${edit.to}`, edit]));
  let result = '';
  let done = 0;
  for (const edit of [...distinct.values()].sort((a, b) => a.from - b.from || a.to - b.to)) {
    result += text.slice(done, edit.from) + edit.text;
    done = edit.to;
  }
  return result + text.slice(done);
}

/** Hands out names that the file, its headers and its macros do not have. */
export function nameSupply({ unit, macros }: Kernel): (stem: string) => string {
  const written = tokenize(unit.list.source.text).flat();
  const taken = new Set([
    ...[...written, ...unit.list.tokens].map(({ text }) => text),
    ...macros.definitions.keys(),
  ]);
  return (stem) => {
    let name = stem;
    for (let number = 2; taken.has(name); number++) name = `${stem}${number}`;
    taken.add(name);
    return name;
  };
}
