import { pcOf, REGION_BYTES, roundUp } from '../keys.js';
import type { Emitter } from '../threads/emitter.js';

// The keys are the numbers below `elements`, so that what a load would return is known without storing any.

/** Emits the loads of one search, and returns the position of the key. */
export type Search = (out: Emitter, key: number) => number;

export function binarySearch(elements: number, element: number): Search {
  return (out, key) => bisect(out, REGION_BYTES, element, 0, elements, key);
}

/**
 * A B+-tree with one block for each node, laid out level by level without pointers. Entry i of a level holds the
 * least key below it, and the leaves are the sorted array.
 */
export function treeSearch(elements: number, element: number, block: number): Search {
  const fanOut = block / element;
  const levels: { start: number; entries: number; keysEach: number }[] = [];
  for (
    let start = REGION_BYTES, keysEach = 1;
    levels.length === 0 || keysEach < elements;
    keysEach *= fanOut
  ) {
    const entries = Math.ceil(elements / keysEach);
    levels.unshift({ start, entries, keysEach });
    start += roundUp(entries * element, block);
  }
  return (out, key) => {
    let entry = 0;
    for (const { start, entries, keysEach } of levels) {
      const first = entry * fanOut;
      entry = bisect(
        out,
        start,
        element,
        first,
        Math.min(entries, first + fanOut),
        Math.floor(key / keysEach),
      );
    }
    return entry;
  };
}

/** Looks for entry `wanted` between `first` and `end`. Each load waits for the one before. */
function bisect(
  out: Emitter,
  start: number,
  element: number,
  first: number,
  end: number,
  wanted: number,
): number {
  for (let low = first, high = end; ; ) {
    const middle = Math.floor((low + high) / 2);
    out.load(start + middle * element, pcOf(0), 1);
    if (middle === wanted) return middle;
    if (middle < wanted) low = middle + 1;
    else high = middle;
  }
}
