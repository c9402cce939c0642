import { parseSpan } from '../../experiment/span.js';
import { listOfParts } from '../../machine/cache/assemble.js';
import type { Core } from '../../machine/core/core.js';
import { TimedCore } from '../../machine/core/timed-core.js';
import type { Machine } from '../../machine/machine.js';
import { sum } from '../../support/collections.js';
import { formatNumber } from '../../support/units.js';
import { MAX_SAMPLES } from '../sampler.js';
import type { Schedule } from '../schedule/schedule.js';
import type { Result } from './result.js';

type Figures = Pick<Result, 'experiment' | 'cycles' | 'cores' | 'caches' | 'network' | 'memory'>;

/** What a reader of these figures could get wrong. */
export function warningsAbout(figures: Figures, machine: Machine, schedule: Schedule): string[] {
  return [
    ...schedule.measurement.warnings,
    ...aboutReplays(figures, schedule),
    ...aboutMixedCores(figures),
    ...aboutCaches(figures, machine, schedule),
    ...aboutInstructions(figures),
    ...aboutTime(figures),
    ...aboutPcs(machine, schedule),
    ...aboutBlindPolicies(machine),
    ...fromParts(machine),
    ...aboutSamples(figures, schedule),
  ];
}

function aboutMixedCores({ cores }: Figures): string[] {
  const core = cores.findIndex(({ program, threads = [] }) =>
    threads.some((each) => each.program !== program),
  );
  if (core < 0) return [];
  return [
    `core ${core} ran several programs; the caches count by core, so its figures stand under program ${cores[core].program}`,
  ];
}

function aboutCaches({ cores, caches }: Figures, { layout }: Machine, { threads }: Schedule): string[] {
  const warnings: string[] = [];
  // A lock's few lines are not meant to fill a cache.
  const onlySpins = threads.programs.every(({ traces }) => traces[0].source.followsTime);
  const fetches = sum(cores.map((core) => core.fetches));
  if (fetches > 0 && layout.instructionPath.length === 0) {
    warnings.push(
      `no cache holds instructions, so ${formatNumber(fetches)} fetches took no time and reached no memory`,
    );
  }
  for (const level of layout.levels) {
    const { name, spec } = level;
    const { evictions, bypasses, hints } = caches[name];
    const isStudied = (level === layout.dataPath.at(-1) && !onlySpins) || spec.policy.name !== 'lru';
    if (isStudied && evictions + bypasses === 0) {
      warnings.push(
        `${name} never evicted a line: this workload is too small to tell its policy from another`,
      );
    }
    if (hints.ignored > 0 && spec.hints === 'honour') {
      const count = formatNumber(hints.ignored);
      warnings.push(`${name} ignored ${count} priority hints: its policy keeps no order of recency`);
    }
  }
  return warnings;
}

function aboutInstructions({ cores }: Figures): string[] {
  const core = cores.findIndex(
    ({ fetches, instructions, loads, stores }) => fetches === 0 && instructions < loads + stores,
  );
  const problem = 'has no fetches, in a trace that has some, so its accesses count as no instructions';
  return core < 0 ? [] : [`core ${core} ${problem} and its IPC and MPKI mean little`];
}

/** No real instruction makes anything like this many accesses on average. */
const MAX_ACCESSES_AN_INSTRUCTION = 16;

function aboutTime({ experiment, cycles, cores, network, memory }: Figures): string[] {
  if (experiment.mode !== 'timing') return [];
  const warnings: string[] = [];
  const sparse = cores.findIndex(
    ({ loads, stores, fetches }) =>
      fetches > 0 && loads + stores > MAX_ACCESSES_AN_INSTRUCTION * (fetches + 1),
  );
  if (sparse >= 0) {
    const { loads, stores, fetches } = cores[sparse];
    const found = `${formatNumber(loads + stores)} accesses in ${formatNumber(fetches)} fetched instructions`;
    warnings.push(
      `core ${sparse} has ${found}; those of one instruction issue together, so its cycles are too few`,
    );
  }
  const { dram } = experiment.machine.memory;
  // The last writes of a run may be under way after it.
  const bursts =
    dram === undefined ? 0 : (memory.reads + memory.writes) / dram.channels - 3 * dram.writeQueue - 64;
  const busiest = Math.max(bursts * (dram?.tBurst ?? 0), ...network.links.map(({ flits }) => flits));
  if (busiest > 1.05 * cycles) {
    warnings.push(
      'the network or DRAM was asked for more than it could carry before the cores ended; limit the mshrs',
    );
  }
  return warnings;
}

function aboutPcs({ caches }: Machine, { threads }: Schedule): string[] {
  const blind = threads.programs
    .flatMap(({ traces }) => traces)
    .find(({ cores }) => !cores.some((core) => core.fetches || core.port.hasSeenPc));
  if (blind === undefined) return [];
  return caches.flatMap(([{ parts }]) =>
    listOfParts(parts.mounted)
      .filter(({ part }) => part.needsPc)
      .map(
        ({ part }) =>
          `${part.name} in ${parts.level.name} learns from PCs, but ${blind.source.name} has none`,
      ),
  );
}

function aboutBlindPolicies({ caches }: Machine): string[] {
  return caches
    .map(([{ parts }]) => ({ level: parts.level, policy: parts.mounted.policy.part }))
    .filter(({ level, policy }) => policy.needsPc && level.spec.inclusion === 'exclusive')
    .map(
      ({ level, policy }) =>
        `${policy.name} in ${level.name} learns from PCs, but an exclusive cache is filled by victims, which have none`,
    );
}

function fromParts({ caches }: Machine): string[] {
  const warnings = caches.flat().flatMap(({ parts: { mounted, level } }) =>
    listOfParts(mounted).flatMap(({ part, instance }) => {
      const warning = instance.warning?.();
      return warning === undefined ? [] : `${part.name} in ${level.name}: ${warning}`;
    }),
  );
  return [...new Set(warnings)];
}

/** In a mix, a program that ends early leaves the others a machine to themselves. */
function aboutReplays({ experiment }: Figures, { threads }: Schedule): string[] {
  const lengthOf = (core: Core): number =>
    core instanceof TimedCore ? core.idleAt - core.startedAt : core.accesses - core.accessesBefore;
  const unit = experiment.mode === 'timing' ? 'cycles' : 'accesses';
  const lengths = threads.programs.map((program) => Math.max(...program.cores.map(lengthOf)));
  const longest = Math.max(...lengths);
  return threads.programs.flatMap(({ traces, cores: own, replay }, program) => {
    const name = `program ${program} (${traces[0].source.name})`;
    const replays = Math.max(...own.map((core) => core.replays));
    if (replays > 0)
      return [
        `${name} was replayed ${replays === 1 ? 'once' : `${formatNumber(replays)} times`}, and its figures cover every pass`,
      ];
    if (lengths[program] >= longest / 2) return [];
    const advice = replay || experiment.limit !== undefined ? '' : '; it is replayed only with replay: true';
    return [
      `${name} ran for only ${formatNumber(lengths[program])} of ${formatNumber(longest)} ${unit}${advice}`,
    ];
  });
}

function aboutSamples(
  { experiment: { interval } }: Figures,
  { measurement: { sampler } }: Schedule,
): string[] {
  if (sampler === null || interval === undefined || sampler.interval === parseSpan(interval).count) return [];
  const widened = `${formatNumber(sampler.interval)} ${sampler.unit}`;
  return [`the interval was widened to ${widened}, to keep to ${formatNumber(MAX_SAMPLES)} samples`];
}
