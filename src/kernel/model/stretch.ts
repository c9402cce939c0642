/** Lines, each with a reference that touched it. */
export interface Touches {
  readonly lines: Int32Array;
  readonly references: Int32Array;
}

/**
 * All that a stretch of accesses has to do with what comes before and after it, for caches of up to C lines.
 * Every access but those in `first` hits or misses whatever the cache held before.
 */
export interface Stretch {
  /** The first C distinct lines, or all if there are fewer, in order, with the references that came first. */
  readonly first: Touches;
  /** Equally many, the last distinct lines, in the order of their last touches. */
  readonly last: Touches;
}

/** The stretch with each line moved as its reference moves. */
export function renamed({ first, last }: Stretch, lineShifts: Float64Array): Stretch {
  const rename = (touches: Touches): Touches => {
    const moved = allocate(touches.lines.length);
    copy(touches, 0, touches.lines.length, moved, 0, lineShifts, 1);
    return moved;
  };
  return { first: rename(first), last: rename(last) };
}

/**
 * The stretch after `rounds` more rounds, each of which is the one before it moved by `lineShifts`. The stretch
 * must be whole rounds, the last of them in the steady state, in which it touched `fresh` lines for the first time.
 */
export function continued(
  { first, last }: Stretch,
  fresh: number,
  rounds: number,
  lineShifts: Float64Array,
  capacity: number,
): Stretch {
  const known = first.lines.length;
  const length = Math.min(capacity, known + rounds * fresh);
  const longer = { first: allocate(length), last: allocate(length) };
  copy(first, 0, known, longer.first, 0, lineShifts, 0);
  copy(last, 0, known, longer.last, length - known, lineShifts, rounds);
  // Each round brings in as many lines as it leaves behind for good, and the oldest are those left behind.
  for (let round = 1, filled = known; filled < length; round++, filled += fresh) {
    const count = Math.min(fresh, length - filled);
    copy(first, known - fresh, count, longer.first, filled, lineShifts, round);
    copy(last, fresh - count, count, longer.last, length - filled - count, lineShifts, rounds - round);
  }
  return longer;
}

function allocate(length: number): Touches {
  return { lines: new Int32Array(length), references: new Int32Array(length) };
}

function copy(
  { lines, references }: Touches,
  from: number,
  count: number,
  target: Touches,
  to: number,
  lineShifts: Float64Array,
  times: number,
): void {
  for (let index = 0; index < count; index++) {
    const reference = references[from + index];
    target.lines[to + index] = lines[from + index] + times * lineShifts[reference];
    target.references[to + index] = reference;
  }
}
