import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseKernel } from '../../src/kernel/read.js';
import { kernelSource } from '../../src/kernel/workload/source.js';
import { Head, Op } from '../../src/trace/batch.js';
import { output, withFiles } from '../kernel/gcc.js';
import { accessesOf, file, programOf } from '../kernel/support.js';
import { range } from '../support.js';

const HELPERS = `#define floord(n, d) (((n) < 0) ? -((-(n) + (d) - 1) / (d)) : (n) / (d))
#define ceild(n, d) ceil(((double)(n)) / ((double)(d)))
#define max(x, y) ((x) > (y) ? (x) : (y))
#define APPLY(f, ...) f(__VA_ARGS__)
double ceil(double);
static int least(int a, int b) { return b >= a ? a : b; }
double A[4000];`;

test('bounds with division, macros and helpers give the iterations that gcc runs', () => {
  const inner = [
    'for (j = floord(i - 3, 4); j <= floord(2 * i + 9, 3); j++)',
    'for (j = ceild(i, 3); j < 6; j += 2)',
    'for (j = max(ceild(-i, 2), floord(i, 5)); j <= least(i + 9, 7); j += 3)',
    'for (j = APPLY(least, 4, 2 - i); j >= APPLY(max, -6, i); j -= 2)',
    'for (j = (i - 20) / 3; j < (i + 20) / -4 + 8; j++)',
    'for (j = -7 / 2; 3 * j < i + -7 % 4; j++)',
    'for (j = 8; 2 * j > i - 1 && j > -3; j--)',
    "for (j = 0; j < 9; j++) if (j <= (i + 9) / 2 || j == sizeof(short) + 010 - '\\t')",
  ];
  const loops = (visit) => inner.map((loop) => `for (i = -9; i < 10; i++) ${loop} ${visit}`).join('\n');
  const index = '(i + 10) * 100 + j + 50';
  const compiled = `int printf(const char *, ...);\n${file(loops(`printf("%d\\n", ${index});`), HELPERS)} int main() { kernel(0); }`;
  const program = programOf(loops(`A[${index}] = 0;`), HELPERS);
  expect(program.references).toHaveLength(inner.length);
  expect(accessesOf(program).map(({ address }) => `${address / 8}`)).toEqual(output(compiled));
});

test('structs are laid out as gcc lays them out', () => {
  const types =
    'typedef struct { char a; short b[3]; struct { double c; char d; } e; float f; long double g; int h; } T; T V[3];';
  const places = ['V[0].b[2]', 'V[1].e.c', 'V[1].e.d', 'V[2].f', 'V[2].g', 'V[2].h'];
  const printing = places.map((place) => `printf("%d\\n", (int)((char *)&${place} - (char *)V));`).join(' ');
  const addresses = accessesOf(programOf(`x = ${places.join(' + ')};`, types)).map(
    ({ address }) => `${address}`,
  );
  expect(addresses).toEqual(output(`int printf(const char *, ...); ${types} int main() { ${printing} }`));
});

test.each(['', 'schedule(static, 4)', 'collapse(2)', 'collapse(2) schedule(static, 3)'])(
  "iterations go to the threads that GCC's OpenMP gives them: %j",
  async (clauses) => {
    const loops = (value) =>
      `#pragma omp parallel for ${clauses}\nfor (int y = 22; y > 0; y -= 2) for (int z = 0; z < 7; z++) A[7 * y + z] = ${value};`;
    const main =
      'int main() { omp_set_dynamic(0); omp_set_num_threads(4); kernel(0); for (int i = 0; i < 200; i++) printf("%d\\n", A[i]); }';
    const expected = output(
      file(loops('omp_get_thread_num() + 1'), '#include <omp.h>\n#include <stdio.h>\nint A[200];') + main,
      '-fopenmp',
    );
    const owners = range(200).map(() => '0');
    const stream = kernelSource(programOf(loops('1'), 'int A[200];'), 4).inOrder();
    for (let batch = await stream.next(); batch; batch = await stream.next()) {
      for (const index of range(batch.length)) {
        if ((batch.heads[index] & Head.OpMask) === Op.Store)
          owners[batch.low[index] / 4] = `${batch.threads[index] + 1}`;
      }
    }
    expect(owners).toEqual(expected);
  },
);

describe('headers', () => {
  const header =
    '#pragma once\n#include <stdint.h>\n#ifdef BIG\n#define N 50\n#else\n#define N (K + 1)\n#endif\ntypedef int16_t cell;\nextern cell V[N];\n';
  const text = file(
    'for (i = 0; i < N; i++) V[i] = sqrt(V[i]) + INT16_MAX;',
    '#define K 4\n#include <math.h>\n#include "sizes.h"\n#include \\\n"sizes.h"\n#include <stdlib.h>',
  );
  const read = (source, options) =>
    withFiles({ 'sizes.h': header }, (folder) => parseKernel(source, options, join(folder, 'kernel.c')));

  test('give macros, types and arrays, and lines stay those of the file', () => {
    expect(read(text)).toMatchObject({
      arrays: [{ elementBytes: 2, dimensions: [5] }],
      references: [
        { line: 9, column: 37 },
        { line: 9, column: 25 },
      ],
    });
    expect(read(text, { defines: { BIG: 1 } }).arrays[0].dimensions).toEqual([50]);
  });

  test('are refused with their place when missing', () => {
    expect(() => read(text.replace('math.h', 'absent.h'))).toThrow(
      /kernel\.c:2:10: .*absent\.h.*name its folder with -I/,
    );
    expect(() => read(text, { defines: { BIGGER: 1 } })).toThrow('BIGGER, which the file never uses');
  });

  test('alone need a compiler', () => {
    const status = (path) =>
      spawnSync(process.execPath, [resolve('dist/cli/main.js'), 'kernel', 'optimize', path, '-D', 'N=20'], {
        encoding: 'utf8',
        env: { PATH: '' },
      });
    expect(status('kernels/gemm-tiled.c').status).toBe(0);
    expect(withFiles({ 'k.c': text }, (folder) => status(join(folder, 'k.c')))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('k.c:2:1: found #include, which takes a C compiler'),
    });
  });
});
