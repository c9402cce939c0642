import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatTraceSummary } from '../../src/report/trace-summary.js';
import { Batch, Op } from '../../src/trace/batch.js';
import { FootprintCounter } from '../../src/trace/footprint.js';
import { sourceFromText } from '../../src/trace/memory-source.js';
import { appendRecord } from '../../src/trace/records.js';
import { summarize } from '../../src/trace/summary.js';
import { anyRecord, textOf } from './support.js';

const TEXT = '0 I 0 4\n0 R 7c 8\n7 I 0 4\n7 R 80\n7 A 40\n7 R 100000040\n7 P 1000\n0 C 10';

it('finds the mix of each thread, the footprint and the sharing', async () => {
  expect(await summarize(sourceFromText(TEXT))).toMatchObject({
    instructions: 12,
    footprint: {
      line: 64,
      lines: 4,
      bytes: 256,
      instructionLines: 1,
      dataLines: 3,
      writtenLines: 1,
      exact: true,
    },
    sharing: { lines: 2, writtenLines: 1, accessShare: 4 / 5 },
    byThread: [
      { thread: 0, instructions: 11, loads: 1, records: 3 },
      { thread: 7, instructions: 1, loads: 2, atomics: 1, prefetches: 1, records: 5 },
    ],
  });
});

it('prints them', async () => {
  const table = formatTraceSummary({ format: 'text', ...(await summarize(sourceFromText(TEXT))) });
  expect(table).toMatch(/^loads +3 +37\.5%$/m);
  expect(table).toMatch(/^shared +2 +128 B$/m);
  expect(table).toContain('Threads share 66.7% of the data lines, which get 80.0% of the data accesses.');
  expect(table).toMatch(/^ +7 +1 +2 +0 +1 +1$/m);
});

it('agrees with sets of lines', async () => {
  const small = anyRecord.map((r) => ({ ...r, thread: r.thread % 3, size: Math.min(r.size, 200) }));
  await fc.assert(
    fc.asyncProperty(
      fc.array(small, { minLength: 10, maxLength: 30 }),
      fc.constantFrom(2, 64, 2 ** 30),
      async (records, line) => {
        const touches = records
          .filter(({ op }) => op <= Op.Atomic)
          .flatMap(({ address, size, ...rest }) => {
            const [first, last] = [address, address + BigInt(size - 1)].map((at) => at / BigInt(line));
            return Array.from({ length: Number(last - first) + 1 }, (_, step) => ({
              ...rest,
              at: first + BigInt(step),
            }));
          });
        const linesOf = (some) => new Set(some.map(({ at }) => at));
        const data = touches.filter(({ op }) => op !== Op.Fetch);
        const owners = new Map(data.map(({ at, thread }) => [at, thread]));
        const shared = linesOf(data.filter(({ at, thread }) => owners.get(at) !== thread));
        const writes = data.filter(({ op }) => op !== Op.Load);
        expect(await summarize(sourceFromText(textOf(records)), line)).toMatchObject({
          footprint: {
            lines: linesOf(touches).size,
            dataLines: owners.size,
            writtenLines: linesOf(writes).size,
          },
          sharing: {
            lines: shared.size,
            writtenLines: linesOf(writes.filter(({ at }) => shared.has(at))).size,
            accessShare: data.filter(({ at }) => shared.has(at)).length / (data.length || 1),
          },
        });
      },
    ),
    { seed: 5, numRuns: 40 },
  );
});

it('is exact up to its limit, and says that it estimates beyond', () => {
  const countOf = (lines) => {
    const batch = new Batch(2 * lines);
    for (let index = 0; index < 2 * lines; index++)
      appendRecord(batch, Op.Load | (1 << 16), index >= 1.75 * lines ? 1 : 0, 4096 * (index % lines), 0);
    const counter = new FootprintCounter(64, 8192);
    counter.add(batch);
    return counter.result();
  };
  expect(countOf(8192)).toMatchObject({ footprint: { lines: 8192, exact: true }, sharing: { lines: 2048 } });
  const { footprint, sharing } = countOf(100_000);
  expect(footprint.exact).toBe(false);
  // A sample of 6,250 lines has a standard error of 1.3%.
  expect(Math.abs(footprint.lines / 100_000 - 1)).toBeLessThan(0.04);
  expect(Math.abs(sharing.accessShare - 0.25)).toBeLessThan(0.02);
});
