// docs/kv-generate.md says which figures are the paper's, which are calibrated and which are assumed.
import { ETC_GAPS, ETC_KEY_CURVE, ETC_SMALL_VALUES, ETC_VALUE_CURVE } from './etc-fits.js';
import type { PoolName } from './limits.js';
import type { Pool } from './workload.js';

const ETC: Pool = {
  keys: 10_000,
  clients: 256,
  ttl: 0,
  mix: { get: 30, set: 1, delete: 8 },
  popular: { keys: 0.05, gets: 0.45, sets: 0.15, skew: 1 },
  recent: { age: 0.08, decay: 1, skew: 1.1 },
  absent: { gets: 0.092 },
  invalidation: { deletes: 0.022, misses: 2 },
  keySize: { table: {}, ...ETC_KEY_CURVE },
  valueSize: { table: ETC_SMALL_VALUES, ...ETC_VALUE_CURVE },
  gaps: ETC_GAPS,
};

const NO_INVALIDATION = { ...ETC.invalidation, deletes: 0 };

/** The paper gives the other pools' value sizes only as modes, and says that 90% of their bytes are in values under 500. */
const SMALL_VALUE_CURVE = { ...ETC_VALUE_CURVE, min: 1, max: 499 };

export const POOLS: Readonly<Record<PoolName, Pool>> = {
  etc: ETC,
  usr: {
    ...ETC,
    mix: { get: 998, set: 2, delete: 0 },
    absent: { gets: 0.018 },
    invalidation: NO_INVALIDATION,
    keySize: { table: { 16: 0.5, 21: 0.5 } },
    valueSize: { table: { 2: 1 } },
  },
  app: {
    ...ETC,
    mix: { get: 84, set: 4, delete: 12 },
    absent: { gets: 0.057 },
    invalidation: { ...ETC.invalidation, deletes: 0.04 },
    keySize: { table: { 31: 0.9 }, ...ETC_KEY_CURVE },
    valueSize: { table: { 270: 0.3 }, ...SMALL_VALUE_CURVE },
  },
  var: {
    ...ETC,
    mix: { get: 1, set: 3, delete: 0 },
    popular: { ...ETC.popular, gets: 0.2, sets: 0.6 },
    recent: { ...ETC.recent, skew: 0.9 },
    absent: { gets: 0.063 },
    invalidation: NO_INVALIDATION,
    valueSize: { table: {}, ...SMALL_VALUE_CURVE },
  },
  sys: {
    ...ETC,
    mix: { get: 30, set: 1, delete: 0 },
    recent: { ...ETC.recent, age: 0.005, skew: 1.5 },
    absent: { gets: 0.013 },
    invalidation: NO_INVALIDATION,
    valueSize: { table: { 320: 0.11, 500: 0.7 }, ...SMALL_VALUE_CURVE, min: 321 },
  },
};
