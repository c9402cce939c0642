import type { TokenList } from '../../c/tokens.js';
import { Domain } from '../../sets/domain.js';
import { TooHard } from '../../sets/omega.js';
import type { DeclinedFusion, Fusion } from '../result.js';
import { type Item, type Nest, withBodies } from '../tree.js';
import type { Obstacle } from './align.js';
import { Dependences } from './dependences.js';
import { type Fused, Pairwise } from './pairwise.js';
import { tidied } from './separate.js';

export interface FusedTree {
  readonly items: readonly Item[];
  readonly fusions: readonly Fusion[];
  readonly declined: readonly DeclinedFusion[];
  /** The depth of the innermost fusion, where that of an outermost loop is 0. */
  readonly deepest: number;
}

/** How many earlier loops with shared data a loop is tried with. */
const MAX_CANDIDATES = 4;
/** How many loops and statements it looks back over. */
const MAX_REACH = 32;

/**
 * Sequential greedy fusion, level by level from the outside (Ding and Kennedy, JPDC 64, 2004, Algorithms 2
 * and 3): each loop joins the nearest one before it that shares its data, and the result tries again. Loops
 * at a depth of `levels` or more are left as they are.
 */
export function fuseLoops(tree: readonly Item[], list: TokenList, levels: number): FusedTree {
  const fusions: Fusion[] = [];
  let declined: DeclinedFusion[] = [];
  let deepest = 0;
  const dependences = new Dependences(list);

  function fuseLevel(items: readonly Item[], domain: Domain): Item[] {
    if (domain.depth >= levels) return [...items];
    const earlier = fusions.length;
    const pairwise = new Pairwise(dependences, domain);
    const done: Item[] = [];
    for (const item of tidied(items, domain)) {
      done.push(item);
      for (let position: number | undefined = done.length - 1; position !== undefined; ) {
        position = fuseUpward(done, position, pairwise);
      }
    }
    if (fusions.length > earlier) deepest = Math.max(deepest, domain.depth);
    return tidied(done, domain).map((item) =>
      item.kind === 'loop' && item.parallel?.collapse ? item : withBodies(item, domain, fuseLevel),
    );
  }

  /** Returns where the fused loop is, if there is one. */
  function fuseUpward(items: Item[], position: number, pairwise: Pairwise): number | undefined {
    const second = items[position];
    if (second.kind !== 'loop') return undefined;
    let candidates = 0;
    for (
      let index = position - 1;
      index >= Math.max(0, position - MAX_REACH) && candidates < MAX_CANDIDATES;
      index--
    ) {
      const first = items[index];
      if (first.kind !== 'loop') continue;
      const outcome = attempt(pairwise, first, items.slice(index + 1, position), second);
      if (!outcome) continue;
      if ('nest' in outcome) {
        items.splice(index, position - index + 1, ...outcome.before, outcome.nest, ...outcome.after);
        fusions.push(outcome.fusion);
        return index + outcome.before.length;
      }
      if (candidates++ > 0) continue;
      // A loop that has grown tries again, and its latest attempt says all.
      const isPart = (part: readonly number[], whole: readonly number[]): boolean =>
        part.every((line) => whole.includes(line));
      declined = declined.filter(
        (old) => !isPart(old.first, first.lines) || !isPart(old.second, second.lines),
      );
      declined.push({ first: first.lines, second: second.lines, ...outcome });
    }
    return undefined;
  }

  const items = fuseLevel(tree, Domain.TOP);
  return { items, fusions, declined, deepest };
}

function attempt(
  pairwise: Pairwise,
  first: Nest,
  between: readonly Item[],
  second: Nest,
): Fused | Obstacle | undefined {
  try {
    return pairwise.fuse(first, between, second);
  } catch (error) {
    if (error instanceof TooHard)
      return { reason: 'their dependences are beyond the limits of the analysis' };
    throw error;
  }
}
