import { statSync } from 'node:fs';
import type { Experiment } from '../experiment/experiment.js';
import { plugInFiles } from '../experiment/plug-ins/files.js';
import { pathsIn } from '../support/values.js';
import { buildDigest, digestOf, type InputFile, readInputFile } from './digest.js';
import { kernelDigest } from './kernel-digest.js';
import { tracesOf } from './runnable.js';

/** A point to run: plain data, for a worker thread or a Slurm task. */
export interface Work {
  /** A digest of the experiment, its files' content and the build. It names the point's file. */
  readonly key: string;
  readonly build: string;
  readonly experiment: Experiment;
  readonly files: readonly InputFile[];
  /** From `kernelDigest`. */
  readonly kernels: string;
  /** A plug-in may keep state in its module, which must not reach another point. */
  readonly hasPlugIns: boolean;
}

/** Reads every file that the experiments depend on, once. */
export async function identifyWork(
  experiments: readonly Experiment[],
  signal?: AbortSignal,
): Promise<Work[]> {
  const build = buildDigest();
  const known = new Map<string, InputFile>();
  const knownKernels = new Map<string, string>();
  const work: Work[] = [];
  for (const experiment of experiments) {
    const plugIns = await plugInFiles(experiment);
    const files: InputFile[] = [];
    const paths = [...experiment.workload.flatMap(tracesOf), ...filesNamedIn(experiment), ...plugIns];
    for (const path of new Set(paths)) {
      const file = known.get(path) ?? (await readInputFile(path, signal));
      known.set(path, file);
      files.push(file);
    }
    const kernels = await kernelDigest(experiment, knownKernels);
    const key = digestOf([build, experiment, files.map(({ digest }) => digest), kernels]);
    work.push({ key, build, experiment, files, kernels, hasPlugIns: plugIns.length > 0 });
  }
  return work;
}

function filesNamedIn(experiment: Experiment): string[] {
  return pathsIn(experiment).filter(
    (path) => path !== '-' && statSync(path, { throwIfNoEntry: false })?.isFile(),
  );
}
