/** Far below one miss in any run. Among partitions that miss equally often, it prefers the most even. */
const UNEVENNESS_COST = 1e-13;

/**
 * Deals out `parts`, at least one to each program, for the least total cost. `costs[program][k]` is the cost
 * with k parts. Miss ratio curves have cliffs, which a greedy choice would not cross, so this is a dynamic program.
 */
export function bestPartition(costs: readonly (readonly number[])[], parts: number): number[] {
  let least = Array.from({ length: parts + 1 }, (_, used): number => (used === 0 ? 0 : Infinity));
  const choices = costs.map((own) => {
    const before = least;
    least = before.map(() => Infinity);
    return before.map((_, used) => {
      let choice = 0;
      for (let share = 1; share <= used; share++) {
        const cost = before[used - share] + own[share] + UNEVENNESS_COST * (share / parts) ** 2;
        if (cost < least[used]) [least[used], choice] = [cost, share];
      }
      return choice;
    });
  });
  const shares = costs.map(() => 0);
  for (let program = costs.length - 1, left = parts; program >= 0; left -= shares[program--])
    shares[program] = choices[program][left];
  return shares;
}
