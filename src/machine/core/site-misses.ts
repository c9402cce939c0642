import type { Site } from '../../trace/source.js';
import { CacheCounter, type LevelCounters } from '../cache/counters.js';

const OTHER = 'other';

/** One source's demand misses at each level, by the name of the instruction that caused them. */
export class SiteMisses {
  /** The last takes what no site does. */
  readonly names: readonly string[];
  /** By name, then level. */
  readonly misses: Float64Array;
  private readonly rowOfPc: ReadonlyMap<number, number>;

  constructor(
    sites: readonly Site[],
    private readonly levels: readonly LevelCounters[],
  ) {
    this.names = [...new Set(sites.map(({ name }) => name).filter((name) => name !== OTHER)), OTHER];
    this.rowOfPc = new Map(sites.map(({ pc, name }) => [pc, this.names.indexOf(name)]));
    this.misses = new Float64Array(this.names.length * levels.length);
  }

  /** Where the misses of this instruction are counted. */
  rowOf(pc: number): number {
    return (this.rowOfPc.get(pc) ?? this.names.length - 1) * this.levels.length;
  }

  /** Adds a core's misses so far to a row, `sign` times: -1 before an access and 1 after leave what it caused. */
  charge(row: number, core: number, sign: number): void {
    const { levels, misses } = this;
    const at = core * CacheCounter.Count;
    for (let level = 0; level < levels.length; level++) {
      const { values } = levels[level].byCore;
      misses[row + level] +=
        sign *
        (values[at + CacheCounter.LoadMisses] +
          values[at + CacheCounter.StoreMisses] +
          values[at + CacheCounter.FetchMisses]);
    }
  }
}
