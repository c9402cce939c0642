import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { shippedKernels } from '../../src/kernel/locate.js';
import { parseKernel, readKernel } from '../../src/kernel/read.js';
import { ARRAYS, accessesOf, file, programOf, traceOf } from './support.js';

const trace = (...args) => traceOf(programOf(...args));

describe('order of accesses', () => {
  test.each([
    ['A[0] = B[1] + A[2] * B[3];', 'B[1] A[2] B[3] =A[0]'],
    ['A[0] += B[1];', 'A[0] B[1] =A[0]'],
    ['A[0] = B[0] = A[1];', 'A[1] =B[0] =A[0]'],
    ['x = A[0]++ + B[0];', 'A[0] B[0] =A[0]'],
    ['x = A[0] < 0 ? B[1] : B[2];', 'A[0] B[1] B[2]'],
    ['x = sqrt(A[3]) + sizeof(B[0]) + (float)(M[1])[2];', 'A[3] M[1][2]'],
    ['double y = A[1], z = y * B[1]; *A = z;', 'A[1] B[1] =A[0]'],
    ['f(A[1]); x * B[1];', 'A[1] B[1]'],
  ])('%s', (loops, expected) => expect(trace(loops)).toBe(expected));

  test.each([
    ['A[i] = i > 0 ? B[i - 1] : 0;', '=A[0] B[0] =A[1] B[1] =A[2]'],
    ['x = (i == 1 ? A[i] : B[i]) + M[0][i];', 'B[0] M[0][0] A[1] M[0][1] B[2] M[0][2]'],
    ['x = i < 1 ? A[0] : i < 2 ? A[1] : A[2];', 'A[0] A[1] A[2]'],
    ['x = i > 1 && A[i - 2] > 0;', 'A[0]'],
    ['x = i > 0 || (A[i] = B[i]);', 'B[0] =A[0]'],
    ['x = i < 9 ? A[i] : B[-1];', 'A[0] A[1] A[2]'],
    ['x = i > 1 ? (x > 0 ? A[i] : B[i]) : 0;', 'A[2] B[2]'],
  ])('an affine test chooses the accesses in %s', (statement, expected) => {
    expect(trace(`for (i = 0; i < 3; i++) ${statement}`)).toBe(expected);
  });

  test('a macro that repeats its argument repeats the access', () => {
    expect(trace('x = MAX(A[0], B[0]);', `${ARRAYS}\n#define MAX(a, b) (a > b ? a : b)`)).toBe(
      'A[0] B[0] A[0] B[0]',
    );
  });
});

describe('loops and conditions run as JavaScript runs the same text', () => {
  test.each([
    'for (i = 0; i < 7; i += 3) for (j = i; j >= 0; j -= 2) VISIT',
    'for (i = 9; i > 0; --i) for (j = 0; 3 * j <= i; j = j + 1) VISIT',
    'for (i = 0; i < 10; i += 4) for (j = i; j < min(i + 4, 10); j++) VISIT',
    'for (i = 0; i < 10; i++) for (j = max(i - 2, 1); j <= i && j < 7; j += 2) VISIT',
    'for (i = 0; i < 10; i++) for (j = min(i, 4); j < max(i, 6); j++) VISIT',
    'for (i = 0; i < 10; i++) for (j = min(min(i + 2, 9), 12 - i); j > 2; j -= 3) VISIT',
    'for (i = 0; i != 6; i++) for (j = 8; j != i; j--) VISIT',
    'for (i = 0; i < 10; i++) for (j = 0; j < 3 && i > 6; j++) VISIT',
    'for (i = 0; i < 10; i++) for (j = 0; j < (i < 5 ? i : 5); j++) VISIT',
    'for (i = 0; i < 10; i++) for (j = 0; j < (i + 3 > 9 ? 9 - i : 3); j++) VISIT',
    'for (i = 0; i < 10; i++) for (j = i >> 1; j < 1 << 2; j++) VISIT',
    'for (i = 0; i < 10; i++) { k = min(i + 2, 9); for (j = i; j < k; j++) VISIT }',
    'for (i = 0; i < 9; i++) for (j = 0; j < 9; j++) if (i < j - 1 && j > 3 || !(i != 2 * j)) VISIT',
    'for (i = 0; i < 9; i++) for (j = 0; j < 9; j++) if (i == j || i + j >= 9) ; else if (j) VISIT',
    'for (i = 0; i < 12; i++) for (j = 0; j < 2; j++) if (i < 10) VISIT',
  ])('%s', (loops) => {
    const expected = [];
    const run = new Function('visit', 'min', 'max', `let i, j, k; ${loops.replace('VISIT', 'visit(i, j);')}`);
    run((i, j) => expected.push(`=M[${i}][${j}]`), Math.min, Math.max);
    expect(expected.length).toBeGreaterThan(0);
    expect(trace(loops.replace('VISIT', 'M[i][j] = 0;'))).toBe(expected.join(' '));
  });
});

