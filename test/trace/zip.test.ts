import { describe, expect, it } from 'vitest';
import { Content } from '../../src/trace/reading/content.js';
import { zipOf } from './samples.js';
import { flipBit, loads, meaning, recordsIn, refusalOf } from './support.js';

const TEXT = loads(6000);
const DAMAGED = /^input, byte \d+ of the decompressed data: found the file damaged or cut short/;

describe.each([0, 8])('with method %i', (method) => {
  const archive = zipOf(
    [
      ['a/', ''],
      ['a/b.trace', TEXT],
      ['__MACOSX/a/._b.trace', 'x'],
    ],
    { method },
  );

  it('reads the one file', async () => {
    expect((await recordsIn(archive)).map(({ address }) => Number(address) / 8)).toEqual([
      ...Array(6000).keys(),
    ]);
  });

  it('refuses a cut, and a flipped bit that leaves a valid trace', async () => {
    const small = zipOf([['b.trace', '0 R 10\n']], { method });
    expect(await refusalOf(recordsIn(small.subarray(0, -1)))).toMatch(DAMAGED);
    const changed = Buffer.concat([
      zipOf([['b.trace', '0 R 11\n']], { method }).subarray(0, 44),
      small.subarray(44),
    ]);
    expect(await refusalOf(recordsIn(changed))).toMatch(DAMAGED);
    expect(await refusalOf(recordsIn(flipBit(small, 8 * 37 + 1)))).toMatch(DAMAGED);
  });
});

it('joins chunks by their numbers', async () => {
  const archive = zipOf([
    ['chunk.0001', '0 8\n0 W 2'],
    ['chunk.0002', ''],
    ['chunk.0000', '0 R 1'],
  ]);
  expect(await recordsIn(archive)).toEqual(await meaning('0 R 10 8\n0 W 2'));
});

it('reads an archive from a pipe', async () => {
  const archive = zipOf([['b.trace', TEXT]], { method: 0 });
  const pipe = {
    name: 'pipe',
    async *read() {
      yield* [archive.subarray(0, 3), archive.subarray(3)];
    },
  };
  const content = await Content.open(pipe, new AbortController());
  expect((await content.bytes.take(2 * TEXT.length)).toString()).toBe(TEXT);
  content.close();
});

it.each([
  [
    zipOf([
      ['a.trace', '0 R 0'],
      ['b.trace', '0 R 0'],
    ]),
    'a zip archive of 2 files, such as "a.trace"',
  ],
  [zipOf([]), 'a zip archive of 0 files'],
  [
    zipOf([
      ['chunk.0000', '0 R 0'],
      ['chunk.0002', ''],
    ]),
    'expected chunk 1 before it',
  ],
  [zipOf([['a', '0 R 0']], { flags: 1 }), 'found "a" encrypted'],
  [zipOf([['a', '0 R 0']], { method: 14 }), "zip's method 14"],
])('refuses what is not one readable trace (%#)', async (archive, problem) => {
  expect(await refusalOf(recordsIn(archive))).toContain(problem);
});
