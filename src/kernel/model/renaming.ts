import type { Program } from '../program.js';
import { type Box, boxOf, overlap } from './box.js';
import type { Drift, Move } from './drift.js';
import type { Region } from './region.js';

/**
 * A drift over some iterations, seen as giving each line a new name. A fully associative cache cannot tell a
 * sequence of lines from its image, provided that the renaming is one to one.
 */
export class Renaming {
  /** How many lines each reference moves, by its id. */
  readonly lineShifts: Int32Array;
  /** References that move alike in one array. */
  private readonly groups: Move[][];
  private readonly periods: number;

  /** `iterations` is a multiple of the drift's line period, and may be negative. */
  constructor(
    private readonly program: Program,
    drift: Drift,
    readonly iterations: number,
  ) {
    this.periods = iterations / drift.period;
    this.lineShifts = new Int32Array(program.references.length);
    const groups = new Map<string, Move[]>();
    for (const move of drift.moves) {
      const { id, array } = move.access.reference;
      this.lineShifts[id] = (move.bytes * this.periods) / program.lineBytes;
      const key = `${array} ${move.subscripts}`;
      const group = groups.get(key);
      if (group) group.push(move);
      else groups.set(key, [move]);
    }
    this.groups = [...groups.values()];
  }

  /** True if references that move differently are sure to share no line in the region. */
  isOneToOne(region: Region): boolean {
    const boxes: Box[][] = [];
    const boxesOf = (index: number): Box[] => {
      boxes[index] ??= this.groups[index].map((move) => boxOf(this.program, move.access, region));
      return boxes[index];
    };
    const arrays = this.groups.map(([move]) => move.access.reference.array);
    for (let first = 0; first < arrays.length; first++) {
      for (let second = 0; second < first; second++) {
        if (arrays[first] !== arrays[second]) continue;
        if (boxesOf(first).some((a) => boxesOf(second).some((b) => overlap(a, b)))) return false;
      }
    }
    return true;
  }

  /**
   * Given one round of `iterations` iterations: a line that is touched again is touched again at most this many
   * rounds later. At least 1.
   */
  reach(round: Region): number {
    let reach = 1;
    for (const group of this.groups) {
      const shifts = group[0].subscripts.map((shift) => shift * this.periods);
      if (shifts.every((shift) => shift === 0)) continue;
      const { elementBytes } = this.program.arrays[group[0].access.reference.array];
      shifts[shifts.length - 1] = (shifts[shifts.length - 1] * elementBytes) / this.program.lineBytes;
      const boxes = group.map((move) => boxOf(this.program, move.access, round));
      const roundsToLeave = shifts.map((shift, dimension) => {
        if (shift === 0) return Infinity;
        const low = boxes.reduce((least, box) => Math.min(least, box.low[dimension]), Infinity);
        const high = boxes.reduce((most, box) => Math.max(most, box.high[dimension]), -Infinity);
        return Math.floor((high - low) / Math.abs(shift));
      });
      reach = Math.max(reach, Math.min(...roundsToLeave));
    }
    return reach;
  }
}
