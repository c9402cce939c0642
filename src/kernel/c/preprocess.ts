import { InputError } from '../../support/errors.js';
import { nearestName, suggestion } from '../../support/nearest.js';
import { Conditionals } from './conditionals.js';
import { type Headers, readHeaders } from './headers.js';
import { Macros, macroFrom } from './macros.js';
import type { SourceText, Span } from './source-text.js';
import { type Token, TokenList, tokenize } from './tokens.js';

export interface Pragma extends Span {
  /** The index of the token that follows it. */
  readonly before: number;
  readonly words: readonly Token[];
}

export interface Preprocessed {
  readonly list: TokenList;
  readonly pragmas: readonly Pragma[];
  /** The macros as they stand at `#pragma scop`. */
  readonly macros: Macros;
  /** The `-D` values whose names are integer variables of the file, not macros. */
  readonly variables: ReadonlyMap<string, string>;
}

const INTEGER_TYPE = /^(int|long|short|unsigned|s?size_t|ptrdiff_t|u?int\d+_t)$/;

/** Carries out the directives of the main file. What it includes comes from the system's preprocessor. */
export function preprocess(
  source: SourceText,
  defines: ReadonlyMap<string, string>,
  includeDirs: readonly string[],
): Preprocessed {
  const lines = tokenize(source.text, (at) => {
    throw source.error(at, 'found a comment that never ends, expected */');
  });
  const written = lines.flat();
  const variables = new Map([...defines].filter(([name]) => declaresInteger(written, name)));
  const given = new Map([...defines].filter(([name]) => !variables.has(name)));
  const preprocessor = new Preprocessor(source, given);
  const include = lines.find(([hash, word]) => hash.text === '#' && word?.text === 'include');
  const flags = [...given].map(([name, value]) => `${name}=${value}`);
  const headers = include && readHeaders(source, include[0], flags, includeDirs);
  const result = preprocessor.run(lines, headers);

  const names = [...new Set(written.filter(({ kind }) => kind === 'name').map(({ text }) => text))];
  // A file with no kernel is refused for that.
  for (const name of result.pragmas.length > 0 ? given.keys() : []) {
    if (names.includes(name) || headers?.mention(name)) continue;
    const advice = suggestion(
      nearestName(
        name,
        names.filter((other) => result.macros.definitions.has(other)),
      ),
    );
    throw new InputError(`${source.name}: found a value for ${name}, which the file never uses${advice}`);
  }
  return { ...result, variables };
}

/** As in `int n` or `int m, n`. */
function declaresInteger(tokens: readonly Token[], name: string): boolean {
  let inList = false;
  return tokens.some(({ kind, text }, index) => {
    const isDeclared = kind === 'name' && inList && /^[,;=)]$/.test(tokens[index + 1]?.text);
    inList = INTEGER_TYPE.test(text) || (inList && (text === ',' || tokens[index + 1]?.text === ','));
    return isDeclared && text === name;
  });
}

class Preprocessor {
  private readonly macros: Macros;
  private readonly macrosAtKernel: Macros;
  private readonly tokens: Token[] = [];
  private readonly pragmas: Pragma[] = [];

  constructor(
    private readonly source: SourceText,
    private readonly given: ReadonlyMap<string, string>,
  ) {
    this.macros = new Macros(source);
    this.macrosAtKernel = new Macros(source);
    for (const [name, value] of given) {
      this.macros.definitions.set(name, { variadic: false, body: tokenize(value).flat() });
    }
  }

  run(lines: readonly Token[][], headers: Headers | undefined): Omit<Preprocessed, 'variables'> {
    this.include(headers?.predefined, { from: 0, to: 0 });
    const conditionals = new Conditionals(this.source, this.macros);
    let text: Token[][] = [];
    for (const line of lines) {
      if (line[0].text !== '#') {
        if (conditionals.active) text.push(line);
        continue;
      }
      this.emit(text.flat());
      text = [];
      const [hash, directive, ...rest] = line;
      if (!directive || conditionals.follow(directive, rest) || !conditionals.active) continue;
      const at = { from: hash.from, to: line[line.length - 1].to };
      if (directive.text === 'include')
        this.include(headers?.included.get(this.source.locate(at.to).line), at);
      else this.obey(directive, rest, at);
    }
    conditionals.finish();
    this.emit(text.flat());
    return {
      list: new TokenList(this.source, this.tokens),
      pragmas: this.pragmas,
      macros: this.macrosAtKernel,
    };
  }

  private obey(directive: Token, rest: readonly Token[], at: Span): void {
    if (directive.text === 'pragma') this.addPragma(rest, at);
    else if (directive.text === 'define' || directive.text === 'undef') this.define(directive, rest, at);
    else if (directive.text === 'error') throw this.source.error(at, `reached ${this.source.quote(at)}`);
    else if (directive.kind !== 'number' && !/^(warning|line|ident)$/.test(directive.text)) {
      throw this.source.error(at, `found ${this.source.quote(at)}, expected a directive of standard C`);
    }
  }

  private define(directive: Token, [name, ...rest]: readonly Token[], at: Span): void {
    const macro = macroFrom(rest);
    if (name?.kind !== 'name' || !macro) {
      throw this.source.error(
        at,
        `found ${this.source.quote(at)}, expected the name of a macro and its parameters`,
      );
    }
    const given = this.given.get(name.text);
    if (directive.text === 'undef') this.macros.definitions.delete(name.text);
    else if (given === undefined || given.replace(/\s/g, '') === rest.map(({ text }) => text).join('')) {
      this.macros.definitions.set(name.text, macro);
    } else {
      const advice = `expected the definition between #ifndef ${name.text} and #endif`;
      throw this.source.error(at, `found ${name.text} defined anew, which undoes the value given; ${advice}`);
    }
  }

  private include(text: string | undefined, at: Span): void {
    for (const line of tokenize(text ?? '')) {
      const [hash, directive, ...rest] = line;
      if (hash.text !== '#') for (const token of line) this.tokens.push({ ...token, ...at, inHeader: true });
      else if (/^(define|undef)$/.test(directive?.text)) this.define(directive, rest, at);
      else if (rest[0]?.text === 'pack') this.addPragma(rest, at);
    }
  }

  private emit(text: readonly Token[]): void {
    const tokens = this.macros.expand(text);
    for (let index = 0; index < tokens.length; index++) {
      const token = tokens[index];
      if (token.text !== '_Pragma' || tokens[index + 2]?.kind !== 'string') this.tokens.push(token);
      else {
        const at = token.use ?? { from: token.from, to: (tokens[index + 3] ?? token).to };
        const words = tokenize(tokens[index + 2].text.slice(1, -1)).flat();
        this.addPragma(
          words.map((word) => ({ ...word, ...at })),
          at,
        );
        index += 3;
      }
    }
  }

  private addPragma(words: readonly Token[], at: Span): void {
    const isOpenMp = words[0]?.text === 'omp';
    this.pragmas.push({
      ...at,
      before: this.tokens.length,
      words: isOpenMp ? this.macros.expand(words) : words,
    });
    if (words[0]?.text !== 'scop' || this.macrosAtKernel.definitions.size > 0) return;
    for (const [name, macro] of this.macros.definitions) this.macrosAtKernel.definitions.set(name, macro);
  }
}
