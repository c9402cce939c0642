import type { AnyPart } from '../policies/part.js';
import { AddressSpaces } from './address-spaces.js';
import { assembleCache, listOfParts, type PartKey } from './cache/assemble.js';
import { Cache } from './cache/cache.js';
import { LevelCounters } from './cache/counters.js';
import { PendingPrefetches } from './cache/prefetches.js';
import { State } from './cache/tag-array.js';
import type { Tap } from './cache/tap.js';
import { WriteLog } from './cache/write-log.js';
import { BareDirectory } from './coherence/bare-directory.js';
import { CoherencePoint } from './coherence/coherence-point.js';
import { Domain } from './coherence/domain.js';
import { CoherenceCounter, type Fabric, Holders } from './coherence/holders.js';
import { CounterTable } from './counter-table.js';
import { CannotFollow, type Followers } from './followers.js';
import { ALL_CORES, Layout, type Level } from './layout.js';
import { Memory } from './memory/memory.js';
import { Network } from './network/network.js';
import type { Home, Server } from './server.js';
import type { MachineSpec } from './spec.js';
import { Clock } from './time/clock.js';
import { PageTable } from './translation/page-table.js';
import { TranslationCounter, Translator } from './translation/translator.js';

export interface MachineOptions {
  readonly timed: boolean;
  readonly classify: boolean;
  readonly seed: number;
  /** By program, the core of each of its threads. */
  readonly seats: readonly (readonly number[])[];
  readonly taps?: readonly Tap[];
  /** Given to a machine that shares its upper levels with others, and to those; they also get `leader`. */
  readonly followers?: Followers;
  readonly leader?: Machine;
  /** The part that the level names under this key. */
  partFor(level: Level, key: PartKey): AnyPart<unknown>;
}

/** Where requests go next, on each path, and the places that a data request passes from there to memory. */
interface Onward {
  readonly data: Server;
  readonly instructions: Server;
  readonly dataStops: readonly Home[];
}

/** The caches, network and memory of one run, wired together. */
export class Machine {
  readonly layout: Layout;
  readonly clock: Clock | null;
  readonly network: Network;
  readonly memory: Memory;
  readonly spaces: AddressSpaces;
  readonly writeLog: WriteLog | null;
  readonly prefetches: PendingPrefetches;
  /** As in a PartContext. */
  readonly programOfCore: readonly number[];
  readonly root = new Domain(0);
  readonly coherenceCounts: CounterTable;
  readonly translationCounts: CounterTable;
  /** By core; empty without translation. */
  readonly translators: readonly Translator[];
  /** By level. */
  readonly counters: LevelCounters[];
  /** By level, then instance. */
  readonly caches: Cache[][];
  /** By core: the caches and directories between it and memory. */
  readonly dataStops: (readonly Home[])[] = [];
  private readonly fabric: Fabric;

  constructor(
    readonly spec: MachineSpec,
    readonly options: MachineOptions,
  ) {
    const { seats } = options;
    const { protocol, via } = spec.coherence;
    const spaces = new AddressSpaces(seats.length, spec.line, spec.translation?.page);
    this.layout = new Layout(spec);
    this.programOfCore = Array.from({ length: Math.max(...seats.flat()) + 1 }, (_, core) =>
      seats.findIndex((own) => own.includes(core)),
    );
    this.clock = options.timed ? new Clock() : null;
    this.network = new Network(this.layout, this.clock);
    this.memory = new Memory(spec, this.network, this.clock);
    this.spaces = spaces;
    this.prefetches = options.leader?.prefetches ?? new PendingPrefetches();
    this.writeLog = options.classify ? new WriteLog(spec.line) : null;
    this.coherenceCounts = new CounterTable(spec.cores, CoherenceCounter.Count);
    this.counters = this.layout.levels.map((level) => new LevelCounters(level, spec.cores));
    this.caches = this.layout.levels.map(() => []);
    const sharesNothing = seats.every(({ length }) => length === 1) && protocol !== 'msi';
    const coreOfProgram = Int32Array.from(seats, ([core]) => core);
    const lastScope = this.layout.levels[this.layout.levels.length - 1].scope;
    if (options.followers && !sharesNothing && lastScope !== ALL_CORES)
      throw new CannotFollow('probes pass the last level');
    this.fabric = {
      protocol,
      snooping: via === 'snooping',
      network: this.network,
      counts: this.coherenceCounts,
      soleUser: sharesNothing ? (lineHigh) => coreOfProgram[spaces.programOf(lineHigh)] : null,
    };
    const onward = { data: this.memory, instructions: this.memory, dataStops: [] };
    this.populate(this.root, this.layout.scopes.length - 1, onward);
    this.translationCounts =
      options.leader?.translationCounts ?? new CounterTable(spec.cores, TranslationCounter.Count);
    this.translators = options.leader?.translators ?? this.buildTranslators();
  }

  /** The first cache that a core's requests meet on a path, if the path has any. */
  entryOf(path: readonly Level[], core: number): Cache | null {
    return path.length === 0 ? null : this.caches[path[0].index][Math.floor(core / path[0].coresEach)];
  }

