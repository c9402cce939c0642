import type { Experiment } from '../experiment/experiment.js';
import type { ReadOptions } from '../kernel/read.js';
import { InputError } from '../support/errors.js';
import { digestOf } from './digest.js';

interface KernelProgram {
  readonly kernel: string;
  readonly define?: ReadOptions['defines'];
  readonly include?: readonly string[];
}

/** Of the experiment's kernels as they are read now, which covers their headers. `known` spares reading one twice. */
export async function kernelDigest(
  { workload }: Experiment,
  known = new Map<string, string>(),
): Promise<string> {
  const digests: string[] = [];
  for (const program of workload.filter((each) => 'kernel' in each)) {
    const key = JSON.stringify(program);
    if (!known.has(key)) known.set(key, digestOf(await contentOf(program as KernelProgram)));
    digests.push(known.get(key) as string);
  }
  return digests.join(' ');
}

async function contentOf({ kernel, define, include }: KernelProgram): Promise<unknown> {
  const { readKernel } = await import('../kernel/read.js');
  return readKernel(kernel, { defines: define, includeDirs: include }).catch((error) => {
    // Its point will fail with the same message.
    if (error instanceof InputError) return error.message;
    throw error;
  });
}
