import seedrandom from 'seedrandom';
import { sourceFromText } from '../../src/trace/memory-source.js';
import { range } from '../support.js';

/** A workload from text traces, one program each; a list is one program with a file for each thread. */
export const programs = (...texts) =>
  texts.map((text) => ({ sources: [text].flat().map((each) => sourceFromText(each)) }));

/** Random line numbers with a mixture of scans, near reuses and far ones. */
export function mixedLines(seed, length, distinct) {
  const random = seedrandom(String(seed));
  let line = 0;
  return range(length).map(() => {
    const choice = random();
    if (choice < 0.4) line = (line + 1) % distinct;
    else if (choice < 0.9) line = Math.floor(distinct * random() ** 2);
    return line;
  });
}

/** Reuse distances from a list in order of recency; -1 for a first use. */
export function slowDistances(lines) {
  const stack = [];
  return lines.map((line) => {
    const distance = stack.indexOf(line);
    if (distance >= 0) stack.splice(distance, 1);
    stack.unshift(line);
    return distance;
  });
}

/** Letters or any other names as numbers from 0, in the order of their first use. */
export function numbersOf(names) {
  const distinct = [...new Set(names)];
  return [...names].map((name) => distinct.indexOf(name));
}
