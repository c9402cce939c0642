import type { Drift, Drifts } from './drift.js';
import type { Nest } from './plan.js';
import { Region } from './region.js';

/** Consecutive iterations of a loop. */
export interface Span {
  readonly nest: Nest;
  /** The counter's value in the first. */
  readonly start: number;
  readonly count: number;
}

export function partOf({ nest, start, count }: Span, skipped: number, length = count - skipped): Span {
  return { nest, start: start + skipped * nest.loop.step, count: length };
}

export function regionOf({ nest, start, count }: Span, counters: Float64Array): Region {
  return new Region(nest, counters, start, start + (count - 1) * nest.loop.step);
}

/**
 * Cuts a span into parts, in order. A part comes with a proof if `prove` gave one for it: those are as long as
 * bisection finds, and at least `shortest`. A failure passes over a round, and each further one twice as much.
 */
export function forEachPart<Proof>(
  span: Span,
  round: number,
  shortest: number,
  prove: (part: Span) => Proof | undefined,
  visit: (part: Span, proof: Proof | undefined) => void,
): void {
  let passOver = round;
  let visited = 0;
  for (let done = 0; done < span.count; ) {
    const left = span.count - done;
    let length = left;
    let proof = left < shortest ? undefined : prove(partOf(span, done));
    if (proof === undefined && left > shortest) {
      proof = prove(partOf(span, done, shortest));
      length = proof === undefined ? Math.min(passOver, left) : shortest;
      for (let tooLong = left; proof !== undefined && tooLong - length > 1; ) {
        const middle = Math.floor((length + tooLong) / 2);
        const longer = prove(partOf(span, done, middle));
        if (longer === undefined) tooLong = middle;
        else [length, proof] = [middle, longer];
      }
    }
    passOver = proof === undefined ? 2 * passOver : round;
    if (proof !== undefined) {
      if (visited < done) visit(partOf(span, visited, done - visited), undefined);
      visit(partOf(span, done, length), proof);
      visited = done + length;
    }
    done += length;
  }
  if (visited < span.count) visit(partOf(span, visited), undefined);
}

/** Cuts a span where the shape of its iterations changes, as at a partial tile. */
export function forEachShape(
  span: Span,
  drifts: Drifts,
  counters: Float64Array,
  visit: (part: Span, drift: Drift | undefined) => void,
): void {
  if (drifts.isHopeless(span.nest)) visit(span, undefined);
  else forEachPart(span, 1, 2, (part) => drifts.ofBody(regionOf(part, counters)), visit);
}
