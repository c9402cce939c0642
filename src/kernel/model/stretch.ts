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

/** Room for a stretch. Stretches come and go too fast to allocate each. */
export function roomFor(length: number): Stretch {
  const touches = (): Touches => ({ lines: new Int32Array(length), references: new Int32Array(length) });
  return { first: touches(), last: touches() };
}

/** A stretch of this length in the same memory. */
export function viewOf({ first, last }: Stretch, length: number): Stretch {
  const view = ({ lines, references }: Touches): Touches => ({
    lines: lines.subarray(0, length),
    references: references.subarray(0, length),
  });
  return { first: view(first), last: view(last) };
}

export function lengthOf(stretch: Stretch): number {
  return stretch.first.lines.length;
}

/** A copy that lasts. It takes over the memory of `disused` if that is of the same length. */
export function copyOf(stretch: Stretch, disused?: Stretch): Stretch {
  const target = disused && lengthOf(disused) === lengthOf(stretch) ? disused : roomFor(lengthOf(stretch));
  for (const end of ['first', 'last'] as const) {
    target[end].lines.set(stretch[end].lines);
    target[end].references.set(stretch[end].references);
  }
  return target;
}

/** The stretch with each line moved as its reference moves, in `room`. */
export function renamed(stretch: Stretch, lineShifts: Int32Array, room: Stretch): Stretch {
  const length = lengthOf(stretch);
  move(stretch.first, 0, length, room.first, 0, lineShifts, 1);
  move(stretch.last, 0, length, room.last, 0, lineShifts, 1);
  return viewOf(room, length);
}

/**
 * The stretch after `rounds` more rounds, each of which is the one before it moved by `lineShifts`. The stretch
 * must be whole rounds, the last of them in the steady state, in which it touched `fresh` lines for the first time.
 * `room` is as long as the largest cache.
 */
export function continued(
  { first, last }: Stretch,
  fresh: number,
  rounds: number,
  lineShifts: Int32Array,
  room: Stretch,
): Stretch {
  const known = first.lines.length;
  const length = Math.min(lengthOf(room), known + rounds * fresh);
  room.first.lines.set(first.lines);
  room.first.references.set(first.references);
  move(last, 0, known, room.last, length - known, lineShifts, rounds);
  // Each round brings in as many lines as it leaves behind for good, and the oldest are those left behind.
  for (let round = 1, filled = known; filled < length; round++, filled += fresh) {
    const count = Math.min(fresh, length - filled);
    move(first, known - fresh, count, room.first, filled, lineShifts, round);
    move(last, fresh - count, count, room.last, length - filled - count, lineShifts, rounds - round);
  }
  return viewOf(room, length);
}

function move(
  { lines, references }: Touches,
  from: number,
  count: number,
  { lines: targetLines, references: targetReferences }: Touches,
  to: number,
  lineShifts: Int32Array,
  times: number,
): void {
  for (let index = 0; index < count; index++) {
    const reference = references[from + index];
    targetLines[to + index] = lines[from + index] + Math.imul(times, lineShifts[reference]);
    targetReferences[to + index] = reference;
  }
}
