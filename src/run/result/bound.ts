import type { Level } from '../../machine/layout.js';
import type { Future } from '../../policies/optimum/future.js';
import { sum } from '../../support/collections.js';
import { formatNumber } from '../../support/units.js';
import type { Bound, Result } from './result.js';

/** Says what a level's misses under `opt` are the least possible for, or why they are only an estimate. */
export function boundOf(result: Omit<Result, 'host'>, level: Level, futures: readonly Future[]): Bound {
  const { experiment, cores } = result;
  const { name, spec, index } = level;
  const cache = result.caches[name];
  const specs = Object.values(experiment.machine.caches);
  const isTimed = experiment.mode === 'timing';
  const isRace = isTimed && cores.filter(({ program }) => program !== null).length > 1;
  const prefetchesAbove = Object.values(result.caches)
    .slice(0, index)
    .map(({ prefetches }) => prefetches);
  const causes: [boolean, string][] = [
    [spec.inclusion === 'inclusive', 'it is inclusive, so what it evicts changes what reaches it'],
    [
      specs.slice(index + 1).some(({ inclusion }) => inclusion === 'inclusive'),
      'an inclusive level below takes lines from it',
    ],
    [
      isRace && (level.coresEach > 1 || result.coherence.invalidations > 0),
      'with time, its hits and misses change the order of the cores',
    ],
    [
      isTimed && prefetchesAbove.some(({ dropped }) => dropped > 0),
      'with time, it changes which prefetches above it are dropped',
    ],
    [cache.invalidations > 0, 'other cores invalidate its lines'],
    [cache.missesToCores > 0, 'other cores answer some of its misses, and it does not keep those lines'],
    [spec.writeAllocate === false, 'it does not allocate on writes'],
    [cores.some(({ flushes }) => flushes > 0), 'the trace flushes lines'],
    [
      isRace && (experiment.warmup !== 0 || experiment.workload.some(({ replay }) => replay)),
      'with time, it changes how far each core has come when the counters start or stop',
    ],
    [spec.hints === 'honour' && futures.some(({ hasHints }) => hasHints), 'hints overrule it'],
    [spec.partition !== undefined, 'a partition limits its choice'],
    [
      spec.prefetcher !== undefined || cache.prefetches.issued > 0,
      'what it holds changes what it prefetches',
    ],
  ];
  const reasons = causes.filter(([applies]) => applies).map(([, reason]) => reason);
  if (reasons.length === 0 && !futures.every((future) => future.wasFollowed)) {
    reasons.push('what reached it differed from the recorded pass');
  }
  const events = formatNumber(sum(futures.map((future) => future.length)));
  const scope = experiment.warmup === 0 ? '' : ', counting the warm-up';
  const rivals = spec.policy.bypass ? 'all policies' : 'policies that never bypass';
  return {
    exact: reasons.length === 0,
    stream: `demand misses of ${rivals}, on the ${events} look-ups and write-backs that reach ${name} in this machine${scope}`,
    reasons,
  };
}
