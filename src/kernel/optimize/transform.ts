import { InputError } from '../../support/errors.js';
import type { Kernel } from '../kernel.js';
import { analyseKernel, type ReadOptions } from '../read.js';
import { Domain } from '../sets/domain.js';
import { TooHard } from '../sets/omega.js';
import { type FusedTree, fuseLoops } from './fusion/fuse.js';
import { separated } from './fusion/separate.js';
import { type Item, treeOf, worksIn } from './tree.js';
import { obstacleToRewriting, withKernel } from './write/region.js';

export interface FusedKernel extends FusedTree {
  /** Read back from the new text, so that what is measured is what the user gets. */
  readonly kernel: Kernel;
  /** Why nothing was fused, if loops could have been. */
  readonly obstacle?: string;
}

/** Cutting loops at their guards may make the code this many times as long. */
const MAX_GROWTH = 12;

/** Fuses all that can be, in so many levels from the outside, whether or not it pays. */
export function fuseKernel(kernel: Kernel, options: ReadOptions, levels = Infinity): FusedKernel {
  const tree = treeOf(kernel);
  const unchanged = { kernel, items: tree, fusions: [], declined: [], deepest: 0 };
  try {
    const fused = fuseLoops(tree, kernel.unit.list, levels);
    const { declined } = fused;
    if (fused.fusions.length === 0) return { ...unchanged, declined };
    const obstacle = obstacleToRewriting(kernel, tree);
    if (obstacle) return { ...unchanged, declined, obstacle };
    return { ...fused, kernel: reread(kernel, withKernel(kernel, finished(fused.items)), options) };
  } catch (error) {
    if (!(error instanceof TooHard || error instanceof InputError)) throw error;
    const detail = error instanceof InputError ? ` (${error.message})` : '';
    return { ...unchanged, obstacle: `the fused kernel is beyond the limits of the analysis${detail}` };
  }
}

export function reread(original: Kernel, source: string, options: ReadOptions): Kernel {
  return analyseKernel(source, options, original.program.file);
}

function finished(items: readonly Item[]): readonly Item[] {
  const cut = separated(items, Domain.TOP);
  return worksIn(cut).length <= MAX_GROWTH * worksIn(items).length ? cut : items;
}