describe('layout', () => {
  test('arrays and their rows start on a line, in the order of declaration', () => {
    const declarations = 'char c[3]; double unused[9]; float F[2][17]; long double L[2][2][1];';
    const { arrays } = programOf('L[1][1][0] = F[1][16] + c[2];', declarations);
    expect(arrays.map(({ name, base, strides, bytes }) => [name, base, strides, bytes])).toEqual([
      ['c', 0, [1], 64],
      ['F', 64, [128, 4], 256],
      ['L', 320, [128, 64, 16], 256],
    ]);
    expect(programOf('F[1][0] = 0;', declarations, { lineBytes: 16 }).arrays[0].strides).toEqual([80, 4]);
  });

  test.each([
    ['unsigned char', 1],
    ['short int', 2],
    ['unsigned', 4],
    ['const long unsigned int', 8],
    ['uint16_t', 2],
    ['size_t', 8],
    ['double _Complex', 16],
    ['typedef float real; typedef real number; number', 4],
    ['enum e { X }', 4],
  ])('%s takes %i bytes', (type, bytes) => {
    expect(programOf('x = V[0];', `${type} V[4];`).arrays[0].elementBytes).toBe(bytes);
  });

  test('members of structs are aligned to their size', () => {
    const program = programOf(
      'x = P[1].tag + P[1].at[1] + P[2].inner.weight;',
      'struct in { float weight; }; typedef struct { char tag; double at[2]; struct in inner; } Point; Point P[3];',
    );
    expect(accessesOf(program).map(({ address, reference }) => [address, reference.bytes])).toEqual([
      [32, 1],
      [48, 8],
      [88, 4],
    ]);
  });

  test.each([
    'double (*V)[3];',
    'real (*V)[3], (*W)[3];',
    'double (V)[2][3];',
    'real const (*restrict V)[3] = malloc(9 * sizeof *V);',
    'row *V = (row *)calloc(2, 24), *W;',
    'row V[2];',
    'static row V[2] = {{1}};',
    'struct s { int a; } s; row *V;',
  ])('%s hides a global of the same name', (local) => {
    const text = file('x = V[1][2];', 'typedef double real, row[3]; char V[9][9];').replace(
      'int i, j, k;',
      local,
    );
    expect(parseKernel(text).arrays).toMatchObject([{ elementBytes: 8, dimensions: [2, 3] }]);
  });

  test('a pointer spans what the kernel touches', () => {
    const { arrays } = programOf('for (i = 0; i < 5; i++) R[i + 1][0] = p[3 * i];', 'double *p, (*R)[7];');
    expect(arrays.map(({ dimensions }) => dimensions)).toEqual([[13], [6, 7]]);
  });
});

