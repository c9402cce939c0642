import { Head, Op } from '../../trace/batch.js';
import { modelKernel } from '../model/model.js';
import type { Program } from '../program.js';
import { planOf } from '../workload/plan.js';
import { Walker } from '../workload/walker.js';
import type { KernelTraffic } from './result.js';
import { WriteBackCache } from './write-back-cache.js';

/** Write-backs take a visit to every access, so they are counted only up to these. */
export const MAX_ENUMERATED = { accesses: 100e6, bytes: 2 ** 30 };

export function footprintOf({ arrays }: Program): number {
  return arrays.reduce((sum, { bytes }) => sum + bytes, 0);
}

/** Misses come from the model. */
export function trafficOf(program: Program, sizes: readonly number[]): KernelTraffic {
  const { accesses, rows } = modelKernel(program, sizes);
  const isCounted = accesses <= MAX_ENUMERATED.accesses && footprintOf(program) <= MAX_ENUMERATED.bytes;
  return {
    accesses,
    rows: rows.map(({ size, misses, missRate }) => {
      const bytesRead = misses * program.lineBytes;
      const bytesWritten = bytesRead <= size ? 0 : isCounted ? writtenBack(program, size) : null;
      return { size, misses, missRate, bytesRead, bytesWritten };
    }),
  };
}

function writtenBack(program: Program, size: number): number {
  const { lineBytes } = program;
  const shift = Math.log2(lineBytes) | 0;
  const cache = new WriteBackCache(size, footprintOf(program) / lineBytes, lineBytes);
  const walker = new Walker(program, planOf(program, false));
  for (let batch = walker.next(); batch; batch = walker.next()) {
    const { heads, low, length } = batch;
    for (let index = 0; index < length; index++) {
      cache.touch(low[index] >> shift, (heads[index] & Head.OpMask) === Op.Store ? 1 : 0);
    }
  }
  return cache.bytesWritten;
}
