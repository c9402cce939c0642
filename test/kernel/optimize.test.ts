import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { operationsOf } from '../../src/kernel/optimize/operations.js';
import { optimizeText } from '../../src/kernel/optimize/optimize.js';
import { reuseDrivenOrder } from '../../src/kernel/optimize/reuse-driven.js';
import { analyseKernel, parseKernel } from '../../src/kernel/read.js';
import { kernelOptimize } from '../../src/library/kernel-optimize.js';
import { ARRAYS, accessesOf, FIGURE_3, file, magi, traceOf } from './support.js';

const optimize = (text, options) => optimizeText(text, 'kernel.c', { sizes: [256], ...options });
const fuse = (loops, declarations) => optimize(file(loops, declarations), { only: 'fusion' });
const EACH = 'for (i = 2; i < 90; i++)';

describe('fusion', () => {
  test.each([
    ['A[i] = 1;', 'B[i] = A[i];', 0],
    ['A[i] = 1;', 'B[i] = A[i + 2] + A[i - 1];', 2],
    ['A[i] = 1;', 'B[i] = A[i - 2];', -2],
    ['B[i] = A[i - 1];', 'A[i] = 0;', 1],
    ['x = A[i];', 'B[i] = A[i + 1];', 1],
  ])('%s then %s aligns by %i', (first, second, alignment) => {
    expect(fuse(`${EACH} ${first}\n${EACH} ${second}`).fusions).toEqual([
      { first: [4], second: [5], alignment, arrays: ['A'], steps: [] },
    ]);
  });

  test("the paper's Figure 3 takes embedding, peeling and alignment", () => {
    const { fusions, source } = fuse(FIGURE_3);
    expect(fusions).toMatchObject([
      {
        alignment: -1,
        steps: ['line 5 embedded', 'line 6 embedded', 'the first iteration of line 7 peeled'],
      },
    ]);
    const expected = [];
    for (let i = 2; i <= 90; i++) {
      expected.push(`A[${i - 1}] =A[${i}]`);
      if (i === 3) expected.push('=A[2]');
      else if (i === 90) expected.push('A[90] =A[1]');
      if (i > 2 && i < 90) expected.push(`A[${i - 1}] =B[${i + 1}]`);
    }
    expect(traceOf(parseKernel(source))).toBe([...expected, 'A[1] =B[3]'].join(' '));
  });

  test('a nest that goes by columns is interchanged to join one that goes by rows', () => {
    const nest = 'for (i = 0; i < 10; i++) for (j = 0; j < 10; j++)';
    const { fusions, before, after } = fuse(`${nest} A[i] += M[i][j];\n${nest} B[i] += M[j][i];`);
    expect(fusions.map(({ steps }) => steps.length)).toEqual([1, 0]);
    expect(after.rows[0].misses).toBeLessThan(before.rows[0].misses / 2);
  });

  test.each([
    ['A[i] = 1;', 'B[i] = A[91 - i];', 'flow', 'A', 'A[i]', 'A[91 - i]'],
    ['B[i] = A[91 - i];', 'A[i] = 0;', 'anti', 'A', 'A[91 - i]', 'A[i]'],
    ['A[i] = 1;', 'A[91 - i] = 2;', 'output', 'A', 'A[i]', 'A[91 - i]'],
    ['x += A[i];', 'A[i] /= x;', 'flow', 'x', 'x', 'x'],
    ['A[i] = rand();', 'B[i] = A[i] + rand();', 'call', 'rand', 'A[i]', 'rand'],
  ])('%s then %s is declined', (first, second, kind, name, from, to) => {
    const loops = `${EACH} ${first}\n${EACH} ${second}`;
    const { fusions, declined, source } = fuse(loops);
    expect(fusions).toEqual([]);
    expect(declined).toMatchObject([{ first: [4], second: [5], dependence: { kind, name } }]);
    if (kind !== 'call')
      expect(declined[0].dependence).toMatchObject({
        from: { sourceLine: 4, text: from },
        to: { sourceLine: 5, text: to },
      });
    expect(source).toBe(file(loops));
  });

  test("the three parts of the paper's Figure 2 (b) are not fused", () => {
    const loop = 'for (i = 2; i <= 90; i++) A[i] -= A[i - 1];';
    expect(fuse(`${loop}\nA[1] = A[90];\n${loop}`)).toMatchObject({
      fusions: [],
      declined: [{ dependence: { kind: 'flow', name: 'A' } }],
    });
  });

  test('parallel loops are fused only if the result is parallel too', () => {
    const loops = (read) =>
      `#pragma omp parallel for\n${EACH} A[i] = 1;\n#pragma omp parallel for\n${EACH} B[i] = ${read};`;
    expect(parseKernel(fuse(loops('A[i]')).source).body).toMatchObject([{ parallel: {}, body: [{}, {}] }]);
    expect(fuse(loops('A[i] + A[i - 1]')).declined[0].reason).toContain('would cross iterations');
  });

  test('a legal fusion that overflows the cache is left out', () => {
    // Either loop streams through 3 lines at a time; together they need 5, and the cache has 4.
    const { fusions, declined } = fuse(
      `${EACH} A[i] = B[i] + C[i];\n${EACH} D[i] = E[i] + C[i];`,
      'double A[90], B[90], C[90], D[90], E[90];',
    );
    expect(fusions).toEqual([]);
    expect(declined[0].reason).toMatch(/^fusion is legal, but it would raise the traffic/);
  });

  test('bytes that were not UTF-8 are noted', () => {
    expect(optimize(`// \uFFFD\n${file('A[0] = 0;')}`).warnings).toEqual([
      expect.stringContaining('not UTF-8'),
    ]);
  });

  test.each(['N', 'sizeof V / sizeof *V', 'LENGTH(V)'])(
    'at other values of %s the original loops run',
    (end) => {
      const text = file(
        `for (i = 0; i < ${end}; i++) A[i] = 1;\nfor (i = 0; i < ${end}; i++) B[i] = A[i];`,
        `#ifndef N\n#define N 90\n#endif\n#define LENGTH(a) (sizeof(a) / sizeof((a)[0]))\n${ARRAYS} short V[N];`,
      );
      const { source } = optimize(text, { only: 'fusion' });
      expect(traceOf(parseKernel(source))).toMatch(/^=A\[0\] A\[0\] =B\[0\] =A\[1\]/);
      expect(traceOf(parseKernel(source, { defines: { N: 2 } }))).toBe('=A[0] =A[1] A[0] =B[0] A[1] =B[1]');
    },
  );

  test.each([
    [
      (text) => text.replace('endscop', 'endscop\nA[0] = i;'),
      'line 7 may need the value that the kernel leaves in i',
    ],
    [
      (text) => text.replace('#pragma endscop', 'x = i;\n#pragma endscop'),
      'line 6 reads i outside the loops',
    ],
    [
      (text) => text.replace('#pragma endscop', 'int n = 2;\n#pragma endscop\nx = n;'),
      'line 8 may need the value that the kernel leaves in n',
    ],
    [
      (text) => text.replace('#pragma endscop', '#ifdef X\n#endif\n#pragma endscop'),
      'line 6 is a preprocessor directive',
    ],
  ])('a kernel that cannot be written anew is left alone %#', (change, note) => {
    const text = change(file(`${EACH} A[i] = 1;\n${EACH} B[i] = A[i];`));
    expect(optimize(text, { only: 'fusion' })).toMatchObject({
      fusions: [],
      source: text,
      warnings: [expect.stringContaining(note)],
    });
  });
});