describe('sizes', () => {
  const loop = '#pragma scop\nfor (int i = 0; i < n; i++) A[i] = 0;\n#pragma endscop\n';
  const length = (text, defines) => accessesOf(parseKernel(text, { defines })).length;

  test.each([
    ['a constant', `const int n = 2 * 3; double A[9]; void f() {\n${loop}}`],
    ['an enumerator', `enum { l = 4, m, n }; double A[n]; void f() {\n${loop}}`],
    ['a local that hides a global', `int n = 9; double A[9]; void f() { int n = 6;\n${loop}}`],
    ['one assignment', `double A[9]; void f() { int n; n = 6;\n${loop}}`],
    [
      'arguments, through two calls',
      `void f(int n, double A[n]) {\n${loop}}\nvoid g(int m) { double V[9]; f(m + 1, V); } int main() { int k = 5; g(k); }`,
    ],
    [
      'a function of one line',
      `int last(int a) { return a < 6 ? a : 6; } double A[9]; void f() { int n = last(8);\n${loop}}`,
    ],
    [
      '#if and macros',
      `#define CAT(a, b) a ## b\n#if defined(X) || 3 > 4\n#define n 1\n#elif !defined X\n#define n CAT(0x, 6)\n#else\n#error\n#endif\ndouble A[9]; void f() {\n${loop}}`,
    ],
  ])('from %s', (_, text) => expect(length(text)).toBe(6));

  test.each([
    ['sizeof(V)', 24],
    ['sizeof V[0]', 6],
    ['sizeof(V[1][2])', 2],
    ['sizeof(P)', 8],
    ['sizeof *P', 20],
  ])('%s is %i', (size, bytes) => {
    const text = file(`A[${size}] = 0;`, `${ARRAYS} short V[4][3];`).replace('double x', 'int P[7][5]');
    expect(traceOf(parseKernel(text))).toBe(`=A[${bytes}]`);
  });

  test('-D gives a macro, or a variable that the file leaves open', () => {
    expect(length(`#ifndef n\n#define n 3\n#endif\ndouble A[n]; void f() {\n${loop}}`, { n: '2+2' })).toBe(4);
    expect(length(`void f(int m, int n, double A[n]) {\n${loop}}`, { n: 7 })).toBe(7);
    expect(
      programOf('V[0] = 0;', 'void f(int n, T y); T V[4];', { defines: { T: 'short' } }).arrays[0]
        .elementBytes,
    ).toBe(2);
  });
});

test('a reference keeps its place and its text, also in and through macros', () => {
  const { references } = programOf(
    'x = TWICE(A[ 1 /* one */ ]) +\n\tAT(2, 3);',
    `${ARRAYS}\n#define TWICE(v) (2 * v)\n#define AT(r, c) M[r][c]`,
  );
  expect(references.map(({ line, column, text }) => [line, column, text])).toEqual([
    [6, 11, 'A[ 1 ]'],
    [7, 2, 'AT(2, 3)'],
  ]);
});

test('words of C++ and extensions of GNU C do no harm', () => {
  const declarations =
    'static double new[4] __attribute__((aligned(64))), class[4] = {[2] = 1}; void other() { __asm__ volatile ("" ::: "memory"); }';
  expect(trace('for (i = 0; i < 1; i++) new[i] = x < i || x > (class[i]);', declarations)).toBe(
    'class[0] =new[0]',
  );
});

test.each([
  '((void) sizeof ((x > 2) ? 1 : 0), __extension__ ({ if (x > 2) ; else fail("x", __func__); }));',
  'if (x) ({ x; }); else asm volatile("rdtsc" : "=a"(i));',
  'do { show((struct point){ .x = 1 }, __builtin_va_arg(list, int)); } while (0);',
  'switch (i) { case 1: break; default: goto on; } on: while (i < 3 && j > (k)) i++; if (!x) return;',
])('%s may come before the kernel', (statement) => {
  expect(traceOf(parseKernel(file('A[0] = 0;').replace('j, k;', `j, k; ${statement}`)))).toBe('=A[0]');
});

test('every shipped kernel is read by its name', async () => {
  expect(shippedKernels()).toEqual(['cholesky', 'gemm', 'gemm-tiled', 'pair', 'sor', 'stencil']);
  for (const name of shippedKernels()) expect((await readKernel(name)).references.length).toBeGreaterThan(3);
});

test('a file is read alike however it was saved', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'setway-'));
  const text = `// Größe\n${readFileSync('kernels/gemm-tiled.c', 'utf8').replace('? (a) :', '? \\\n(a) :')}`;
  const forms = [
    `\uFEFF${text}`,
    text.replaceAll('\n', '\r\n'),
    text.replaceAll('\n', '\r'),
    text.trimEnd(),
    `${text}\x1a`,
    Buffer.from(`\uFEFF${text}`, 'utf16le'),
    Buffer.from(text, 'latin1'),
    text.replaceAll('\n', ' \n'),
    text.replaceAll('  ', '\u00a0\u00a0'),
  ];
  const { body, arrays } = parseKernel(text);
  for (const form of forms) {
    writeFileSync(join(folder, 'k.c'), form);
    expect(await readKernel(join(folder, 'k.c'))).toMatchObject({ body, arrays });
  }
  rmSync(folder, { recursive: true });
});

test('code that cannot run is not read', () => {
  expect(trace('if (3 > 4) A[200] = B[i * i]; else A[0] = 0; for (i = 0; i < 0; i++) while (1);')).toBe(
    '=A[0]',
  );
  expect(parseKernel(file('A[0] = 0;')).sourceLines[3]).toBe('A[0] = 0;');
});
