import { InputError } from '../../support/errors.js';
import { encodingOf } from '../bytes/encoding.js';
import { BINARY_SIGNATURES } from '../formats/binary-signatures.js';
import type { FormatReader, Match, Sample, Signature } from '../formats/format.js';
import { type FormatName, TRACE_FORMATS, type TraceFormat } from '../formats/index.js';
import { TEXT_SIGNATURES } from '../formats/text-signatures.js';
import { quote } from '../quote.js';
import type { Content } from './content.js';

/** Small, because nothing can start until a pipe has delivered this much. */
const SAMPLE_BYTES = 1024;
/** The sample grows while it holds too few lines to go by, as it does under a long comment. */
const MAX_SAMPLE_BYTES = 1 << 20;
const ENOUGH_LINES = 8;

export interface Format {
  readonly name: string;
  readonly reader: FormatReader;
}

const SIGNATURES: Readonly<Record<FormatName, Signature>> = { ...TEXT_SIGNATURES, ...BINARY_SIGNATURES };

const ALL_NAMES = TRACE_FORMATS.map(({ name }) => name).join(', ');
/** A CSV's header with a key, or its row with an operation. */
const KEY_VALUE_ROW = /,(key|gets?|set|delete)(,|\s*$)|^(key|gets?|set|delete),/i;
const HOW_TO_NAME = 'name the format with --format, or with `format:` beside `trace:` in an experiment';

/** The format that the user named, or else the one that the content is sure to have. */
export async function chooseFormat(content: Content, named: string | undefined): Promise<Format> {
  const declared = named === undefined ? TRACE_FORMATS : [formatCalled(named, content.name)];
  await content.checkPackaging();
  const { sample, isText } = await takeSample(content);
  const matches = declared.map(({ name }) => SIGNATURES[name].match(sample));
  const matching = (match: Match): TraceFormat[] => declared.filter((_, index) => matches[index] === match);

  const certain = matching('certain');
  if (certain.length === 1) return loaded(certain[0]);
  const candidates = [...certain, ...matching('possible')].map(({ name }) => name);
  const lookalike = declared.map(({ name }) => SIGNATURES[name].describeLookalike?.(sample)).find(Boolean);
  if (lookalike && candidates.length === 0)
    throw new InputError(`${content.name}${isText ? '' : ', byte 0'}: ${lookalike}`);
  if (named !== undefined) return loaded(declared[0]);
  if (isText && sample.lines.length === 0) throw noRecords(content.name);
  if (isText && candidates.length === 0 && sample.lines.some((line) => KEY_VALUE_ROW.test(line))) {
    throw new InputError(
      `${content.name}: found requests to a key-value store, expected a trace of memory accesses; ` +
        'give it to setway kv analyze or kv simulate, or run a server on it as memcached:trace=FILE',
    );
  }

  const found = isText
    ? `: found lines such as ${quote(sample.lines[0])}`
    : `, byte 0: found ${sample.bytes.toString('hex', 0, 16).replace(/..\B/g, '$& ')}`;
  const expected =
    candidates.length > 0
      ? `which could be ${candidates.join(' or ')} but also another tool's format`
      : `expected a trace in one of the formats ${ALL_NAMES}`;
  throw new InputError(`${content.name}${found}, ${expected}; ${HOW_TO_NAME}`);
}

export function loadFormat(name: string, traceName: string): Promise<Format> {
  return loaded(formatCalled(name, traceName));
}

function formatCalled(name: string, traceName: string): TraceFormat {
  const format = TRACE_FORMATS.find((each) => each.name === name);
  if (format) return format;
  throw new InputError(`${traceName}: found format ${quote(name)}, expected one of ${ALL_NAMES}`);
}

async function loaded({ name, load }: TraceFormat): Promise<Format> {
  return { name, reader: (await load()).reader };
}

export function noRecords(name: string): InputError {
  return new InputError(`${name}: found no records before its end, expected at least one`);
}

async function takeSample({ bytes: reader, name }: Content): Promise<{ sample: Sample; isText: boolean }> {
  for (let size = SAMPLE_BYTES; ; size *= 4) {
    const bytes = await reader.peek(size);
    const isWhole = bytes.length < size;
    const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
    const all = text.split(/[\r\n]/).map((line) => line.trim());
    const isFinal = isWhole || size === MAX_SAMPLE_BYTES;
    // The last line may be cut off by the sample's end.
    const lines = (isFinal ? all : all.slice(0, -1)).map(withoutComment).filter((line) => line !== '');
    const isText = !text.includes('\0');
    if (!isText || isFinal || lines.length >= ENOUGH_LINES) {
      return { sample: { name, bytes, lines: isText ? lines : [] }, isText };
    }
  }
}

function withoutComment(line: string): string {
  return line.split('#', 1)[0].trimEnd();
}
