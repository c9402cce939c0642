import { formatNumber, formatSize } from '../../support/units.js';
import { splitKernelArgument } from '../argument.js';
import type { Kernel } from '../kernel.js';
import { analyseKernel, type ReadOptions, readKernelText } from '../read.js';
import { affinityGroups } from './affinity.js';
import { MAX_CELLS, MAX_OPERANDS } from './operations.js';
import { type Candidates, rankValues, totalMisses } from './rank.js';
import { regroup } from './regroup.js';
import type { ArrayGroup, KernelOptimization, KernelTraffic, LoopPair } from './result.js';
import { reuseDrivenTraffic } from './reuse-driven.js';
import { MAX_ENUMERATED, trafficOf } from './traffic.js';
import { type FusedKernel, fuseKernel, reread } from './transform.js';
import { type Item, treeOf } from './tree.js';

export interface OptimizeOptions extends ReadOptions {
  /** Of fully associative LRU caches, in bytes. */
  readonly sizes: readonly number[];
  /** Values to try for macros. The best combination is the one that is optimized. */
  readonly rank?: Candidates;
  readonly only?: 'fusion' | 'regrouping';
}

interface Version {
  readonly kernel: Kernel;
  readonly traffic: KernelTraffic;
}

/**
 * Fuses the loops of the kernel in a C file, then regroups its arrays. A step that would move more bytes, summed
 * over the cache sizes, is left out. No file is written. Bad input rejects with an InputError.
 */
export async function optimizeKernel(input: string, options: OptimizeOptions): Promise<KernelOptimization> {
  const { path, defines } = splitKernelArgument(input, options.defines);
  return { ...optimizeText(await readKernelText(path), path, { ...options, defines }), input };
}

export function optimizeText(text: string, file: string, given: OptimizeOptions): KernelOptimization {
  const { sizes, only } = given;
  const ranking = rankValues(text, file, given, given.rank ?? {}, sizes);
  const options = { ...given, defines: { ...given.defines, ...ranking[0]?.define } };
  const measured = (kernel: Kernel): Version => ({ kernel, traffic: trafficOf(kernel.program, sizes) });
  const original = measured(analyseKernel(text, options, file));
  const warnings: string[] = [];

  const fused = only === 'regrouping' ? undefined : bestFusion(original, options, measured);
  if (fused?.obstacle) warnings.push(`nothing is fused: ${fused.obstacle}`);
  let best: Version = fused ?? original;

  let groups: ArrayGroup[] = [];
  if (only !== 'fusion') {
    const tree = fused?.items ?? treeOf(original.kernel);
    ({ groups, best } = regrouped(original.kernel, tree, best, (source) =>
      measured(reread(original.kernel, source, options)),
    ));
  }

  const reuseDriven = reuseDrivenTraffic(original.kernel, original.traffic.accesses, sizes);
  if (!reuseDriven) {
    const limits = `${formatNumber(MAX_OPERANDS)} operands in ${formatNumber(MAX_CELLS)} elements`;
    warnings.push(`reuse-driven execution takes up to ${limits}; try smaller sizes with -D`);
  }
  if (reuseDriven && lossOf(best.traffic, reuseDriven)) {
    warnings.push(
      'reuse-driven execution is greedy, and here does worse than the loops: it shows no room for more fusion',
    );
  }
  if ([original, best].some(({ traffic }) => !hasWrites(traffic))) {
    const limits = `${formatNumber(MAX_ENUMERATED.accesses)} accesses to ${formatSize(MAX_ENUMERATED.bytes)} of arrays`;
    warnings.push(`write-backs are counted for up to ${limits}`);
  }
  if (text.includes('\uFFFD'))
    warnings.push('the file has bytes that are not UTF-8, which the new C does not keep');
  return {
    version: 1,
    input: file,
    line: original.kernel.program.lineBytes,
    ranking,
    fusions: fused?.fusions ?? [],
    declined: fused?.declined ?? [],
    groups,
    before: original.traffic,
    after: best.traffic,
    reuseDriven,
    warnings,
    source: best.kernel.unit.list.source.text,
  };
}