describe('regrouping', () => {
  const COLUMNS = 'for (j = 0; j < 16; j++) for (i = 0; i < 16; i++) x += P[i][j] * Q[i][j];';
  const regroup = (text) => optimize(text, { only: 'regrouping' });

  test("it finds the groups of the paper's Table 2", () => {
    expect(
      regroup(magi())
        .groups.slice(0, 2)
        .map(({ arrays }) => arrays),
    ).toEqual([
      ['speed', 'heat', 'derivate', 'viscosity'],
      ['volume', 'energy', 'totals'],
    ]);
  });

  test('it halves the misses of two arrays read by columns', () => {
    const { groups, before, after } = regroup(file(COLUMNS, 'double P[16][16], other, Q[16][16];'));
    expect(groups).toEqual([{ arrays: ['P', 'Q'], name: 'P_Q' }]);
    expect([before, after].map(({ rows }) => rows[0].misses)).toEqual([512, 256]);
  });

  test('arrays in different orders have no affinity', () => {
    expect(
      regroup(file(COLUMNS.replace('Q[i][j]', 'Q[j][i]'), 'double P[16][16], Q[16][16];')).groups,
    ).toEqual([]);
  });

  test.each([
    ['double P[16][16], Q[16][16]; void g() { f(Q); }', 'line 1 uses Q other than by its elements'],
    [
      'double P[16][16], Q[16][16]; void g() { f((double *)&Q[0][0]); }',
      'line 1 uses Q other than by its elements',
    ],
    ['double P[16][16] = {{1}}, Q[16][16];', 'P has an initializer'],
    ['extern double P[16][16]; double Q[16][16];', 'the declaration of P on line 1 is not a plain one'],
    [
      'double P[16][16], Q[16][16];\n#ifdef DEBUG\nvoid g() { Q[0][0] = 1; }\n#endif',
      'line 3 names Q where it cannot be rewritten',
    ],
    ['double (*P)[16], (*Q)[16];', 'P is not declared as an array with all its sizes'],
  ])('%s stays apart', (declarations, reason) => {
    const text = file(COLUMNS, declarations);
    expect(regroup(text)).toMatchObject({ groups: [{ arrays: ['P', 'Q'], reason }], source: text });
  });
});

