import * as z from 'zod';
import { MAX_THREADS } from '../../experiment/experiment.js';
import { InputError } from '../../support/errors.js';
import { checkStored, describe } from '../../support/stored.js';
import { RESULT_VERSION, type Result } from './result.js';

// The shapes hold what readers rely on. Other fields pass, so that a later release can add some.
const numbers = (names: string): Record<string, z.ZodNumber> =>
  Object.fromEntries(names.split(' ').map((name) => [name, z.number()]));
const counts = (names: string): z.ZodObject => z.object(numbers(names));
const named = (value: z.ZodType): z.ZodType => z.record(z.string(), value);
const whole = z.int().positive();

const latencies = counts('mean p50 p90 p99 max').optional();
const state = named(z.union([z.number(), z.array(z.number())]));
const part = z.object({
  name: z.string(),
  counters: named(z.number()),
  instances: z
    .array(z.object({ state, history: z.array(z.object({ lookups: z.number(), state })) }))
    .optional(),
});
const cacheSpec = z.object({
  size: whole,
  ways: z.union([whole, z.literal('full')]),
  banks: whole,
  sharedBy: z.union([whole, z.literal('all')]),
  holds: z.enum(['unified', 'data', 'instructions']),
  policy: z.object({ name: z.string() }),
});
const network = z.discriminatedUnion('topology', [
  z.object({ topology: z.literal('mesh'), rows: whole, columns: whole }),
  z.object({ topology: z.enum(['bus', 'crossbar']) }),
]);
const experiment = z.object({
  mode: z.enum(['timing', 'functional']),
  classify: z.boolean(),
  machine: z.object({
    cores: whole,
    line: whole,
    coherence: z.object({ protocol: z.string() }),
    caches: named(cacheSpec),
    network: network.optional(),
    memory: z.object({ controllers: z.array(z.number()).optional() }),
  }),
  workload: z.array(z.object({})),
});
const core = counts('instructions cycles ipc loads stores fetches atomics').extend({
  program: z.int().nonnegative().nullable(),
  thread: z.number().nullable(),
  threads: z.array(counts('program thread instructions cycles')).optional(),
  loadLatency: latencies,
  cycleStack: counts('base otherCores memory fetch storeBuffer atomics barriers')
    .extend({ caches: named(z.number()) })
    .optional(),
});
const cache = counts('accesses hits merges misses mpki writebacks readsBelow storesBelow').extend({
  prefetches: counts('issued missesFromAbove'),
  missCauses: counts('compulsory capacity conflict coherence falseSharing').optional(),
  accessTime: latencies,
  policy: part,
  partition: part.optional(),
  prefetcher: part.optional(),
  placement: part.optional(),
  bound: z.object({ exact: z.boolean(), stream: z.string(), reasons: z.array(z.string()) }).optional(),
  banks: z.array(counts('accesses')),
  cores: z.array(counts('mpki occupancy')),
});
const endpoint = z.union([z.number(), z.string()]);
const link = z.object({
  from: endpoint,
  to: endpoint,
  flits: z.number(),
  utilization: z.number().optional(),
});
const sample = counts('cycles instructions').extend({
  caches: named(counts('accesses misses').extend({ occupancy: z.array(z.number()) })),
  network: counts('flits'),
  memory: counts('reads writes'),
});
const program = z.object({
  sites: named(z.object({ misses: named(z.number()) })).optional(),
  operations: named(counts('count').extend({ cycles: latencies })).optional(),
  figures: named(z.number().nullable()).optional(),
});
const shape = z.object({
  experiment,
  ...numbers('cycles instructions'),
  cores: z.array(core),
  caches: named(cache),
  coherence: counts('transfers'),
  network: counts('flits').extend({ byKind: named(z.number()), links: z.array(link) }),
  memory: counts('reads writes').extend({ readLatency: latencies }),
  programs: z.array(program).optional(),
  samples: z.array(sample).optional(),
  mix: counts('weightedSpeedup harmonicSpeedup unfairness')
    .extend({ programs: z.array(counts('ipcAlone ipcShared slowdown')) })
    .optional(),
  warnings: z.array(z.string()),
  host: z.object({ setway: z.string() }),
});

/** `place` is what messages call the value. */
export function checkResult(value: unknown, place: string): Result {
  checkStored(value, place, { what: "a run's result", version: RESULT_VERSION, shape });
  const problem = disagreement(value as Result);
  if (problem !== undefined) throw new InputError(`${place}: ${problem}`);
  return value as Result;
}

/** Where the counters do not fit the experiment beside them. */
function disagreement({ experiment, cores, caches, samples = [] }: Result): string | undefined {
  const { machine, mode, classify } = experiment;
  const names = Object.keys(machine.caches).join(', ');
  const active = cores.filter(({ program }) => program !== null);
  const facts: [path: string, found: unknown, expected: unknown][] = [
    ['cores.length', cores.length, machine.cores],
    ['caches', Object.keys(caches).join(', '), names],
    ...samples.map((each, index): (typeof facts)[number] => [
      `samples.${index}.caches`,
      Object.keys(each.caches).join(', '),
      names,
    ]),
    ...Object.entries(caches).flatMap(([name, own]): typeof facts => [
      [`caches.${name}.cores.length`, own.cores.length, machine.cores],
      [`caches.${name}.banks.length`, own.banks.length, machine.caches[name]?.banks],
    ]),
  ];
  const wrong = facts.find(([, found, expected]) => found !== expected);
  if (wrong)
    return `${wrong[0]}: found ${describe(wrong[1])}, expected ${describe(wrong[2])} as in its experiment`;
  if (active.length === 0 || active.some(({ program }) => Number(program) >= MAX_THREADS)) {
    return 'cores: found no usable program numbers, expected a program on at least one core';
  }
  if (Object.values(machine.caches).every(({ holds }) => holds === 'instructions')) {
    return 'experiment.machine.caches: found no cache for data, expected at least one';
  }
  if (mode === 'timing' && active.some(({ cycleStack }) => cycleStack === undefined)) {
    return 'cores: found one without cycleStack, expected it in timing mode';
  }
  if (classify && Object.values(caches).some(({ missCauses }) => missCauses === undefined)) {
    return 'caches: found one without missCauses, expected them with classify';
  }
  return undefined;
}
