import { Composer, type CST, type Document, Lexer, LineCounter, Parser, type YAMLError } from 'yaml';
import { MAX_NESTING, MAX_VALUES, type Origin, refusal, TOO_DEEP, TOO_MANY_VALUES } from './tree.js';

/** A value takes a few tokens, with the spaces, line ends and punctuation around it. */
const MAX_TOKENS = 8 * MAX_VALUES;
/** The parser's stack also holds the document and the value being read. */
const MAX_STACK = MAX_NESTING + 2;

export interface YamlDocument {
  readonly document: Document.Parsed;
  lineAt(offset: number): number;
}

/** Parses one document, and gives up as soon as it passes a limit: a whole parse of such text takes seconds. */
export function parseYaml(written: string, originOfLine: (line: number) => Origin): YamlDocument {
  const text = withoutTabs(written);
  const lines = new LineCounter();
  lines.addNewLine(0);
  const lineAt = (offset: number): number => lines.linePos(offset).line;
  const refuse = (offset: number, problem: string): Error =>
    refusal(originOfLine(lineAt(offset)), [], problem);

  function* tokens(): Generator<CST.Token> {
    const parser = new Parser(lines.addNewLine);
    let count = 0;
    for (const lexeme of new Lexer().lex(text)) {
      for (const token of parser.next(lexeme)) {
        yield token;
        if (token.type === 'error') return;
      }
      if (parser.stack.length > MAX_STACK) throw refuse(parser.offset, TOO_DEEP);
      if (++count > MAX_TOKENS) throw refuse(parser.offset, TOO_MANY_VALUES);
    }
    yield* parser.end();
  }

  // Duplicate keys are left to the caller, which finds them in linear time and knows both lines.
  const composer = new Composer({ schema: 'core', uniqueKeys: false });
  const [document, second] = composer.compose(tokens(), true, text.length);
  const faults = [...document.errors, ...document.warnings];
  // A tab also upsets the line before it.
  const fault = faults.find(({ code }) => code === 'TAB_AS_INDENT') ?? faults.at(0);
  if (fault) throw refuse(fault.pos[0], describeFault(fault, text.split('\n')[lineAt(fault.pos[0]) - 1]));
  if (second) throw refuse(second.range[0], 'found a second YAML document, expected one');
  return { document, lineAt };
}

/** YAML forbids tabs, but where no line starts with a space their meaning is clear. One is as wide as a list's `- `. */
function withoutTabs(text: string): string {
  return /^ +[^\s#]/m.test(text) ? text : text.replace(/^\t+/gm, (tabs) => '  '.repeat(tabs.length));
}

function describeFault({ code, message }: YAMLError, line: string): string {
  if (code === 'TAB_AS_INDENT')
    return 'found a tab used for indentation where other lines use spaces, so its depth is unclear; expected one or the other';
  if (/^[^#]*\u00a0/.test(line)) return 'found a no-break space (U+00A0), expected a plain space';
  return `found invalid YAML: ${message}`;
}
