import { gcd } from '../support/gcd.js';
import { ALL_CORES, Layout, type Level } from './layout.js';
import type { MachineSpec } from './spec.js';

/** Cycles, over all cores and all lines. */
export interface LatencyRange {
  readonly min: number;
  readonly mean: number;
  readonly max: number;
}

export interface UnloadedLatencies {
  /** An access that hits in the level: a load, or for an instruction cache a fetch. */
  readonly caches: Readonly<Record<string, LatencyRange>>;
  /** A load that misses everywhere; with DRAM, one that finds no row open. */
  readonly memory: LatencyRange;
}

/** A place that a request visits. Consecutive lines go to consecutive endpoints. */
interface Stop {
  readonly endpoints: readonly number[];
  readonly latency: number;
  /** A cache: the reply passes through it. It does not pass through a bare directory. */
  readonly level?: Level;
}

/** Past this many lines the pattern of endpoints is sampled, not covered. */
const MAX_PERIOD = 1 << 14;

const sequence = <T>(length: number, make: (index: number) => T): T[] =>
  Array.from({ length }, (_, i) => make(i));

function stopsAlong(layout: Layout, path: readonly Level[], core: number): Stop[] {
  const { cores, coherence } = layout.machine;
  return layout.scopes.flatMap((scope): Stop[] => {
    const levels = path.filter((level) => level.scope === scope);
    if (levels.length > 0 || scope <= path[0].scope) {
      return levels.map((level) => ({
        endpoints: sequence(level.spec.banks, (bank) =>
          layout.bankEndpoint(level, Math.floor(core / level.coresEach), bank),
        ),
        latency: level.spec.latency,
        level,
      }));
    }
    const slices = Math.min(scope, cores);
    const endpoints = sequence(slices, (slice) =>
      layout.directoryEndpoint(scope, core - (core % slices) + slice),
    );
    return [{ endpoints, latency: scope === ALL_CORES ? (coherence.directoryLatency ?? 0) : 0 }];
  });
}

function roundTrip(layout: Layout, core: number, stops: readonly Stop[], line: number): number {
  const hopLatency = layout.machine.network?.hopLatency ?? 0;
  const travel = (from: number, to: number, flits: number): number =>
    from === to ? 0 : layout.hops(from, to) * hopLatency + flits - 1;
  let at = layout.coreEndpoint(core);
  let replyTo = at;
  let cycles = 0;
  for (const stop of stops) {
    // Memory with no controllers is wherever the request is.
    const endpoint = stop.endpoints[line % stop.endpoints.length] ?? at;
    cycles += travel(at, endpoint, 1) + stop.latency;
    at = endpoint;
    if (stop.level === undefined) continue;
    cycles += travel(at, replyTo, layout.lineFlits);
    replyTo = at;
  }
  return cycles + travel(at, replyTo, layout.lineFlits);
}

function rangeOver(layout: Layout, stopsOf: (core: number) => Stop[]): LatencyRange {
  const range = { min: Number.POSITIVE_INFINITY, mean: 0, max: 0 };
  let samples = 0;
  for (let core = 0; core < layout.machine.cores; core++) {
    const stops = stopsOf(core);
    const lengths = stops.map(({ endpoints }) => Math.max(1, endpoints.length));
    const period = lengths.reduce((a, b) => Math.min(MAX_PERIOD, (a * b) / gcd(a, b)), 1);
    for (let line = 0; line < period; line++, samples++) {
      const cycles = roundTrip(layout, core, stops, line);
      range.min = Math.min(range.min, cycles);
      range.max = Math.max(range.max, cycles);
      range.mean += cycles;
    }
  }
  return { ...range, mean: range.mean / samples };
}

/** How long an access takes on an idle machine, worked out from its description alone. */
export function unloadedLatencies(machine: MachineSpec): UnloadedLatencies {
  const layout = new Layout(machine);
  const hitIn = (level: Level): LatencyRange =>
    rangeOver(layout, (core) => {
      const path = level.spec.holds === 'instructions' ? layout.instructionPath : layout.dataPath;
      const stops = stopsAlong(layout, path, core);
      return stops.slice(0, stops.findIndex((stop) => stop.level === level) + 1);
    });
  const { latency, controllers = [], dram } = machine.memory;
  const memory = {
    endpoints: controllers,
    latency: latency + (dram ? dram.tRCD + dram.tCAS + dram.tBurst : 0),
  };
  return {
    caches: Object.fromEntries(layout.levels.map((level) => [level.name, hitIn(level)])),
    memory: rangeOver(layout, (core) => [...stopsAlong(layout, layout.dataPath, core), memory]),
  };
}