/** Fusing inner loops too can overflow a cache that the outer fusion alone would fit, so each depth is tried. */
function bestFusion(
  original: Version,
  options: ReadOptions,
  measured: (kernel: Kernel) => Version,
): FusedKernel & Version {
  const fuse = (levels: number): FusedKernel & Version => {
    const fused = fuseKernel(original.kernel, options, levels);
    return { ...fused, ...(fused.fusions.length > 0 ? measured(fused.kernel) : original) };
  };
  const full = fuse(Infinity);
  let best = full;
  for (let fewer = full; fewer.fusions.length > 0; ) {
    fewer = fuse(fewer.deepest);
    if (lossOf(fewer.traffic, best.traffic)) best = fewer;
  }
  const reason = `fusion is legal, but ${lossOf(best.traffic, full.traffic)}`;
  const keyOf = ({ first, second }: LoopPair): string => `${first} ${second}`;
  const made = new Set(best.fusions.map(keyOf));
  const dropped = full.fusions.filter((fusion) => !made.has(keyOf(fusion)));
  return {
    ...best,
    declined: [...full.declined, ...dropped.map(({ first, second }) => ({ first, second, reason }))],
  };
}

/** An array that is only read is written back with the others of its group. If that costs, such arrays stay apart. */
function regrouped(
  original: Kernel,
  tree: readonly Item[],
  start: Version,
  measure: (source: string) => Version,
): { groups: ArrayGroup[]; best: Version } {
  const [affine, alike] = [false, true].map((byWrites) => affinityGroups(original, tree, byWrites));
  const mixesWrites = JSON.stringify(affine) !== JSON.stringify(alike);
  const attempt = (
    candidates: string[][],
    isMixed: boolean,
  ): { groups: ArrayGroup[]; best: Version; isLoss?: true } => {
    // The reasons name lines of the original.
    const possible = regroup(original, candidates).groups;
    const wanted = possible.filter(({ name }) => name).map(({ arrays }) => arrays);
    if (wanted.length === 0) return { groups: possible, best: start };
    const { source, groups: made } = regroup(start.kernel, wanted);
    const groups = possible.map((group) => made.find(({ arrays }) => arrays === group.arrays) ?? group);
    const best = measure(source);
    const isBlind =
      isMixed && !hasWrites(best.traffic) && totalMisses(best.traffic) > 0.99 * totalMisses(start.traffic);
    const loss =
      lossOf(start.traffic, best.traffic) ??
      (isBlind ? 'it saves no misses, and may add write-backs' : undefined);
    if (!loss) return { groups, best };
    return {
      groups: groups.map(({ arrays, reason }) => ({ arrays, reason: reason ?? loss })),
      best: start,
      isLoss: true,
    };
  };
  const first = attempt(affine, mixesWrites);
  if (!first.isLoss || !mixesWrites) return first;
  const { groups, best } = attempt(alike, false);
  const wider = first.groups.filter(
    ({ arrays }) => !groups.some((group) => `${group.arrays}` === `${arrays}`),
  );
  return { groups: [...wider, ...groups], best };
}

function hasWrites({ rows }: KernelTraffic): boolean {
  return rows.every(({ bytesWritten }) => bytesWritten !== null);
}

/** In words, if the traffic rises by more than the few lines at the edges of arrays can explain. */
function lossOf(before: KernelTraffic, after: KernelTraffic): string | undefined {
  const withWrites = hasWrites(before) && hasWrites(after);
  const [old, changed] = [before, after].map(({ rows }) =>
    rows.reduce(
      (sum, { bytesRead, bytesWritten }) => sum + bytesRead + (withWrites ? (bytesWritten ?? 0) : 0),
      0,
    ),
  );
  return changed > 1.001 * old
    ? `it would raise the traffic by ${formatNumber(100 * (changed / old - 1), 1)}%`
    : undefined;
}
