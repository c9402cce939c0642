import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { sourceFromText } from '../../src/trace/memory-source.js';
import { writeTrace } from '../../src/trace/write.js';
import { flipBit, freshPath, loads, openHere, refusalOf, save, scratch } from './support.js';

const isInstalled = (program) => spawnSync(program, ['--help']).status === 0;

/** Each fixture holds this text, in several blocks. */
const LINES = 12_000;
const TEXT = loads(LINES, (i) => i % 2);
const fixture = (ending) => readFileSync(new URL(`../fixtures/traces/loads.trace${ending}`, import.meta.url));

async function addressesIn(source) {
  const addresses = [];
  try {
    const stream = source.inOrder();
    for (let batch = await stream.next(); batch; batch = await stream.next())
      addresses.push(...batch.low.subarray(0, batch.length));
  } finally {
    await source.close();
  }
  // As text, which compares faster than a long list.
  return addresses.join();
}

const readHere = async (bytes) => addressesIn(await openHere(save(bytes)));
const ADDRESSES = Array.from({ length: LINES }, (_, i) => 8 * i).join();
const SKIPPABLE_FRAME = Buffer.from('502a4d1803000000010203', 'hex');

afterEach(() => vi.unstubAllEnvs());

for (const { name, program, bytes, between } of [
  { name: 'gzip', bytes: gzipSync(TEXT), between: Buffer.alloc(0) },
  { name: 'the xz library', bytes: fixture('.xz'), between: Buffer.alloc(8) },
  { name: 'the xz program', program: 'xz', bytes: fixture('.xz'), between: Buffer.alloc(8) },
  { name: 'the zstd library', bytes: fixture('.zst'), between: SKIPPABLE_FRAME },
  { name: 'the zstd program', program: 'zstd', bytes: fixture('.zst'), between: SKIPPABLE_FRAME },
  { name: 'the bzip2 library', bytes: fixture('.bz2'), between: Buffer.alloc(0) },
  { name: 'the bzip2 program', program: 'bzip2', bytes: fixture('.bz2'), between: Buffer.alloc(0) },
]) {
  describe.skipIf(program && !isInstalled(program))(name, () => {
    beforeEach(() => {
      if (!program) vi.stubEnv('PATH', scratch);
    });

    it('joins concatenated members', async () => {
      expect(await readHere(Buffer.concat([bytes, between, bytes, between]))).toBe(
        `${ADDRESSES},${ADDRESSES}`,
      );
    });

    it('reads two files in turns', async () => {
      const sources = [await openHere(save(bytes)), await openHere(save(bytes))];
      expect(await Promise.all(sources.map(addressesIn))).toEqual([ADDRESSES, ADDRESSES]);
    });

    const DAMAGED = /-input, byte \d+ of the decompressed data: found the file damaged or cut short/;

    it('refuses a file that is cut short', async () => {
      for (const length of [8, bytes.length >> 1, bytes.length - 1]) {
        expect(await refusalOf(readHere(bytes.subarray(0, length)))).toMatch(DAMAGED);
      }
    });

    it('blames the compressed data for a flipped bit, also when a bad line comes of it first', async () => {
      const places = [0.1, 0.4, 0.7].map((share) => Math.floor(share * bytes.length));
      for (const at of [...places, bytes.length - 3]) {
        expect(await refusalOf(readHere(flipBit(bytes, 8 * at + 2)))).toMatch(DAMAGED);
      }
    });

    it('refuses other data after the last member', async () => {
      for (const tail of ['and some more text', '\0\0\0\0and text behind zeros']) {
        expect(await refusalOf(readHere(Buffer.concat([bytes, Buffer.from(tail)])))).toMatch(DAMAGED);
      }
    });
  });
}

it('reports a bad line in intact compressed data as a bad line', async () => {
  expect(await refusalOf(readHere(gzipSync(`0 R 0\n0 Q 0\n${TEXT}`)))).toContain('line 2: found "Q"');
});

it('takes zeros after a gzip member, and refuses a member hidden far behind them', async () => {
  const padded = Buffer.concat([gzipSync('0 R 0\n'), Buffer.alloc(200_000)]);
  expect(await readHere(padded)).toBe('0');
  expect(await refusalOf(readHere(Buffer.concat([padded, gzipSync('0 R 0\n')])))).toContain(
    'other data follows',
  );
});

describe('writing', () => {
  for (const [ending, magic, program] of [
    ['.gz', '1f8b'],
    ['.xz', 'fd37', 'xz'],
    ['.zst', '28b5', 'zstd'],
    ['.bz2', '425a', 'bzip2'],
  ]) {
    it.skipIf(program && !isInstalled(program))(
      `compresses text and native traces as ${ending}`,
      async () => {
        for (const [name, format] of [
          ['out.trace', 'text'],
          ['out.swt', 'native'],
        ]) {
          const path = freshPath(name + ending);
          await writeTrace(path, sourceFromText(TEXT).inOrder());
          expect(readFileSync(path).toString('hex', 0, 2)).toBe(magic);
          expect(await addressesIn(await openHere(path, { format }))).toBe(ADDRESSES);
        }
      },
    );
  }

  it.each([
    ['out.swt.xz', 'needs the xz program'],
    ['out.swt.bz2', 'needs the bzip2 program'],
    ['out.swt.zip', 'found the ending .zip'],
  ])('says that it cannot make %s', async (name, problem) => {
    vi.stubEnv('PATH', scratch);
    const path = freshPath(name);
    expect(await refusalOf(writeTrace(path, sourceFromText(TEXT).inOrder()))).toContain(problem);
    expect(existsSync(path)).toBe(false);
  });

  it.each(['out.swt', 'out.swt.gz'])('leaves no %s when the input is bad', async (name) => {
    const source = await openHere(save(`${TEXT}bad`));
    const path = freshPath(name);
    expect(await refusalOf(writeTrace(path, source.inOrder()))).toContain(`line ${LINES + 1}`);
    expect(existsSync(path)).toBe(false);
    await source.close();
  });
});
