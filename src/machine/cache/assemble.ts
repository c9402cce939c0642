import type { AnyPart, PartInstance } from '../../policies/part.js';
import type { Partition } from '../../policies/partition/partition.js';
import type { Placement, PlacementContext } from '../../policies/placement/placement.js';
import type { Prefetcher } from '../../policies/prefetch/prefetcher.js';
import type { ReplacementPolicy } from '../../policies/replacement/policy.js';
import type { Domain } from '../coherence/domain.js';
import type { Level } from '../layout.js';
import type { Machine } from '../machine.js';
import { Random } from '../random.js';
import type { Server } from '../server.js';
import { Cache } from './cache.js';
import { CacheTiming } from './cache-timing.js';
import type { CacheParts } from './contents.js';
import { LineStore } from './line-store.js';
import { MissClassifier } from './miss-classifier.js';
import { MountedPart } from './mounted-part.js';
import { Observers } from './observers.js';
import { PlainCache } from './plain-cache.js';
import { type Remap, SetMap } from './set-map.js';
import { SpreadWays } from './spread-ways.js';

export const PART_KEYS = ['policy', 'partition', 'prefetcher', 'placement'] as const;

/** The keys of a cache that name a pluggable part. */
export type PartKey = (typeof PART_KEYS)[number];

export interface MountedParts {
  readonly policy: MountedPart<ReplacementPolicy>;
  readonly partition?: MountedPart<Partition>;
  readonly prefetcher?: MountedPart<Prefetcher>;
  readonly placement?: MountedPart<Placement>;
}

/** What every part is in fact given. Only built-in parts may count on more than a PartContext. */
export interface SiteContext extends PlacementContext {
  readonly instance: number;
  /** Whether a cache nearer the core has the line in this way too. */
  isHeldAbove(set: number, way: number): boolean;
}

/** Builds one instance of a level, as cache number `depth` of its domain. */
export function assembleCache(
  machine: Machine,
  level: Level,
  domain: Domain,
  depth: number,
  next: Server,
): Cache {
  const { layout, clock, writeLog, network, options } = machine;
  const { sets, ways, coresEach, spec } = level;
  const { firstCore } = domain;
  const instance = firstCore / coresEach;
  const endpoints = Int32Array.from({ length: spec.banks }, (_, bank) =>
    layout.bankEndpoint(level, instance, bank),
  );

  const mount = <Instance extends PartInstance>(key: PartKey): MountedPart<Instance> | undefined => {
    const choice = spec[key];
    if (choice === undefined) return undefined;
    const random = new Random(options.seed, `${level.name}/${instance}/${key}`);
    const context: Omit<SiteContext, 'counters'> = {
      ...{
        sets,
        ways,
        banks: spec.banks,
        lineBytes: machine.spec.line,
        cores: coresEach,
        firstCore,
        instance,
      },
      programOfCore: machine.programOfCore,
      randomBelow: (bound) => random.below(bound),
      hops: (core, bank) => layout.hops(layout.coreEndpoint(core), endpoints[bank]),
      isHeldAbove: (set, way) =>
        cache.isHeldAbove(store.tags.low[set * ways + way], store.tags.high[set * ways + way]),
    };
    return new MountedPart(options.partFor(level, key) as AnyPart<Instance>, choice, context);
  };
  const mounted: MountedParts = {
    policy: mount<ReplacementPolicy>('policy') as MountedPart<ReplacementPolicy>,
    partition: mount<Partition>('partition'),
    prefetcher: mount<Prefetcher>('prefetcher'),
    placement: mount<Placement>('placement'),
  };

  const partition = mounted.partition?.instance ?? null;
  const store = new LineStore(level, partition?.policy ?? mounted.policy.instance, partition);
  const counters = machine.counters[level.index];
  const timing =
    clock === null ? null : new CacheTiming(level, firstCore, counters, clock, layout.facesOneCore(level));
  const { placement } = mounted;
  const site = { tags: store.tags, endpoints, layout, network, timing };
  const parts: CacheParts = {
    level,
    mounted,
    store,
    setMap: new SetMap(sets, endpoints, remapOf(mounted, machine)),
    spread: placement?.instance.spread
      ? new SpreadWays(placement.instance.spread, { ...site, counters: placement.counters })
      : null,
    observers: observersOf(mounted, machine, level),
    counters,
    timing,
    classifier: writeLog === null ? null : new MissClassifier(level, counters.byCore, writeLog),
    domain,
    depth,
    next,
    network,
    joinsSplitCaches:
      spec.holds === 'unified' && layout.levels.some((each) => each.spec.holds === 'instructions'),
  };
  const cache: Cache = PlainCache.fits(parts) ? new PlainCache(parts) : new Cache(parts);
  return cache;
}

export function listOfParts(mounted: MountedParts): MountedPart[] {
  return PART_KEYS.flatMap((key) => mounted[key] ?? []);
}

function remapOf({ partition, placement }: MountedParts, { spaces }: Machine): Remap | null {
  const colourer = partition?.instance.setOf?.bind(partition.instance);
  if (colourer) return (_, lineLow, lineHigh) => colourer(lineLow, lineHigh, spaces.programOf(lineHigh));
  return placement?.instance.setOf?.bind(placement.instance) ?? null;
}

function observersOf(mounted: MountedParts, machine: Machine, level: Level): Observers | null {
  const partition = mounted.partition?.instance.onAccess ? mounted.partition.instance : null;
  const prefetcher = mounted.prefetcher?.instance ?? null;
  const withState = listOfParts(mounted).filter((part) => part.hasState);
  const taps = machine.options.taps?.filter(({ cache }) => cache === level.name) ?? [];
  if (partition === null && prefetcher === null && withState.length + taps.length === 0) return null;
  return new Observers(partition, prefetcher, withState, taps, machine);
}
