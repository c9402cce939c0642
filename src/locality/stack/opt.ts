import { COLD, DistanceHistogram } from './histogram.js';
import { MomentSet, NO_MOMENT } from './moments.js';

/** The lowest bit of a link: the reuse hits at the size being tried. */
const HITS = 1;
/** The link of an event that starts a reuse. It stays negative. */
const STARTS = -2;

/**
 * OPT stack distances, each rounded down to one of `sizes` (in lines, ascending) or to 0, so that the misses at
 * those sizes are exact. `lines` are numbers below `distinct`.
 */
export function optDistances(
  lines: Int32Array,
  distinct: number,
  sizes: readonly number[],
): DistanceHistogram {
  const histogram = new DistanceHistogram();
  const links = linksOf(lines, distinct);
  histogram.add(COLD, distinct);
  histogram.add(0, lines.length - distinct - links.length / 2);
  new Bisection(links, sizes, histogram).solve(0, links.length, 0, sizes.length);
  return histogram;
}

/**
 * Two events for each reuse that has other lines in between. The link of an end is twice the place of its start.
 * A reuse takes a slot from after its first access until before its second, so the start of one comes after
 * the end that the next access makes.
 */
function linksOf(lines: Int32Array, distinct: number): Int32Array {
  const final = new Int32Array(distinct);
  let changes = 0;
  for (let time = 0; time < lines.length; time++) {
    final[lines[time]] = time;
    if (time === 0 || lines[time] !== lines[time - 1]) changes++;
  }
  const links = new Int32Array(2 * (changes - distinct));
  const start = new Int32Array(distinct).fill(-1);
  for (let time = 1, event = 0; time < lines.length; time++) {
    const line = lines[time];
    const previous = lines[time - 1];
    if (line === previous) continue;
    if (start[line] >= 0) links[event++] = start[line] << 1;
    if (final[previous] === time - 1) continue;
    start[previous] = event;
    links[event++] = STARTS;
  }
  return links;
}

/**
 * OPT keeps a reuse if a slot is free all along it, taking reuses in the order of their ends (Belady, 1966). One
 * size parts them in two. Smaller sizes need only its hits. Larger ones need only its misses, in the room that
 * the hits leave. So each reuse is tried at a logarithmic number of sizes, whatever the trace.
 */
class Bisection {
  /** For the stretch after each event, the most slots taken by reuses that hit at every size in question. */
  private readonly taken: Int32Array;
  private readonly scratch: Int32Array;
  /** The events since which some slots have been free. `scratch` has how many. */
  private readonly freeSince = new MomentSet();

  constructor(
    private readonly links: Int32Array,
    private readonly sizes: readonly number[],
    private readonly histogram: DistanceHistogram,
  ) {
    this.taken = new Int32Array(links.length);
    this.scratch = new Int32Array(links.length);
    this.freeSince.makeRoom(links.length);
  }

  /** The reuses of these events miss at the sizes before `first`, and hit at those from `end` on. */
  solve(from: number, to: number, first: number, end: number): void {
    if (from === to) return;
    if (first === end) {
      this.histogram.add(first === 0 ? 0 : this.sizes[first - 1], (to - from) / 2);
      return;
    }
    const middle = this.middleOf(first, end);
    const hitEvents = 2 * this.markHits(from, to, this.sizes[middle]);
    if (end - first > 1) {
      this.renumber(from, to);
      this.partition(from, to);
    }
    this.solve(from, from + hitEvents, first, middle);
    this.solve(from + hitEvents, to, middle + 1, end);
  }

  /** By ratio, because short distances are the common ones. */
  private middleOf(first: number, end: number): number {
    const { sizes } = this;
    const wanted = Math.sqrt(sizes[first] * sizes[end - 1]);
    let low = first;
    for (let high = end - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (sizes[middle] < wanted) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Returns the number of hits. */
  private markHits(from: number, to: number, size: number): number {
    const { links, taken, freeSince, scratch: slots } = this;
    let hits = 0;
    let free = 0;
    let fullUntil = -1;
    for (let event = 0; event < to - from; event++) {
      const start = links[from + event] >> 1;
      if (start > fullUntil) {
        const since = freeSince.latestUpTo(start);
        if (since === NO_MOMENT) fullUntil = start;
        else {
          if (--slots[since] === 0) freeSince.delete(since);
          links[from + event] |= HITS;
          links[from + start] |= HITS;
          free--;
          hits++;
        }
      }
      // One slot is for the line being accessed.
      const room = size - 1 - taken[from + event];
      if (room > free) {
        slots[event] = room - free;
        freeSince.add(event);
        free = room;
      }
      while (free > room) {
        const since = freeSince.latestUpTo(event);
        const lost = Math.min(slots[since], free - room);
        free -= lost;
        slots[since] -= lost;
        if (slots[since] === 0) freeSince.delete(since);
      }
    }
    freeSince.clear(to - from);
    return hits;
  }

  /** Gives each link the place that it will have among the hits or the misses, and parts `taken` in that way. */
  private renumber(from: number, to: number): void {
    const { links, taken, scratch } = this;
    let hits = 0;
    let misses = 0;
    let held = 0;
    let mostForHit = 0;
    let mostForMiss = 0;
    for (let event = from; event < to; event++) {
      const link = links[event];
      const own = taken[event];
      const place = link & HITS ? hits++ : misses++;
      // A start keeps its new place, negated, until its end has read it.
      links[event] = ((link < 0 ? ~place : ~(links[from + (link >> 1)] >> 1)) << 1) | (link & HITS);
      if (link & HITS) {
        held += link < 0 ? 1 : -1;
        mostForHit = 0;
      } else mostForMiss = 0;
      mostForHit = Math.max(mostForHit, own);
      mostForMiss = Math.max(mostForMiss, own + held);
      if (hits > 0) taken[from + hits - 1] = mostForHit;
      if (misses > 0) scratch[misses - 1] = mostForMiss;
    }
    taken.set(scratch.subarray(0, misses), from + hits);
  }

  private partition(from: number, to: number): void {
    const { links, scratch } = this;
    let next = from;
    let misses = 0;
    for (let event = from; event < to; event++) {
      const link = links[event];
      // Both are written and one is kept, which spares a branch that cannot be predicted.
      links[next] = link & ~HITS;
      scratch[misses] = link;
      next += link & HITS;
      misses += ~link & HITS;
    }
    links.set(scratch.subarray(0, misses), next);
  }
}
