import { KvOp, type RequestBatch, type RequestSource } from './requests.js';
import { firstRequests, withBatches } from './sources.js';

/** How far to look for a write. */
export const FILL_SAMPLE = 100_000;

/** Which gets store their object when they miss. */
export const enum Fill {
  None,
  All,
  /** A production log gives a size of 0 where its own cache missed. If there is a value, its write follows. */
  Sized,
}

export function fillsOnMiss(fill: Fill, valueSize: number): boolean {
  return fill === Fill.All || (fill === Fill.Sized && valueSize > 0);
}

function holdsWrite({ ops, length }: RequestBatch): boolean {
  for (let index = 0; index < length; index++) {
    if (ops[index] !== KvOp.Get && ops[index] !== KvOp.Delete) return true;
  }
  return false;
}

/**
 * Whether a get that misses should store its object, where the user has not said. A workload with writes
 * stores only by them. One without has no other way, and a production log lacks the writes that would follow
 * the misses of a different cache. This reads the start of the source, which must be repeatable.
 */
async function fillsByDefault(source: RequestSource): Promise<boolean> {
  if (source.isProductionLog || source.onlyGets) return true;
  for await (const batch of firstRequests(source, FILL_SAMPLE).batches()) if (holdsWrite(batch)) return false;
  return true;
}

/** The rule for a source, which must be repeatable unless `given` says whether gets fill. */
export async function fillRuleOf(source: RequestSource, given: boolean | undefined): Promise<Fill> {
  if (!(given ?? (await fillsByDefault(source)))) return Fill.None;
  return source.isProductionLog ? Fill.Sized : Fill.All;
}

/**
 * Settles the fill rule, and hands `use` a source that starts from the beginning even where the given one can be
 * read only once.
 */
export async function withFillRule<T>(
  source: RequestSource,
  given: boolean | undefined,
  use: (source: RequestSource, fill: Fill) => Promise<T>,
): Promise<T> {
  if (given !== undefined || source.repeatable || source.isProductionLog || source.onlyGets)
    return use(source, await fillRuleOf(source, given));
  const pass = (async function* () {
    yield* source.batches();
  })();
  try {
    const start: RequestBatch[] = [];
    for (let count = 0; count < FILL_SAMPLE; ) {
      const { done, value } = await pass.next();
      if (done) break;
      start.push(value.slice());
      count += value.length;
    }
    const fill = await fillRuleOf(
      withBatches(source, () => start),
      given,
    );
    const resumed = withBatches(source, async function* () {
      yield* start.splice(0);
      yield* pass;
    });
    return await use(resumed, fill);
  } finally {
    await pass.return();
  }
}
