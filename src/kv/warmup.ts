import { InputError } from '../support/errors.js';
import { counted, formatNumber } from '../support/units.js';
import type { RequestSource } from './requests.js';
import { firstRequests } from './sources.js';

/** How many requests are served before the counting starts. */
export function uncounted({ prefill = 0 }: RequestSource, warmup = 0): number {
  return prefill + warmup;
}

/** As in an experiment, the limit is measured after the warm-up. */
export function withLimit(
  source: RequestSource,
  { warmup, limit }: { readonly warmup?: number; readonly limit?: number },
): RequestSource {
  return limit === undefined ? source : firstRequests(source, uncounted(source, warmup) + limit);
}

/** Refuses a source that ended, after `served` requests, with none counted. */
export function checkOutlastsWarmup(
  { name, prefill = 0 }: RequestSource,
  served: number,
  warmup: number,
): void {
  if (served - prefill > warmup) return;
  throw new InputError(
    `${name}: found ${counted(served - prefill, 'request')}, expected more than the warm-up of ${formatNumber(warmup)}`,
  );
}