  /** Makes a follower whole, for reading its result. */
  adoptUpperLevels(leader: Machine): void {
    for (const { index } of this.layout.levels.slice(0, -1)) {
      this.caches[index] = leader.caches[index];
      this.counters[index] = leader.counters[index];
    }
  }

  resetCounters(): void {
    if (this.options.leader === undefined)
      for (const each of this.options.followers?.machines ?? []) each.resetCounters();
    this.network.resetCounters();
    this.memory.resetCounters();
    this.coherenceCounts.reset();
    this.translationCounts.reset();
    for (const counters of this.counters) counters.reset();
    for (const { parts } of this.caches.flat()) {
      parts.timing?.resetCounters();
      parts.observers?.resetCounters();
      for (const part of listOfParts(parts.mounted)) part.resetCounters();
      const { states } = parts.store.tags;
      for (let slot = 0; slot < states.length; slot++)
        if (states[slot] & State.Prefetched) states[slot] |= State.Uncounted;
    }
  }

  /** Builds a domain's caches, from memory inward, and then the domains inside it. */
  private populate(domain: Domain, rank: number, below: Onward): void {
    const { layout, spec } = this;
    const scope = layout.scopes[rank];
    const cores = Math.min(scope, spec.cores);
    const levels = layout.levels.filter((level) => level.scope === scope);
    const nearest: { data?: Cache; instructions?: Cache } = {};
    let { dataStops } = below;
    for (let depth = levels.length - 1; depth >= 0; depth--) {
      const { holds } = levels[depth].spec;
      const path = holds === 'instructions' ? 'instructions' : 'data';
      const next = this.tapped(levels[depth], domain, nearest[path] ?? below[path]);
      const cache = assembleCache(this, levels[depth], domain, depth, next);
      this.caches[levels[depth].index][domain.firstCore / cores] = cache;
      domain.caches.unshift(cache);
      if (holds !== 'data') nearest.instructions = cache;
      if (holds === 'instructions') continue;
      nearest.data = cache;
      dataStops = [cache, ...dataStops];
    }
    if (scope === layout.dataPath[0].scope) {
      for (let core = 0; core < cores; core++) this.dataStops[domain.firstCore + core] = dataStops;
    }
    if (rank === 0) return;

    const innerCores = layout.scopes[rank - 1];
    const inside = Array.from(
      { length: cores / innerCores },
      (_, i) => new Domain(domain.firstCore + i * innerCores),
    );
    const dataHome = nearest.data ?? this.buildBareDirectory(scope, domain, below.data);
    const levelAbove = layout.dataPath.findLast((level) => level.scope < scope);
    const point = new CoherencePoint(
      new Holders(
        inside.map((each) => this.answeringFor(each)),
        cores,
        this.fabric,
      ),
      {
        domain,
        dataHome,
        instructionHome: nearest.instructions ?? this.buildBareDirectory(scope, domain, below.instructions),
        forwardsFetches: !layout.levels.some(
          (level) => level.scope >= scope && level.spec.holds === 'instructions',
        ),
        countsAbove: levelAbove === undefined ? null : this.counters[levelAbove.index].byCore,
      },
      this.fabric,
    );
    domain.inner = point;
    if (nearest.data === undefined) dataStops = [dataHome, ...dataStops];
    for (const each of inside) {
      each.outer = point;
      this.populate(each, rank - 1, { data: point, instructions: point, dataStops });
    }
  }

  /** In a leader, what leaves the upper levels goes to the followers too. */
  private tapped(level: Level, domain: Domain, next: Server): Server {
    const { followers, leader } = this.options;
    const isUpper = ({ index }: Level): boolean => index < this.layout.levels.length - 1;
    if (followers === undefined || leader !== undefined || !isUpper(level)) return next;
    return next instanceof Cache && isUpper(next.parts.level)
      ? next
      : followers.tap(level, domain.firstCore, next);
  }

  /** A follower's own private caches stay empty. */
  private answeringFor(domain: Domain): Domain {
    const { followers, leader } = this.options;
    if (followers === undefined || leader === undefined) return domain;
    return followers.standIn(leader.caches[0][domain.firstCore].parts.domain);
  }

  private buildTranslators(): Translator[] {
    const { translation, line } = this.spec;
    if (translation === undefined) return [];
    const table = new PageTable(translation, line, this.options.seed);
    return this.programOfCore.map(
      (_, core) =>
        new Translator(translation, table, this, this.entryOf(this.layout.dataPath, core) as Cache),
    );
  }

  private buildBareDirectory(scope: number, domain: Domain, next: Server): BareDirectory {
    const { cores, coherence } = this.spec;
    const endpoints = Array.from({ length: Math.min(scope, cores) }, (_, slice) =>
      this.layout.directoryEndpoint(scope, domain.firstCore + slice),
    );
    const latency = scope === ALL_CORES ? (coherence.directoryLatency ?? 0) : 0;
    return new BareDirectory(endpoints, latency, domain, next, this.network);
  }
}
