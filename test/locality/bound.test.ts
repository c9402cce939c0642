import fc from 'fast-check';
import { expect, it } from 'vitest';
import { measureBound } from '../../src/locality/bound/bound.js';
import { functional } from '../support.js';
import { slowExtendedBelady, slowOpt } from './models.js';
import { mixedLines, programs } from './support.js';

const textOf = (words, base = 0n) =>
  words.map((word) => `0 R ${(base + 8n * BigInt(word)).toString(16)} 8\n`).join('');
const bound = (text, settings) => measureBound(programs(text), { word: 8, ...settings });
const rowsOf = ({ rows }, name) => rows.filter(({ strategy }) => strategy === name);

it("equals the paper's section 2.6, and OPT with one-word blocks", async () => {
  const traces = fc.array(fc.nat(40), { minLength: 1, maxLength: 100, size: 'max' });
  const property = fc.asyncProperty(traces, fc.integer({ min: 1, max: 20 }), async (words, room) => {
    const blocks = [1, 2, 4, 8, 16];
    const result = await bound(textOf(words, 0xfffffffffffff000n), {
      size: 8 * room,
      lines: blocks.map((block) => 8 * block),
    });
    expect(rowsOf(result, 'extended-belady')).toMatchObject(
      blocks.map((block) => slowExtendedBelady(words, room, block)),
    );
    const misses = slowOpt(words, room);
    expect(result.rows.slice(1, 3)).toEqual([
      { strategy: 'belady', line: 8, misses, missRate: misses / words.length, wordsFetched: misses },
      { strategy: 'extended-belady', line: 8, misses, missRate: misses / words.length, wordsFetched: misses },
    ]);
  });
  await fc.assert(property, { seed: 1, numRuns: 120 });
});

it('equals section 2.6 where slots stay free for thousands of accesses', async () => {
  const words = mixedLines(1, 2500, 900);
  const result = await bound(textOf(words), { size: 8 * 256, lines: [32] });
  expect(result.rows[2]).toMatchObject(slowExtendedBelady(words, 256, 4));
});

it('takes 4 misses where 3 would do, so it is no proven minimum', async () => {
  const { rows, warnings } = await bound(textOf([0, 5, 1, 6, 7, 2]), { size: 24, lines: [32] });
  expect(rows).toEqual([
    { strategy: 'extended-belady', line: 32, misses: 4, missRate: 4 / 6, wordsFetched: 6 },
  ]);
  expect(warnings).toEqual([expect.stringContaining('no whole number of 32-byte lines')]);
});

it.each([
  [3072, 4],
  [2048, 1],
  [2048, undefined],
])('gives the simulated misses of a cache of %i bytes and %s ways, and of opt', async (size, ways) => {
  const text = mixedLines(2, 3000, 2000)
    .map((word) => `0 W ${(2 ** 40 + 6 * word).toString(16)} 12\n`)
    .join('');
  const result = await bound(text, { size, ways, lines: [16, 64] });
  for (const { strategy, line, misses, wordsFetched } of result.rows) {
    if (strategy === 'extended-belady') continue;
    const l1 = strategy === 'cache' ? { size, ways: ways ?? 'full' } : { size, ways: 'full', policy: 'opt' };
    const { caches } = await functional({ line, caches: { l1 } }, text);
    expect([misses, wordsFetched]).toEqual([caches.l1.misses, (caches.l1.misses * line) / 8]);
  }
});

it('keeps the words of two programs apart', async () => {
  const text = textOf([0, 1, 0]);
  const result = await measureBound(programs(text, text), { size: 1024, word: 8, lines: [64] });
  expect(result.rows.map(({ misses, wordsFetched }) => [misses, wordsFetched])).toEqual([
    [2, 16],
    [2, 16],
    [2, 4],
  ]);
});

it.each([
  [{ size: 100 }, 'expected a multiple of the 8-byte word'],
  [{ size: 1024, lines: [4] }, 'expected at least the 8-byte word'],
  [{ size: 1024, word: 6 }, 'word: found 6, expected a power of two'],
  [{ size: 1024, lines: [64], ways: 3 }, 'expected a multiple of 192 B'],
])('refuses %j', async (settings, message) => {
  await expect(bound(textOf([0]), settings)).rejects.toThrow(message);
});