describe('figures', () => {
  test('the pair of loops reads each array once when fused, as reuse-driven execution does', async () => {
    const { before, after, reuseDriven } = await kernelOptimize('pair', {
      sizes: ['1KiB'],
      define: { N: 800 },
      only: 'fusion',
    });
    // An array is 100 lines. Unfused, mass and flux are read twice. Reuse-driven execution leaves out two elements of change.
    expect([before, after].map(({ rows }) => rows[0].misses)).toEqual([600, 400]);
    expect(reuseDriven.rows[0].bytesRead).toBe(8 * (4 * 800 - 2));
  });

  test('bytes written are those of the dirty lines that a list in order of use evicts', () => {
    const text = file('for (i = 0; i < 10; i++) for (j = 0; j < 10; j++) M[j][i] += A[10 * i + j];');
    const held = new Map();
    let written = 0;
    for (const { address, reference } of accessesOf(parseKernel(text))) {
      const isDirty = held.get(address >> 6) || reference.isWrite;
      held.delete(address >> 6);
      held.set(address >> 6, isDirty);
      if (held.size <= 4) continue;
      const [[line, wasDirty]] = held;
      held.delete(line);
      if (wasDirty) written += 64;
    }
    expect(optimize(text).before.rows[0].bytesWritten).toBe(written);
  });

  test('reuse-driven execution touches only what an affine test chooses', () => {
    const { reuseDriven } = optimize(file('for (i = 0; i < 10; i++) A[i] = i > 6 ? B[i - 7] : 0;'));
    expect(reuseDriven).toMatchObject({ accesses: 13, rows: [{ bytesRead: 8 * 13 }] });
  });

  test('reuse-driven execution follows the data, and runs producers first', () => {
    // Operations 0 to 2 write A[0] to A[2]; 3 and 4 read A[0] with A[2], and A[1].
    const text = file('for (i = 0; i < 3; i++) A[i] = 1;\nB[0] = A[0] + A[2];\nB[1] = A[1];');
    expect([...reuseDrivenOrder(operationsOf(analyseKernel(text, {}, 'kernel.c')))]).toEqual([0, 2, 3, 1, 4]);
  });

  test('ranking puts first the largest tile that fits', () => {
    const loops =
      'for (k = 0; k < 64; k += T) for (j = 0; j < 4; j++) for (i = k; i < k + T; i++) x += A[i];';
    // The cache holds 32 elements. A tile of 64 misses all 8 lines in each of the 4 passes.
    const { ranking, before } = optimize(file(loops), { rank: { T: [64, 32] } });
    expect(ranking.map(({ define, rows }) => [define.T, rows[0].misses])).toEqual([
      [32, 8],
      [64, 32],
    ]);
    expect(before.rows[0].misses).toBe(8);
    expect(() => optimize(file(loops), { rank: { T: [32, 60] } })).toThrow('expected 0 to 99 (with T=60)');
    expect(() => optimize(file(loops), { rank: { T: [32] }, defines: { T: 8 } })).toThrow(
      'which -D also gives',
    );
  });
});

test('a stored result of version 1 has the fields that are written today', () => {
  const shapeOf = (value) =>
    typeof value === 'object' && value !== null
      ? Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, shapeOf(inner)]))
      : typeof value;
  const stored = JSON.parse(readFileSync('test/fixtures/kernel-optimization-1.json', 'utf8'));
  const today = optimize(readFileSync('kernels/pair.c', 'utf8'), { sizes: [1024], rank: { N: [400] } });
  expect(today.version).toBe(stored.version);
  expect(shapeOf(today)).toMatchObject(shapeOf(stored));
});

describe('the command', () => {
  const setway = (...args) =>
    spawnSync('node', ['dist/cli/main.js', 'kernel', 'optimize', ...args], { encoding: 'utf8' });

  test('prints what it did, and the figures', () => {
    const { stdout } = setway('kernels/pair.c', '-D', 'N=800', '--sizes', '1KiB', '--only', 'fusion');
    expect(stdout).toContain('loops at lines 11 and 13: reuse of mass, flux; alignment 1');
    expect(stdout).toMatch(/before +600 +38,400 .*\n +after +400 +25,600 .*\n +reuse-driven +400 /);
  });

  test('never writes over its input', () => {
    const text = readFileSync('kernels/pair.c', 'utf8');
    expect(setway('pair', '--out', 'kernels/pair.c')).toMatchObject({ status: 2, stdout: '' });
    expect(readFileSync('kernels/pair.c', 'utf8')).toBe(text);
  });
});
