import { sum } from '../../support/collections.js';
import { InputError } from '../../support/errors.js';
import { formatSize } from '../../support/units.js';
import { doublings, sizesThrough } from '../curve/sizes.js';
import { setsIn } from '../lines/geometry.js';
import { bestGrouping, type GroupCost, MAX_EXHAUSTIVE, remembered } from './grouping.js';
import { bestPartition } from './partition.js';
import { MAX_PROGRAMS, type Profile } from './profile.js';
import { CORUN_VERSION, type CorunResult, type CorunRow, type Grouping } from './result.js';
import { type CorunModel, SharedCache } from './shared-cache.js';

/** As the command's flags; sizes are in bytes. */
export interface Sharing {
  readonly sizes?: readonly number[];
  readonly rates?: readonly number[];
  readonly parts?: number;
  readonly caches?: number;
  readonly model?: CorunModel;
}

const DEFAULT_PARTS = 64;
export const MAX_PARTS = 1024;
const FIRST_SIZE = 16 * 1024;

/** Everything that can be refused before the programs are measured. */
export function checkSharing({ sizes, rates, parts, caches }: Sharing, line: number, programs: number): void {
  const refuse = (option: string, found: unknown, expected: string): never => {
    throw new InputError(`${option}: found ${found}, expected ${expected}`);
  };
  if (programs > MAX_PROGRAMS) refuse('programs', programs, `at most ${MAX_PROGRAMS}`);
  if (rates !== undefined && rates.length !== programs)
    refuse('rates', rates.length, `one for each program, which makes ${programs}`);
  if (parts !== undefined && parts < programs)
    refuse('parts', parts, `at least one for each of ${programs} programs`);
  if (caches !== undefined && caches >= programs)
    refuse('caches', caches, `fewer than the programs, of which there are ${programs}`);
  for (const size of sizes ?? []) {
    setsIn('sizes', size, line);
    if (size < programs * line) refuse('sizes', formatSize(size), `a line for each of ${programs} programs`);
    if (parts !== undefined && size % (parts * line) !== 0)
      refuse('sizes', formatSize(size), `${parts} equal parts of whole ${line}-byte lines`);
  }
}

export function predictCorun(
  profiles: readonly Profile[],
  line: number,
  sharing: Sharing,
): Omit<CorunResult, 'warnings'> {
  const { model = 'reuse-distance', rates = profiles.map(({ rate }) => rate) } = sharing;
  const cache = new SharedCache(profiles, rates, model);
  const programs = profiles.map(({ name, accesses, footprints }, program) => ({
    name,
    accesses,
    dataSize: footprints[footprints.length - 1] * line,
    rate: rates[program],
  }));
  const first = Math.max(FIRST_SIZE, DEFAULT_PARTS * line);
  const last = Math.max(first, sum(programs.map(({ dataSize }) => dataSize)));
  const sizes =
    sharing.sizes ??
    sizesThrough(doublings((sharing.parts ?? 1) * line), last).filter((size) => size >= first);
  const rows = sizes.map((size) => rowOf(cache, size / line, line, sharing));
  return { version: CORUN_VERSION, line, model, programs, rows };
}

function rowOf(cache: SharedCache, lines: number, line: number, { parts: asked, caches }: Sharing): CorunRow {
  const all = [...cache.rates.keys()];
  const parts = asked ?? Math.min(DEFAULT_PARTS, lines);
  const linesOf = (share: number): number => Math.floor((share * lines) / parts);
  const costs = all.map((program) =>
    Array.from({ length: parts + 1 }, (_, share) =>
      cache.weighted(program, cache.missRate(program, linesOf(share))),
    ),
  );
  const [shares, occupancies] = [bestPartition(costs, parts).map(linesOf), cache.occupancies(lines)];
  const programs = all.map((program) => ({
    alone: cache.missRate(program, lines),
    shared: cache.missRate(program, lines, all),
    partitioned: cache.missRate(program, shares[program]),
    occupancy: Math.round(occupancies[program]) * line,
    partition: shares[program] * line,
  }));
  const overall = (key: 'alone' | 'shared' | 'partitioned'): number =>
    sum(programs.map((own, program) => cache.weighted(program, own[key])));
  return {
    size: lines * line,
    alone: overall('alone'),
    shared: overall('shared'),
    partitioned: overall('partitioned'),
    programs,
    ...(caches !== undefined && { grouping: groupingsOf(cache, lines, caches) }),
  };
}

function groupingsOf(cache: SharedCache, lines: number, caches: number): CorunRow['grouping'] {
  const count = cache.rates.length;
  const cost = remembered((group) =>
    sum(group.map((program) => cache.weighted(program, cache.missRate(program, lines, group)))),
  );
  const least = (of: GroupCost): Grouping => {
    const groups = bestGrouping(count, caches, of);
    const programs = cache.rates.map((_, program) => {
      const own = groups.findIndex((group) => group.includes(program));
      return { cache: own, missRate: cache.missRate(program, lines, groups[own]) };
    });
    return { missRate: sum(groups.map(cost)), programs };
  };
  return { exhaustive: count <= MAX_EXHAUSTIVE, best: least(cost), worst: least((group) => -cost(group)) };
}
