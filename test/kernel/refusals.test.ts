import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shippedKernels } from '../../src/kernel/locate.js';
import { parseKernel } from '../../src/kernel/read.js';
import { InputError } from '../../src/support/errors.js';
import { ARRAYS, file, magi } from './support.js';

function refusal(text, options) {
  try {
    parseKernel(text, options);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  return 'accepted';
}

const EACH = 'for (i = 0; i < 9; i++) for (j = 0; j < 9; j++)\n';

test.each([
  [`${EACH}A[i * j] = 0;`, '5:3: found "i * j", which is not affine'],
  [`${EACH}A[i % 2] = 0;`, '5:3: found "i % 2", which is not affine'],
  [`${EACH}A[i / 2] = 0;`, '5:3: found "i / 2", a subscript with min, max or division'],
  [`${EACH}A[(int)B[i]] = 0;`, '5:8: found "B[i]", which depends on data'],
  [`${EACH}if (A[i] > 0) B[i] = 0;`, '5:5: found "A[i]", which depends on data'],
  [`${EACH}if (x > 0) B[i] = 0;`, '5:5: found "x", expected an integer'],
  [`${EACH}A[k++] = 0;`, '5:3: found "k++", which is not affine'],
  [`k = 0; ${EACH}{ A[k] = 0; k += 1; }`, '5:5: found "k", whose value here is not an affine function'],
  [`${EACH}{ if (i > 3) k = i; A[k] = 0; }`, '5:23: found "k", whose value here'],
  [`${EACH}A[0] = 0;\nA[i] = 0;`, '6:3: found "i", whose value here'],
  [`${EACH}{ A[i] = 0; i++; }`, '5:13: found "i", a change to the counter inside its loop'],
  [`${EACH}break;`, '5:1: found "break", expected for, if'],
  [`${EACH}M[i][j + 2] = 0;`, '5:1: found "M[i][j + 2]", whose subscript 2 reaches 10; expected 0 to 9'],
  [`${EACH}A[i - j] = 0;`, '5:1: found "A[i - j]", whose subscript reaches -8; expected 0 to 99'],
  [`${EACH}f(M[i]);`, '5:3: found "M[i]", expected an element of M, which takes 2 subscripts'],
  [`${EACH}f(&A[i]);`, '5:3: found "&A[i]", an address'],
  [`${EACH}*(A + i) = 0;`, '5:1: found "*(A + i)", expected a variable or an element'],
  [`${EACH}A[i][j] = 0;`, '5:1: found "A[i][j]", with more subscripts than its declaration'],
  [`${EACH}C[i] = 0;`, '5:1: found C, which is not declared'],
  [`${EACH}A[i] = ;`, '5:8: found ";" after "=", expected valid C'],
  ['while (x) A[0] = 0;', '4:1: found "while"'],
  [
    'for (i = 0; i < N; i++) A[i] = 0;',
    '4:17: found N, which is not declared; give its value with -D N=VALUE',
  ],
  ['for (i = 0; i < k; i++) A[i] = 0;', '4:17: found "k", whose value the file does not fix'],
  ['for (i = 1; i < 9; i *= 2) A[i] = 0;', '4:20: found "i *= 2", expected i to rise or fall by a constant'],
  ['for (i = 0; i < 9; i--) A[0] = 0;', '4:13: found "i < 9", expected a test that ends the loop as i falls'],
  ['for (i = 5; i != 3; i++) A[0] = 0;', '4:13: found "i != 3"'],
  ['for (;;) A[0] = 0;', '4:1: found "for (;;)", expected a start, a test and a step'],
  ['for (unsigned u = 9; u >= 0; u--) A[u] = 0;', 'where u leaves the range from 0'],
  ['for (char c = 0; c < 200; c++) A[0] = 0;', 'where c leaves the range from -128 to 127'],
  [
    'for (size_t u = 0; u < 9; u++) if (u - 1 >= 0) A[u] = 0;',
    '"u - 1", which falls below 0 in unsigned arithmetic',
  ],
  [
    'for (i = -4; i < 4; i++) for (j = 0; j < i / 2 + 5; j++) A[j] = 0;',
    '"i / 2", which rounds up or down as the sign changes',
  ],
  ['for (i = 0; i < 1 / 0; i++) A[i] = 0;', 'a division by zero'],
  ['for (i = 0; i < 1e2; i++) A[i] = 0;', '"1e2", which is not an integer'],
  ['double T[3]; T[0] = 0;', '4:1: found "double T[3];", expected only plain numbers to be declared'],
  ['x = 1;', '3:1: found a kernel that touches no array element'],
])('%s', (loops, message) => {
  expect(refusal(file(loops))).toMatch(/^kernel\.c:\d+:\d+: found /);
  expect(refusal(file(loops))).toContain(message);
});

const TWO = 'void f(double P[9], double Q[9]) {\n#pragma scop\nP[0] = Q[0];\n#pragma endscop\n}\n';

test.each([
  ['', 'kernel.c: found no kernel'],
  [file('A[0] = 0;').replace('#pragma endscop', ''), '3:1: found #pragma scop with no #pragma endscop'],
  [file('A[0] = 0;') + file('A[0] = 0;'), '9:1: found a second kernel'],
  [`${ARRAYS}\n#pragma scop\nA[0] = 0;\n#pragma endscop`, '2:1: found #pragma scop outside any function'],
  [
    `${ARRAYS} void f() {\n#pragma scop\n{ A[0] = 0;\n#pragma endscop\n}}`,
    'found a kernel that cuts across statements',
  ],
  [file('A[0] = 0;', 'double A[9;'), '1:9: found "[", a bracket that is never closed'],
  [file('A[0] = 0; /* open'), '4:11: found a comment that never ends'],
  [file('#if 1\nA[0] = 0;'), '4:2: found #if with no #endif'],
  [file('P[0][0] = 0;', 'double **P;'), 'where P holds pointers'],
  [file('V[0] = 0;', 'real V[3];'), 'which is of the unknown type real'],
  [file('V[0] = 0;', 'double V[1 - 1];'), '1:10: found "1 - 1", which is 0'],
  [file('V[0].a = 0;', 'struct { int a : 3; } V[3];'), 'a struct with bit-fields'],
  [file('V[0].b = 0;', '#pragma pack(1)\nstruct { char a; int b; } V[3];'), 'found #pragma pack'],
  [
    file('x = at(1);', `${ARRAYS} double in(int i) { return A[i]; } double at(int i) { return in(i); }`),
    '4:5: found "at", a call of a function that uses an array',
  ],
  [file('p[0] = A[0];', `${ARRAYS} double *p = A + 1;`), 'found "A", which may be the same memory as p'],
  [`${TWO}int main() { double V[9]; f(V, V); }`, 'which may be the same memory as'],
  [
    file('A[n] = 0;', `${ARRAYS} int n = 3; void g(int *p) { g((int *)&n); }`),
    'found "n", whose value the file does not fix',
  ],
  [
    file('A[n] = 0;', `${ARRAYS} int n = 3; void g() { (n)++; }`),
    'found "n", whose value the file does not fix',
  ],
  [
    `void f(int n, double A[9]) {\n#pragma scop\nA[n] = 0;\n#pragma endscop\n}\nvoid g(double *V) { f(1, V); f(2, V); }`,
    'found "n", whose value',
  ],
  [file('A[r(1)] = 0;', `${ARRAYS} int r(int a) { return r(a) + r(a); }`), 'deeper than the limit of 100'],
])('file %#', (text, message) => expect(refusal(text)).toContain(message));

test.each([
  [
    { defines: { SIZ: 4 } },
    '#ifndef SIZE\n#define SIZE 3\n#endif',
    'found a value for SIZ, which the file never uses; the nearest valid choice is SIZE',
  ],
  [{ defines: { SIZE: 4 } }, '#define SIZE 3', '1:1: found SIZE defined anew'],
  [{ defines: { n: 4 } }, 'int n;', 'found a value for n, on which no bound or size of the kernel depends'],
  [{ defines: { '2x': 4 } }, '', '-D: found "2x=4"'],
  [{ defines: { N: '1k' } }, '#if N\n#endif', 'found "N" (that is, 1k)'],
  [{ lineBytes: 48 }, '', 'line: found 48, expected a power of two'],
  [{ lineBytes: 4 }, '', 'found A[0], of 8 bytes; expected no more than the line of 4'],
  [{ includeDirs: ['package.json/x'] }, '', '-I: found package.json/x, expected a folder'],
])('options %j', (options, head, message) => {
  expect(refusal(file('A[0] = 0;', `${head}\n${ARRAYS}`), options)).toContain(message);
});

const doubling = Array.from({ length: 40 }, (_, level) => `#define D${level + 1} D${level} D${level}`).join(
  '\n',
);
const nest = Array.from(
  { length: 17 },
  (_, level) => `for (int c${level} = 0; c${level} < 2; c${level}++)`,
).join(' ');

test.each([
  [file(`${'k = 1;'.repeat(2600)} A[0] = 0;`), '2,500 statements'],
  [file('D40', doubling), '500,000 tokens'],
  [file(`A[0] = ${'('.repeat(500)}1${')'.repeat(500)};`), 'limit of 100'],
  [file(`A[0] = ${'- '.repeat(300)}1;`), 'limit of 100'],
  [file(`A[0] = ${'1 + '.repeat(2100)}1;`), '4,000 tokens'],
  [file(`${'if (1) '.repeat(300)}A[0] = 0;`), 'limit of 100'],
  [file(`${nest} A[0] = 0;`), '16 loops'],
  [file(`${EACH}if (${'(i < 4 || j < 4) && '.repeat(9)}1) A[0] = 0;`), '64 cases'],
  [file('V[0][0] = 0;', 'double V[1L << 30][1L << 30];'), 'beyond the limit of 16 TiB'],
  [file('for (long l = 0; l < 1L << 35; l++) A[0] = 0;'), 'where l leaves the range'],
])('limit %#', (text, message) => expect(refusal(text)).toContain(message));

test('damaged files are read or refused, and nothing else', () => {
  const samples = [...shippedKernels().map((name) => readFileSync(`kernels/${name}.c`, 'utf8')), magi()];
  const pieces = [
    ...'(){}[];,*&-?:=#"\'\\\n.0',
    '/*',
    'int ',
    'struct ',
    'for',
    'else',
    '#if ',
    '#define i ',
    '##',
    '99999999999',
    'sizeof ',
    'typedef ',
    '',
  ];
  const edit = fc.tuple(fc.nat(), fc.nat(12), fc.constantFrom(...pieces));
  fc.assert(
    fc.property(
      fc.constantFrom(...samples),
      fc.array(edit, { minLength: 1, maxLength: 3 }),
      fc.nat(),
      (sample, edits, cut) => {
        const text = edits.reduce(
          (old, [at, length, piece]) =>
            old.slice(0, at % old.length) + piece + old.slice((at % old.length) + length),
          sample,
        );
        expect(refusal(cut % 8 === 0 ? text.slice(0, cut % text.length) : text)).toMatch(
          /^(accepted$|kernel\.c:[^\n]*$)/,
        );
      },
    ),
    {
      seed: Number(process.env.SETWAY_TEST_SEED ?? 1),
      numRuns: 200 * Number(process.env.SETWAY_TEST_SCALE ?? 1),
    },
  );
});
