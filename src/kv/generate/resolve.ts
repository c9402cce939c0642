import type { Path } from '../../support/values.js';
import type { Settings } from '../../workloads/generator.js';
import { sizeTail } from './curves.js';
import { ETC_HOURS, ETC_KEY_CURVE, ETC_VALUE_CURVE } from './etc-fits.js';
import { POOLS } from './pools.js';
import type { WrittenWorkload } from './schema.js';
import { type Pool, type SizeCurve, type Sizes, sumOf, type Workload } from './workload.js';

type Blame = Pick<Settings, 'refuse' | 'discard'>;

const DEFAULT_REQUESTS = 1e6;
/** Probabilities that were typed to add up to 1 may miss it by this much. */
const ROUNDING = 1e-6;
/** Deleted keys may take this share of the gets, or of the sets. With more, their queue would not stay short. */
const MOST_FOR_DELETED = 0.9;

/** The pool's parameters with those that were written over them. It resolves to itself again. */
export function resolveWorkload(written: WrittenWorkload, blame: Blame): Workload {
  const name = written.pool ?? 'etc';
  const pool = POOLS[name];
  const workload: Workload = {
    pool: name,
    requests: written.requests ?? DEFAULT_REQUESTS,
    keys: written.keys ?? pool.keys,
    prefill: written.prefill ?? false,
    clients: written.clients ?? pool.clients,
    ttl: written.ttl ?? pool.ttl,
    mix: { ...pool.mix, ...written.mix },
    popular: { ...pool.popular, ...written.popular },
    recent: { ...pool.recent, ...written.recent },
    absent: { ...pool.absent, ...written.absent },
    invalidation: { ...pool.invalidation, ...written.invalidation },
    keySize: resolveSizes('keySize', written, { ...ETC_KEY_CURVE, ...pool.keySize }, blame),
    valueSize: resolveSizes('valueSize', written, { ...ETC_VALUE_CURVE, ...pool.valueSize }, blame),
    ...resolveGaps(written, pool, blame),
  };
  checkMix(workload, written, blame);
  return workload;
}

function resolveSizes(
  key: 'keySize' | 'valueSize',
  written: WrittenWorkload,
  inherited: Sizes & SizeCurve,
  blame: Blame,
): Sizes {
  const { table, ...curve } = { ...inherited, ...written[key] };
  const listed = sumOf(table);
  if (listed > 1 + ROUNDING) {
    const problem = `found probabilities that add up to ${Number(listed.toPrecision(8))}, expected at most 1`;
    throw blame.refuse([key, 'table'], problem);
  }
  if (listed >= 1 - ROUNDING) {
    const problem =
      'found this key beside a table that adds up to 1, expected a table that leaves the curve a share';
    for (const part of Object.keys(curve)) blame.discard([key, part], [[key, 'table'], ['pool']], problem);
    return { table };
  }
  if (curve.min > curve.max) {
    throw blame.refuse([key], `found min ${curve.min} and max ${curve.max}, expected min to be at most max`);
  }
  if (!(sizeTail(curve, curve.min) - sizeTail(curve, curve.max + 1) > ROUNDING)) {
    const problem = `found a curve with almost no sizes from min ${curve.min} to max ${curve.max}, expected some`;
    throw blame.refuse([key], problem);
  }
  return { table, ...curve };
}

function resolveGaps(written: WrittenWorkload, pool: Pool, blame: Blame): Pick<Workload, 'gaps' | 'hourly'> {
  if (written.hourly === undefined) return { gaps: { ...pool.gaps, ...written.gaps } };
  blame.discard(['gaps'], [['hourly']], 'found this key beside hourly, expected one of the two');
  return { hourly: { start: 0, seconds: 3600, gaps: ETC_HOURS, ...written.hourly } };
}

function checkMix({ mix, invalidation }: Workload, written: WrittenWorkload, blame: Blame): void {
  if (sumOf(mix) === 0) throw blame.refuse(['mix'], 'found only zeros, expected a weight above 0');
  const deleted = mix.delete * invalidation.deletes;
  if (deleted === 0) return;
  const most = (MOST_FOR_DELETED * Math.min(mix.set, mix.get / invalidation.misses)) / mix.delete;
  if (invalidation.deletes <= most) return;
  const culprit: Path = written.invalidation ? ['invalidation'] : ['mix'];
  throw blame.refuse(
    culprit,
    `found too few gets or sets to follow each delete of a stored key with ${invalidation.misses} and a set; ` +
      `expected invalidation.deletes of at most ${Math.floor(most * 1e4) / 1e4} with this mix, not ${invalidation.deletes}`,
  );
}
