import type { Footprint } from '../footprint/footprint.js';
import { FootprintMeter } from '../footprint/meter.js';
import { FootprintSampler, type Sampling } from '../footprint/sampler.js';
import { withRoom } from '../lines/arrays.js';
import type { LineReader } from '../lines/reader.js';
import type { Findings, Meter } from './meters.js';
import { fineSizes, sizesThrough } from './sizes.js';

/** Fewer samples than this can miss a program's phases. */
const LEAST_SAMPLES = 20;

export function footprintMeter(reader: LineReader): Meter {
  const meter = new FootprintMeter();
  return {
    add: ({ lines, length }) => meter.add(lines, length, reader.lines.count),
    finish() {
      const footprint = meter.footprint();
      const method = 'estimated from the average footprint';
      return findingsOf(footprint, method, (lines) => footprint.reuseTimeMissRate(lines));
    },
  };
}

/** `byNumber` is for lines that their addresses alone do not tell apart. */
export function sampledFootprintMeter(sampling: Sampling, byNumber: boolean): Meter {
  const sampler = new FootprintSampler(sampling);
  let zeros = new Int32Array(0);
  return {
    add({ lines, low, high, length }) {
      zeros = withRoom(zeros, length);
      sampler.add(byNumber ? lines : low, byNumber ? zeros : high, length);
    },
    finish() {
      const footprint = sampler.footprint();
      const { samples, sampledAccesses, accesses } = footprint;
      const share = Number(((100 * sampledAccesses) / accesses).toPrecision(3));
      const taken = `${samples} sample${samples === 1 ? '' : 's'}`;
      const method = `estimated from the footprint of ${taken}, ${share}% of the accesses`;
      const findings = findingsOf(footprint, method, (lines) =>
        lines > sampling.largest ? undefined : footprint.missRate(lines),
      );
      if (samples >= LEAST_SAMPLES || sampledAccesses === accesses) return findings;
      const warning = `the footprint rests on ${taken}, so its figures are rough; sample more, or ask for smaller sizes`;
      return { ...findings, warnings: [warning] };
    },
  };
}

function findingsOf(
  footprint: Footprint,
  method: string,
  missRateAt: (lines: number) => number | undefined,
): Findings {
  const longest = Math.min(footprint.accesses, footprint.windows[footprint.windows.length - 1]);
  const windows = sizesThrough(fineSizes, longest).map((window) => Math.min(window, longest));
  return {
    curves: [
      {
        policy: 'footprint',
        method,
        at(lines) {
          const missRate = missRateAt(lines);
          if (missRate === undefined) return undefined;
          const fillTime = footprint.fillTime(lines);
          return {
            misses: missRate * footprint.accesses,
            fillTime: Number.isFinite(fillTime) ? fillTime : null,
            interMissTime: footprint.interMissTime(lines),
          };
        },
      },
    ],
    details: { footprint: windows.map((window) => ({ window, lines: footprint.at(window) })) },
  };
}
