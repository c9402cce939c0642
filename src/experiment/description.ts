import { Layout, type Level } from '../machine/layout.js';
import { type LatencyRange, unloadedLatencies } from '../machine/unloaded.js';
import type { Experiment } from './experiment.js';

interface LevelDescription {
  readonly instances: number;
  /** Of one instance, over all its banks. */
  readonly sets: number;
  readonly ways: number;
  /** Bytes in all the instances. */
  readonly capacity: number;
  /** From the core to a hit in this level and back. */
  readonly unloadedLatency: LatencyRange;
}

export interface TileDescription {
  readonly core?: number;
  /** For each shared cache with banks here, their numbers, counted on from one instance to the next. */
  readonly banks: Readonly<Record<string, readonly number[]>>;
  readonly controllers: readonly number[];
}

/** What follows from an experiment without running it. */
export interface Description {
  readonly version: 1;
  readonly experiment: Experiment;
  readonly caches: Readonly<Record<string, LevelDescription>>;
  readonly memory: { readonly unloadedLatency: LatencyRange };
  /** Row by row, on a mesh. */
  readonly tiles?: readonly TileDescription[];
}

export function describeExperiment(experiment: Experiment): Description {
  const layout = new Layout(experiment.machine);
  const latencies = unloadedLatencies(experiment.machine);
  const describeLevel = ({ name, spec, instances, sets, ways }: Level): [string, LevelDescription] => [
    name,
    { instances, sets, ways, capacity: instances * spec.size, unloadedLatency: latencies.caches[name] },
  ];
  return {
    version: 1,
    experiment,
    caches: Object.fromEntries(layout.levels.map(describeLevel)),
    memory: { unloadedLatency: latencies.memory },
    tiles: describeTiles(layout),
  };
}

function describeTiles(layout: Layout): TileDescription[] | undefined {
  const { network, cores, memory } = layout.machine;
  if (network?.topology !== 'mesh') return undefined;
  const tileCount = network.rows * network.columns;
  const byTile = (count: number, tileOf: (index: number) => number): number[][] => {
    const tiles = Array.from({ length: tileCount }, (): number[] => []);
    for (let index = 0; index < count; index++) tiles[tileOf(index)].push(index);
    return tiles;
  };
  const coresAt = byTile(cores, (core) => layout.coreEndpoint(core));
  const { controllers = [] } = memory;
  const controllersAt = byTile(controllers.length, (controller) => controllers[controller]);
  const shared = layout.levels
    .filter((level) => level.scope > 1)
    .map((level) => {
      const { banks } = level.spec;
      const tileOf = (bank: number): number =>
        layout.bankEndpoint(level, Math.floor(bank / banks), bank % banks);
      return { name: level.name, banksAt: byTile(level.instances * banks, tileOf) };
    });
  return coresAt.map(([core], tile) => {
    const present = shared.filter(({ banksAt }) => banksAt[tile].length > 0);
    const banks = Object.fromEntries(present.map(({ name, banksAt }) => [name, banksAt[tile]]));
    return { core, banks, controllers: controllersAt[tile] };
  });
}
