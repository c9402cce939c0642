/** With more programs than this, trying every grouping takes too long. */
export const MAX_EXHAUSTIVE = 16;

/** Of the programs, in ascending order, on one cache. */
export type GroupCost = (group: readonly number[]) => number;

interface Plan {
  readonly cost: number;
  readonly groups: readonly (readonly number[])[];
}

/** Smaller gains are rounding, and swapping for them might never end. */
const LEAST_GAIN = 1e-12;

const ascending = (a: number, b: number): number => a - b;

/** Remembers each group's cost. */
export function remembered(cost: GroupCost): GroupCost {
  const known = new Map<string, number>();
  return (group) => {
    const key = group.join();
    if (!known.has(key)) known.set(key, cost(group));
    return known.get(key) as number;
  };
}

/**
 * Puts the programs on `caches` caches for the least total cost. Every cache gets a program, and none more than
 * the programs over the caches, rounded up: that is how many cores share one.
 */
export function bestGrouping(programs: number, caches: number, cost: GroupCost): number[][] {
  const all = Array.from({ length: programs }, (_, program) => program);
  const search = programs <= MAX_EXHAUSTIVE ? exhaustive : byExchanges;
  const groups = search(all, caches, Math.ceil(programs / caches), cost);
  return groups.map((group) => [...group]).sort((a, b) => a[0] - b[0]);
}

function exhaustive(all: readonly number[], caches: number, cores: number, cost: GroupCost): Plan['groups'] {
  const plans = new Map<number, Plan>();
  const plan = (waiting: readonly number[], cachesLeft: number): Plan => {
    if (cachesLeft === 1) return { cost: cost(waiting), groups: [waiting] };
    const key = waiting.reduce((bits, program) => bits | (1 << program), cachesLeft << MAX_EXHAUSTIVE);
    const known = plans.get(key);
    if (known !== undefined) return known;
    let best: Plan = { cost: Infinity, groups: [] };
    const fewest = waiting.length - cores * (cachesLeft - 1);
    const most = Math.min(cores, waiting.length - (cachesLeft - 1));
    const extend = (group: readonly number[], next: number): void => {
      if (group.length >= fewest) {
        const rest = plan(
          waiting.filter((program) => !group.includes(program)),
          cachesLeft - 1,
        );
        const total = cost(group) + rest.cost;
        if (total < best.cost) best = { cost: total, groups: [group, ...rest.groups] };
      }
      for (let at = next; at < waiting.length && group.length < most; at++)
        extend([...group, waiting[at]], at + 1);
    };
    // The caches are alike, so the first program may as well go on the next one.
    extend([waiting[0]], 1);
    plans.set(key, best);
    return best;
  };
  return plan(all, caches).groups;
}

/** Deals the programs out in turn, then swaps two or moves one for as long as that helps. */
function byExchanges(all: readonly number[], caches: number, cores: number, cost: GroupCost): Plan['groups'] {
  const groups = all.slice(0, caches).map((cache) => all.filter((program) => program % caches === cache));
  const costs = groups.map(cost);
  /** Swaps `leaving` for `coming`, or without one just moves it, if that helps. */
  const exchange = (leaving: number, to: number, coming?: number): boolean => {
    const from = groups.findIndex((group) => group.includes(leaving));
    if (from === to || (coming === undefined && (groups[from].length === 1 || groups[to].length === cores)))
      return false;
    const first = groups[from]
      .flatMap((program) => (program === leaving ? (coming ?? []) : program))
      .sort(ascending);
    const second = [...groups[to].filter((program) => program !== coming), leaving].sort(ascending);
    const after = [cost(first), cost(second)];
    if (after[0] + after[1] > costs[from] + costs[to] - LEAST_GAIN) return false;
    [groups[from], groups[to]] = [first, second];
    [costs[from], costs[to]] = after;
    return true;
  };
  for (let hasImproved = true; hasImproved; ) {
    hasImproved = false;
    for (const leaving of all) {
      for (const to of groups.keys()) {
        const partners = [undefined, ...groups[to].filter((coming) => coming > leaving)];
        if (partners.some((coming) => exchange(leaving, to, coming))) hasImproved = true;
      }
    }
  }
  return groups;
}
