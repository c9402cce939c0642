import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import { InputError } from '../../src/support/errors.js';
import { BINARY_SAMPLES, TEXT_SAMPLES, zipOf } from './samples.js';
import { meaning, readBytes, recordsIn, saveNative, scratch, textOf } from './support.js';

const SEED = Number(process.env.SETWAY_TEST_SEED ?? 2);
const SCALE = Number(process.env.SETWAY_TEST_SCALE ?? 1);

const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x80, 0xff, ...Buffer.from('\n\r \t,;:"#x09f')));
const edit = fc.record({
  how: fc.constantFrom('set', 'flip', 'insert', 'delete', 'repeat', 'cut'),
  at: fc.nat(),
  byte,
});
const edits = fc.noBias(fc.array(edit, { minLength: 1, maxLength: 3 }));

function mutated(content, changes) {
  const bytes = [...Buffer.from(content)];
  for (const { how, at: anywhere, byte: value } of changes) {
    const at = anywhere % (bytes.length || 1);
    if (how === 'set') bytes[at] = value;
    else if (how === 'flip') bytes[at] ^= 1 << (value & 7);
    else if (how === 'insert') bytes.splice(at, 0, value);
    else if (how === 'delete') bytes.splice(at, 1 + (value & 3));
    else if (how === 'repeat') bytes.splice(at, 0, ...bytes.slice(at, at + 1 + (value & 31)));
    else bytes.length = at;
  }
  return Buffer.from(bytes);
}

/** The records, or nothing after a refusal that is one line and names the file. */
async function outcomeOf(bytes, options) {
  try {
    return (await readBytes(bytes, options)).records;
  } catch (error) {
    if (error instanceof InputError && /^input[,:][ -~]+$/.test(error.message)) return undefined;
    throw error;
  }
}

const SIX =
  '0 I 0x401000 4\n0 R 0x7f00 8 pc=0x401000\n1 W 0x7f08 8 hint=evict-me\n1 C 20\n0 R 0x7f00 8\n0 R 0x7f00 8\n';
const NATIVE = readFileSync(await saveNative(SIX));
const fixture = (ending) => readFileSync(new URL(`../fixtures/traces/six.trace${ending}`, import.meta.url));

afterEach(() => vi.unstubAllEnvs());

it.each(
  [...TEXT_SAMPLES, ...BINARY_SAMPLES, ['native', NATIVE]].map(([format, content]) => [format, content]),
)(
  'answers a mutated or cut %s file with valid records or a clean refusal (%#)',
  async (format, content) => {
    await fc.assert(
      fc.asyncProperty(edits, fc.constantFrom(format, format, undefined), async (changes, named) => {
        const bytes = mutated(content, changes);
        const records = await outcomeOf(bytes, { format: named });
        if (!records) return;
        // The text format takes all valid records and no others.
        expect(textOf(await meaning(textOf(records)))).toBe(textOf(records));
        expect(textOf(await outcomeOf(bytes, { format: named, step: 5 }))).toBe(textOf(records));
      }),
      { seed: SEED, numRuns: 40 * SCALE },
    );
  },
  20_000 * SCALE,
);

it.each([
  ['gzip', gzipSync(SIX), 60],
  [
    'zip',
    zipOf([
      ['chunk.0000', SIX.slice(0, 50)],
      ['chunk.0001', SIX.slice(50)],
    ]),
    100,
  ],
  ['stored zip', zipOf([['six.trace', SIX]], { method: 0 }), 60],
  ['bzip2', fixture('.bz2'), 25],
  ['zstd', fixture('.zst'), 25],
  ['xz', fixture('.xz'), 10],
])(
  'answers mutated or cut %s data with the records as they were, or a clean refusal',
  async (_, content, runs) => {
    vi.stubEnv('PATH', scratch);
    const intact = await meaning(SIX);
    expect(await recordsIn(content)).toEqual(intact);
    await fc.assert(
      fc.asyncProperty(edits, async (changes) => {
        expect((await outcomeOf(mutated(content, changes))) ?? intact).toEqual(intact);
      }),
      { seed: SEED, numRuns: runs * SCALE },
    );
  },
  20_000 * SCALE,
);
