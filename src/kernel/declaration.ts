import { InputError } from '../support/errors.js';
import { field, filePath } from '../support/fields.js';
import type { Generator } from '../workloads/generator.js';

export const kernelProgram: Generator<{ kernel: string }> = {
  name: 'kernel',
  summary: 'The accesses of affine loop nests in a C file',
  keys: { kernel: field(filePath, 'The C file') },
  resolve: (parsed, settings) => ({ ...parsed, kernel: settings.absolute(['kernel'], parsed.kernel) }),
  open: async ({ kernel }) => {
    throw new InputError(`${kernel}: kernels cannot be read yet`);
  },
};
