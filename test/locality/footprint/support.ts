import { FootprintMeter } from '../../../src/locality/footprint/meter.js';

/** Of a string of letters or a list of any values, fed in pieces. */
export function footprintOf(trace, piece = 1000) {
  const numbers = new Map();
  const lines = Int32Array.from([...trace], (line) => {
    if (!numbers.has(line)) numbers.set(line, numbers.size);
    return numbers.get(line);
  });
  const meter = new FootprintMeter();
  for (let at = 0; at < lines.length; at += piece) {
    const part = lines.subarray(at, at + piece);
    meter.add(part, part.length, numbers.size);
  }
  return meter.footprint();
}

/** The definition: every window, one at a time. */
export function slowFootprint(trace, window) {
  let total = 0;
  for (let at = 0; at + window <= trace.length; at++) total += new Set(trace.slice(at, at + window)).size;
  return total / (trace.length - window + 1);
}

export const cycle = (lines, length) => Array.from({ length }, (_, at) => at % lines);
