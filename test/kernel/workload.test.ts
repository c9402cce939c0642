import { describe, expect, test } from 'vitest';
import { simulate } from '../../src/index.js';
import { parseKernel } from '../../src/kernel/read.js';
import { kernelSource } from '../../src/kernel/workload/source.js';
import { Head, Op } from '../../src/trace/batch.js';
import { range } from '../support.js';
import { randomKernel } from './random-kernel.js';
import { accessesOf, programOf } from './support.js';

async function recordsOf(stream) {
  const records = [];
  for (let batch = await stream.next(); batch; batch = await stream.next()) {
    for (const index of range(batch.length)) {
      const head = batch.heads[index];
      const address = batch.high[index] * 2 ** 32 + (batch.low[index] >>> 0);
      records.push({
        op: head & Head.OpMask,
        bytes: head >>> Head.SizeShift,
        address,
        pc: batch.pcLow[index],
        thread: batch.threads[index],
      });
    }
  }
  return records;
}

/** For each thread, the indexes of the doubles it touches, with `|` for a barrier. */
async function sharesOf(loops, threads) {
  const streams = kernelSource(programOf(loops, 'double A[100];'), threads).byThread();
  const all = await Promise.all(streams.map(recordsOf));
  return all.map((records) =>
    records.map(({ op, address }) => (op === Op.Barrier ? '|' : address / 8)).join(' '),
  );
}

test('the records are those of plain enumeration', async () => {
  const programs = [
    ...range(15).map((seed) => parseKernel(randomKernel(seed))),
    programOf('for (i = 2999; i >= 0; i--) H[i][5] += H[i][i];', 'double H[3000][400000];'),
  ];
  for (const program of programs) {
    const source = kernelSource(program);
    const expected = accessesOf(program).map(({ reference, address }) =>
      [
        reference.isWrite ? Op.Store : Op.Load,
        reference.bytes,
        address,
        source.sites[reference.id].pc,
        0,
      ].join(),
    );
    expect((await recordsOf(source.inOrder())).map((record) => Object.values(record).join()).join(' ')).toBe(
      expected.join(' '),
    );
  }
});

test('each reference is a site with a name and a PC of its own', () => {
  const { sites } = kernelSource(programOf('A[1] += SQUARE(A[2]);', 'double A[9];\n#define SQUARE(v) v * v'));
  expect(sites.map(({ name }) => name)).toEqual([
    '5:1 read A[1]',
    '5:16 read A[2]',
    '5:16 read A[2] (2)',
    '5:1 write A[1]',
  ]);
  expect(new Set(sites.map(({ pc }) => pc)).size).toBe(4);
});

describe('omp parallel for', () => {
  const parallel = (clauses = '') => `#pragma omp parallel for ${clauses}\n`;

  test.each([
    ['', 'for (i = 0; i < 8; i++) A[i] = 0;', ['0 1 2 |', '3 4 5 |', '6 7 |']],
    ['', 'for (i = 9; i > 5; i -= 3) A[i] = 0;', ['9 |', '6 |', '|']],
    ['schedule(static, 2)', 'for (i = 0; i < 9; i++) A[i] = 0;', ['0 1 6 7 |', '2 3 8 |', '4 5 |']],
    [
      'private(j)',
      `for (i = 0; i < 2; i++)\n${parallel()}for (j = 0; j < 2; j++) A[10 * i + j] = 0;`,
      ['0 1 |', '10 11 |', '|'],
    ],
    [
      'collapse(2)',
      'for (i = 0; i < 2; i++) for (j = 0; j < 4; j++) A[10 * i + j] = 0;',
      ['0 1 2 |', '3 10 11 |', '12 13 |'],
    ],
  ])('%s %s', async (clauses, loops, expected) => {
    expect(await sharesOf(parallel(clauses) + loops, 3)).toEqual(expected);
  });

  test('the first thread runs the rest, and the others wait for it', async () => {
    const loops = `for (k = 0; k < 2; k++) { if (k) A[50] = 0;\n${parallel()}for (i = 0; i < 2; i++) A[i] = 0; } A[60] = 0;`;
    expect(await sharesOf(loops, 2)).toEqual(['| 0 | 50 | 0 | 60', '| 1 | | 1 |']);
  });

  test('in one order, no thread passes a barrier early', async () => {
    const program = programOf(
      `${parallel()}for (i = 0; i < 3; i++) A[i] = 0;\n${parallel()}for (i = 0; i < 2; i++) A[10 + i] = 0;`,
    );
    const records = (await recordsOf(kernelSource(program, 2).inOrder())).filter(({ op }) => op === Op.Store);
    expect(records.map(({ thread, address }) => `${thread}:${address / 8}`)).toEqual([
      '0:0',
      '1:2',
      '0:1',
      '0:10',
      '1:11',
    ]);
  });

  test.each([
    [
      parallel('schedule(dynamic)'),
      'kernel.c:4:1: found "#pragma omp parallel for schedule(dynamic)", expected schedule(static)',
    ],
    [parallel('private(B)'), 'gives each thread a copy of B'],
    [parallel('collapse(2)'), 'expected collapse over a perfect nest'],
    ['#pragma omp for\n', 'expected only "#pragma omp parallel for"'],
    ['', 'found 2 threads, but no #pragma omp parallel for'],
  ])('%j is refused, but only with several threads', (pragma, message) => {
    const program = programOf(`${pragma}for (i = 0; i < 4; i++) for (j = 0; j < i; j++) A[i] = B[j];`);
    expect(() => kernelSource(program, 2)).toThrow(message);
    expect(kernelSource(program, 1).sites).toHaveLength(2);
  });
});

test('an experiment reports the misses of each reference', async () => {
  const { programs } = await simulate({
    mode: 'functional',
    machine: { cores: 2, caches: { l1: { size: '2KiB', ways: 'full' } } },
    workload: [{ kernel: 'gemm', define: { N: 32 }, threads: 'all' }],
  });
  // A row is 2 lines. B, of 64 lines, does not fit, so each of the 32 rows of C fetches all of it.
  expect(
    Object.entries(programs[0].sites).map(([name, { misses }]) => [name.replace(/\S+ /, ''), misses.l1]),
  ).toEqual([
    ['read C[i][j]', 64],
    ['write C[i][j]', 0],
    ['read C[i][j]', 0],
    ['read A[i][k]', 64],
    ['read B[k][j]', 32 * 64],
    ['write C[i][j]', 0],
  ]);
});
