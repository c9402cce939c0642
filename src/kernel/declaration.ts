import { either, field, filePath, listOf, type ValueKind } from '../support/fields.js';
import { isPlainObject } from '../support/values.js';
import type { Generator } from '../workloads/generator.js';
import { type Threads, threadsKey, withThreads } from '../workloads/keys.js';
import { locateKernel } from './locate.js';

type Defines = Record<string, string | number>;

interface Keys {
  readonly kernel: string;
  readonly define?: Defines;
  readonly include?: string | string[];
  readonly threads: Threads;
}

interface Resolved extends Keys {
  readonly include?: string[];
  readonly threads: number;
}

const MAX_FOLDERS = 64;

export const defines: ValueKind<Defines> = {
  expected: 'a mapping from names to numbers or text, such as { N: 512 }',
  jsonSchema: {
    type: 'object',
    additionalProperties: { anyOf: ['number', 'string', 'boolean', 'null'].map((type) => ({ type })) },
  },
  read(written) {
    if (!isPlainObject(written)) return undefined;
    const entries = Object.entries(written)
      .filter(([, value]) => value !== null && value !== false)
      .map(([name, value]) => [name, value === true ? 1 : typeof value === 'bigint' ? String(value) : value]);
    const isValid = entries.every(([, value]) => typeof value === 'string' || typeof value === 'number');
    return isValid ? Object.fromEntries(entries) : undefined;
  },
};

export const kernelProgram: Generator<Keys, Resolved> = {
  name: 'kernel',
  summary: 'The accesses of affine loop nests in a C file',
  keys: {
    kernel: field(filePath, 'The C file, or the name of a kernel that ships with setway'),
    define: field(defines, 'Macros and sizes, as -D gives them').optional(),
    include: field(
      either(filePath, listOf(filePath, 'paths', MAX_FOLDERS)),
      'Folders with headers, as -I gives them',
    ).optional(),
    threads: threadsKey(1),
  },
  resolve: ({ kernel, define, include, threads }, settings) => ({
    kernel: locateKernel(kernel, settings.absolute(['kernel'], kernel)),
    define,
    include:
      include === undefined
        ? undefined
        : [include].flat().map((folder) => settings.absolute(['include'], folder)),
    ...withThreads({ threads }, settings),
  }),
  async open({ kernel, define, include, threads }, { lineBytes }) {
    const [{ readKernel }, { kernelSource }] = await Promise.all([
      import('./read.js'),
      import('./workload/source.js'),
    ]);
    return kernelSource(
      await readKernel(kernel, { defines: define, includeDirs: include, lineBytes }),
      threads,
    );
  },
};
