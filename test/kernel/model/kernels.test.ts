import { describe, expect, test } from 'vitest';
import { enumerateKernel } from '../../../src/kernel/model/enumerate.js';
import { modelKernel } from '../../../src/kernel/model/model.js';
import { parseKernel, readKernel } from '../../../src/kernel/read.js';
import { countsOf, naiveCounts } from './naive.js';

const kernel = (arrays, body, lineBytes = 64) =>
  parseKernel(`${arrays};\nvoid f(void) {\n#pragma scop\n${body}\n#pragma endscop\n}`, { lineBytes });

const SQUARES = 'double A[200][200], B[200][200], C[200][200], x[200]';

describe('counts known in closed form', () => {
  test("the 1024 gemm has HayStack's published counts, from a few thousand enumerated accesses", async () => {
    const result = modelKernel(await readKernel('gemm', { defines: { N: 1024 } }), [32 * 1024, 512 * 1024]);
    expect(result).toMatchObject({
      accesses: 4_297_064_448,
      compulsory: 196_608,
      rows: [{ capacity: 67_043_328 }, { capacity: 67_043_328 }],
    });
    expect(result.references.find(({ text }) => text === 'B[k][j]').rows[0].capacity).toBe(67_043_328);
    expect(result.enumerated).toBeLessThan(100_000);
  });

  test('a cyclic walk hits in a cache of its size, and always misses in one a line smaller', () => {
    const program = kernel(
      'double a[8000]',
      'for (int t = 0; t < 2000000000; t++) for (int i = 0; i < 8000; i++) a[i] = 0;',
    );
    expect(countsOf(modelKernel(program, [64_000, 63_936, 64_000]))).toEqual([
      [16e12, 1000, 0, 1000 * (2e9 - 1), 0],
    ]);
  });

  test('one long loop is jumped too, over addresses beyond 32 bits', () => {
    const program = kernel(
      'double a[600000000], b[600000000]',
      'for (int i = 0; i < 599995904; i++) b[i] = a[i + 4096] + a[i];',
      4096,
    );
    const lines = 599_995_904 / 512;
    const result = modelKernel(program, [4 * 4096, 64 * 4096]);
    expect(countsOf(result)).toEqual([
      [599_995_904, lines, 0, 0],
      [599_995_904, 8, lines - 8, 0],
      [599_995_904, lines, 0, 0],
    ]);
    expect(result.enumerated).toBeLessThan(1000);
  });

  test('a column walk misses once a line if the column fits, and on every access if not', () => {
    const program = kernel(
      SQUARES,
      'for (int j = 0; j < 200; j++) for (int i = 0; i < 200; i++) A[i][j] = 0;',
    );
    expect(countsOf(modelKernel(program, [200 * 64, 199 * 64]))).toEqual([[40_000, 5000, 0, 35_000]]);
  });
});

describe('the model equals enumeration, and enumerates a small part', () => {
  const loop = (name, from, below) => `for (int ${name} = ${from}; ${name} < ${below}; ${name}++)`;
  test.each([
    [
      'a growing triangle',
      `${loop('i', 0, 124)} ${loop('j', 0, 'i')} ${loop('k', 0, 'j')} A[i][j] -= A[i][k] * A[k][j];`,
    ],
    [
      'a shrinking triangle',
      `${loop('k', 0, 124)} ${loop('i', 'k + 1', 124)} ${loop('j', 'k + 1', 'i + 1')} A[i][j] -= A[i][k] * A[j][k];`,
    ],
    [
      'a triangle written with a guard',
      `${loop('i', 0, 124)} ${loop('k', 0, 124)} ${loop('j', 0, 124)} if (j <= i) C[i][j] += A[i][k] * A[j][k];`,
    ],
    [
      'a row that the others pass',
      `${loop('k', 0, 124)} ${loop('i', 0, 124)} ${loop('j', 0, 124)} A[i][j] += A[i][k] + A[k][j];`,
    ],
    [
      'a stencil with a guarded edge',
      `${loop('t', 0, 9)} ${loop('i', 0, 124)} ${loop('j', 0, 124)} { if (i > 0 && j > 0) A[i][j] = A[i - 1][j - 1]; else A[i][j] = x[t]; }`,
    ],
    [
      'tiles that do not divide the arrays',
      `for (int t = 0; t < 124; t += 24) ${loop('i', 0, 124)} ${loop('k', 0, 124)} for (int j = t; j < t + 24 && j < 124; j++) C[i][j] += A[i][k] * B[k][j];`,
    ],
  ])('in %s', (_, body) => {
    const program = kernel(SQUARES, body, 32);
    const sizes = [2048, 8192, 32_768];
    const result = modelKernel(program, sizes);
    expect(countsOf(result)).toEqual(countsOf(enumerateKernel(program, sizes)));
    expect(result.enumerated).toBeLessThan(result.accesses / 15);
  });
});

