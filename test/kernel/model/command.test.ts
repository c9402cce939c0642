import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { modelKernel } from '../../../src/kernel/model/model.js';
import { parseKernel } from '../../../src/kernel/read.js';
import { kernelModel } from '../../../src/library/kernel-model.js';
import { formatKernelMisses } from '../../../src/report/kernel/model.js';
import { packagePath } from '../../../src/support/package-path.js';

const model = (...args) =>
  spawnSync(process.execPath, [packagePath('dist/cli/main.js'), 'kernel', 'model', ...args], {
    encoding: 'utf8',
  });

test('the command writes what the library function returns', async () => {
  const { status, stdout } = model(
    'gemm',
    '-D',
    'N=64',
    '--line',
    '32',
    '--sizes',
    '32KiB,1k',
    '--json',
    '-',
  );
  expect(status).toBe(0);
  const result = JSON.parse(stdout);
  expect(result).toEqual(await kernelModel('gemm', { define: { N: 64 }, line: 32, sizes: ['32KiB', 1024] }));
  // Three arrays of 512 lines. In the small cache, each row of C after the first fetches all of B again.
  expect(result).toMatchObject({
    accesses: 2 * 64 ** 2 + 4 * 64 ** 3,
    compulsory: 3 * 512,
    rows: [
      { size: 32_768, capacity: 0, misses: 3 * 512 },
      {
        size: 1024,
        capacity: 63 * 512,
        misses: 66 * 512,
        missRate: (66 * 512) / (2 * 64 ** 2 + 4 * 64 ** 3),
      },
    ],
  });
});

test('--enumerate enumerates, and says so', () => {
  expect(model('gemm', '-D', 'N=32', '--enumerate').stdout).toContain('Every access was enumerated');
});

test('the command does not write JSON over C', () => {
  expect(model('gemm', '--json', 'missing/gemm.h')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('expected a file for JSON'),
  });
});

test.each([
  [{ size: 64 }, /kernelModel.*size/],
  [{ sizes: ['lots'] }, /kernelModel: sizes/],
  [{ define: 'N=4' }, /kernelModel: define/],
])('the library function refuses %j', async (options, message) => {
  await expect(kernelModel('gemm', options)).rejects.toThrow(message);
});

test('a stored result of version 1 has the fields and counts of a fresh one', async () => {
  const stored = JSON.parse(readFileSync(packagePath('test/fixtures/kernel-model/version-1.json'), 'utf8'));
  const fresh = await kernelModel('gemm', { define: { N: 16 }, sizes: [128, 1024], enumerate: true });
  const lasting = ({ enumerated, sourceLine, column, ...rest }) => rest;
  const comparable = (result) => ({ ...lasting(result), references: result.references.map(lasting) });
  expect(comparable(fresh)).toMatchObject(comparable(stored));
});

test('the table puts the counts of each reference under its source line', () => {
  const program = parseKernel(
    [
      'double a[64], b[64];',
      'void f(void) {',
      '#pragma scop',
      'for (int t = 0; t < 2; t++)',
      '\tfor (int i = 0; i < 64; i++) /* \u001b[2J */',
      '\t  a[i] = b[i];',
      '#pragma endscop',
      '}',
    ].join('\n'),
  );
  expect(
    formatKernelMisses(modelKernel(program, [512, 1024]), program)
      .split('\n')
      .slice(2),
  ).toEqual([
    '     reference   accesses  compulsory   512 B  1 KiB  enumerated',
    '4 | for (int t = 0; t < 2; t++)',
    '5 |         for (int i = 0; i < 64; i++) /*  [2J */',
    '6 |           a[i] = b[i];',
    '     read  b[i]       128           8       8      0      12.50%',
    '     write a[i]       128           8       8      0      12.50%',
    '',
    '     total            256          16      16      0      12.50%',
    '     miss ratio                        12.50%  6.25%',
    '',
    'The counts are exact. 32 accesses were enumerated, and jumps account for the rest.',
  ]);
});
