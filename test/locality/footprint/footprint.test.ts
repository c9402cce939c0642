import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { binOf, startOf } from '../../../src/locality/footprint/bins.js';
import { FootprintMeter } from '../../../src/locality/footprint/meter.js';
import { FootprintSampler } from '../../../src/locality/footprint/sampler.js';
import { Random } from '../../../src/machine/random.js';
import { range } from '../../support.js';
import { cycle, footprintOf, slowFootprint } from './support.js';

const uniform = (lines, length, seed = 1) => {
  const random = new Random(seed, 'test');
  return range(length).map(() => random.below(lines));
};

describe("the papers' examples", () => {
  test.each([
    ['abbb', 2, 4 / 3],
    ['xxyxxz', 3, 2],
    ['xxyxxz', 4, 7 / 3],
    ['wwwx', 2, 4 / 3],
    ['wwwwx', 2, 5 / 4],
    ['abccba', 3, 2.5],
    ['abcabc', 3, 3],
  ])('in %s, windows of %i hold %f lines', (trace, window, lines) => {
    expect(footprintOf(trace).at(window)).toBe(lines);
  });

  test('abbc fills one line in one access', () => {
    expect(footprintOf('abbc').fillTime(1)).toBe(1);
  });

  test('the two conversions of xxyxxz give a third and a half', () => {
    expect(footprintOf('xxyxxz').missRate(2)).toBeCloseTo(1 / 3, 12);
    expect(footprintOf('xxyxxz').reuseTimeMissRate(2)).toBe(0.5);
  });

  test('wwwx and wwwwx are predicted to miss a third and a quarter of the time', () => {
    expect(footprintOf('wwwx').missRate(1)).toBeCloseTo(1 / 3, 12);
    expect(footprintOf('wwwwx').missRate(1)).toBe(1 / 4);
  });

  test('xyz repeated gives the table of section 2.5, but for its three first touches', () => {
    const footprint = footprintOf('xyz'.repeat(1000));
    const column = (metric) => [1, 2, 3, 4].map((each) => footprint[metric](each));
    expect(column('at')).toEqual([1, 2, 3, 3]);
    expect(column('fillTime')).toEqual([1, 2, 3, Infinity]);
    expect(column('interMissTime')).toEqual([1, 1, 1000, 1000]);
    expect(column('missRate')).toEqual([1, 1, 0.001, 0.001]);
    expect(column('reuseTimeMissRate')).toEqual([1, 1, 0.001, 0.001]);
  });
});

describe('against the definition', () => {
  const traces = fc.array(fc.nat(11), { minLength: 1, maxLength: 60, size: 'max' });

  test('every window of a short trace, however it is cut into batches', () => {
    const property = fc.property(traces, fc.integer({ min: 1, max: 70 }), (trace, piece) => {
      const footprint = footprintOf(trace, piece);
      const windows = range(trace.length).map((at) => at + 1);
      expect(windows.map((window) => footprint.at(window))).toEqual(
        windows.map((window) => slowFootprint(trace, window)),
      );
    });
    fc.assert(property, { seed: 7, numRuns: 80 });
  });

  test('long windows are exact at the start of a bin, and between their neighbours within one', () => {
    const trace = [...uniform(900, 1500), ...cycle(700, 1503)];
    const footprint = footprintOf(trace);
    for (const window of [512, 700, 1028, 2048, 3000, 3003]) {
      expect(footprint.at(window)).toBe(slowFootprint(trace, window));
    }
    for (const window of [701, 2051])
      expect(footprint.at(window)).toBeCloseTo(slowFootprint(trace, window), 1);
  });

  test('the fill time inverts the footprint, and the reuse-time conversion counts long reuses', () => {
    const property = fc.property(traces, (trace) => {
      const footprint = footprintOf(trace);
      const reuseFootprints = trace.map((line, at) => {
        const previous = trace.slice(0, at).lastIndexOf(line);
        return previous < 0 ? Infinity : slowFootprint(trace, at - previous);
      });
      for (let lines = 1; lines <= new Set(trace).size; lines++) {
        expect(footprint.at(footprint.fillTime(lines))).toBeCloseTo(lines, 9);
        const misses = reuseFootprints.filter((each) => each > lines).length;
        expect(footprint.reuseTimeMissRate(lines)).toBe(misses / trace.length);
      }
    });
    fc.assert(property, { seed: 8, numRuns: 60 });
  });
});

test('uniform accesses to m lines miss 1 - c/m of the time', () => {
  const footprint = footprintOf(uniform(2000, 200_000));
  for (const lines of [100, 1000, 1800]) {
    expect(footprint.missRate(lines)).toBeCloseTo(1 - lines / 2000, 2);
    expect(1 / footprint.interMissTime(lines)).toBeCloseTo(1 - lines / 2000, 2);
    expect(footprint.reuseTimeMissRate(lines)).toBeCloseTo(1 - lines / 2000, 1.7);
  }
});

test('bins tile the whole numbers up to 2^53', () => {
  const broken = range(binOf(2 ** 53 - 1)).filter(
    (bin) => binOf(startOf(bin)) !== bin || binOf(startOf(bin + 1) - 1) !== bin,
  );
  expect(broken).toEqual([]);
});

test('a reuse time past 2^32 keeps its length', () => {
  const meter = new FootprintMeter();
  meter.add(Int32Array.of(0), 1, 1);
  meter.accesses += 2 ** 33;
  meter.add(Int32Array.of(0), 1, 1);
  expect(meter.footprint().reuseTimes).toEqual([2 ** 33 + 1]);
});

describe('sampling', () => {
  function sampled(trace, sampling, piece = 10_000) {
    const sampler = new FootprintSampler(sampling);
    for (let at = 0; at < trace.length; at += piece) {
      const low = Int32Array.from(trace.slice(at, at + piece));
      sampler.add(low, new Int32Array(low.length), low.length);
    }
    return sampler.footprint();
  }

  test('a program with less data than a sample is measured whole', () => {
    const trace = uniform(300, 5000);
    const [part, whole] = [sampled(trace, { rate: 0.1, largest: 256 }), footprintOf(trace)];
    expect([part.samples, part.sampledAccesses]).toEqual([1, 5000]);
    for (const lines of [1, 100, 256]) {
      expect(part.missRate(lines)).toBeCloseTo(whole.missRate(lines), 12);
      expect(part.fillTime(lines)).toBeCloseTo(whole.fillTime(lines), 8);
    }
  });

  test('a tenth of uniform accesses gives their miss ratio and fill time', () => {
    const footprint = sampled(uniform(8192, 600_000), { rate: 0.1, largest: 2048 });
    expect(footprint.sampledAccesses / 600_000).toBeCloseTo(0.1, 1.5);
    expect(footprint.missRate(2048)).toBeCloseTo(0.75, 1.7);
    expect(footprint.fillTime(2048) / (-8192 * Math.log(0.75))).toBeCloseTo(1, 1.7);
    expect(() => footprint.missRate(4096)).toThrow('too short');
  });

  test('phases count by their length, however the trace is cut into batches', () => {
    const stream = range(300_000);
    const trace = [...stream, ...range(900_000).map((at) => 300_000 + (at >> 2))];
    const footprint = sampled(trace, { rate: 0.25, largest: 1024 });
    expect(footprint.missRate(1024)).toBeCloseTo(0.25 * 1 + 0.75 * 0.25, 1.5);
    expect(sampled(trace, { rate: 0.25, largest: 1024 }, 777).missRate(1024)).toBe(footprint.missRate(1024));
  });
});