test.each([
  [
    'iterations that alternate in length',
    'double x[1]',
    'for (int i = 0; i < 4000; i++) for (int j = i / 2; j <= (i + 1) / 2; j++) x[0] = 0;',
  ],
  [
    'columns that are 1,024 lines apart',
    'double W[4][9000]',
    'for (int j = 0; j < 9000; j += 8192) for (int i = 0; i < 4; i++) W[i][j] = 0;',
  ],
  [
    'members of a struct that reach a line in the same iteration',
    'struct { int a, b, c; } s[100]',
    'for (int i = 0; i < 100; i++) s[i].c = s[i].a;',
  ],
])('the model equals a plain list of lines on %s', (_, arrays, body) => {
  const program = kernel(arrays, body);
  expect(countsOf(modelKernel(program, [128]))).toEqual(naiveCounts(program, [128]));
});

describe('where no jump applies', () => {
  const program = kernel(
    SQUARES,
    'for (int i = 0; i < 200; i++)\n for (int j = 0; j < i; j++)\n A[j][i] = B[j][j];',
  );

  test('the result says that every access was enumerated', () => {
    expect(modelKernel(program, [4096])).toMatchObject({ accesses: 39_800, enumerated: 39_800 });
  });

  test('a long count names its loop nest, once', () => {
    const lines = [];
    const onSlow = (line) => lines.push(line);
    modelKernel(program, [4096], { onSlow });
    expect(lines).toEqual([]);
    modelKernel(program, [4096], { onSlow, slowAfterSeconds: 0 });
    expect(lines).toEqual([4]);
  });
});

test('enumeration stops soon after its limit', () => {
  const program = kernel(SQUARES, 'for (int i = 0; i < 200; i++) for (int j = 0; j < 200; j++) A[i][j] = 0;');
  expect(enumerateKernel(program, [4096], 900)).toMatchObject({ accesses: 1000, compulsory: 125 });
});

describe('refusals', () => {
  const small = kernel('double a[8]', 'a[0] = 1;');

  test.each([
    [[100], /100 bytes, expected a whole number of 64-byte lines/],
    [[0], /0 bytes/],
    [[2 ** 31], /up to 1 GiB/],
    [[], /0 cache sizes/],
    [Array(65).fill(64), /65 cache sizes/],
  ])('of sizes: case %#', (sizes, message) => {
    expect(() => modelKernel(small, sizes)).toThrow(message);
    expect(() => enumerateKernel(small, sizes)).toThrow(message);
  });

  test('of arrays that are too large', () => {
    const program = kernel('double a[100000][100000]', 'a[0][0] = 1;');
    expect(() => modelKernel(program, [64])).toThrow(/1,250,000,000 lines, expected at most 268,435,456/);
  });

  test('of more accesses than can be counted exactly', () => {
    const program = kernel(
      'double a[8]',
      'for (int i = 0; i < 1000000000; i++) for (int j = 0; j < 1000000000; j++) a[0] = 1;',
    );
    expect(() => modelKernel(program, [64])).toThrow(/2\^53 accesses or more/);
  });
});
