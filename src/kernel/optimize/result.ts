/** What `kernel optimize` did to a kernel, and what came of it. */
export interface KernelOptimization {
  readonly version: 1;
  readonly input: string;
  readonly line: number;
  /** Best first. All that follows is for the best. Empty if nothing was ranked. */
  readonly ranking: readonly RankedValues[];
  readonly fusions: readonly Fusion[];
  readonly declined: readonly DeclinedFusion[];
  readonly groups: readonly ArrayGroup[];
  readonly before: KernelTraffic;
  /** Of `source`. */
  readonly after: KernelTraffic;
  /** Of reuse-driven execution; null if the kernel is too long for it. */
  readonly reuseDriven: KernelTraffic | null;
  /** Why a step was left out as a whole, or a figure is missing. */
  readonly warnings: readonly string[];
  /** The whole transformed file. */
  readonly source: string;
}

export interface KernelTraffic {
  readonly accesses: number;
  /** One for each cache size, in the order asked for. */
  readonly rows: readonly TrafficRow[];
}

export interface TrafficRow {
  readonly size: number;
  readonly misses: number;
  readonly missRate: number;
  readonly bytesRead: number;
  /** By evictions; nothing is flushed at the end. Null if the kernel is too long to count them. */
  readonly bytesWritten: number | null;
}

export interface RankedValues {
  readonly define: Readonly<Record<string, string | number>>;
  readonly accesses: number;
  readonly rows: readonly Pick<TrafficRow, 'size' | 'misses' | 'missRate'>[];
}

/** Loops are named by their lines in the original; one that was fused before has several. */
export interface LoopPair {
  readonly first: readonly number[];
  readonly second: readonly number[];
}

export interface Fusion extends LoopPair {
  /** Iteration i of the second loop runs with iteration i + alignment of the first. */
  readonly alignment: number;
  /** The arrays whose reuse it shortens. */
  readonly arrays: readonly string[];
  /** What it took besides: embedding, peeling or interchange, in words. */
  readonly steps: readonly string[];
}

export interface DeclinedFusion extends LoopPair {
  readonly reason: string;
  /** Where that is the reason. */
  readonly dependence?: Dependence;
}

export interface Dependence {
  /** Write then read; read then write; two writes; or a call that may do anything. */
  readonly kind: 'flow' | 'anti' | 'output' | 'call';
  /** The array, the scalar or the function. */
  readonly name: string;
  readonly from: { readonly sourceLine: number; readonly text: string };
  readonly to: { readonly sourceLine: number; readonly text: string };
}

export interface ArrayGroup {
  readonly arrays: readonly string[];
  /** The array of structs that holds them in `source`. Absent if they stay apart, for the `reason` given. */
  readonly name?: string;
  readonly reason?: string;
}
