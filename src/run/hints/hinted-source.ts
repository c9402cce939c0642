import { Batch, Head, Op } from '../../trace/batch.js';
import { type AccessSource, type BatchStream, TooManyThreads } from '../../trace/source.js';
import { type Matcher, NO_RULE } from './matcher.js';
import type { RuleBook } from './rule-book.js';

const COLUMNS = ['heads', 'threads', 'low', 'high', 'pcLow', 'pcHigh', 'dependencies', 'priorities'] as const;

/** `source`, as one of this program's, with the hints that the rules give. */
export function hintedSource(source: AccessSource, book: RuleBook, program: number): AccessSource {
  const hintedStream = (stream: BatchStream): BatchStream => {
    const hinter = new Hinter(book, program);
    return {
      async next() {
        const batch = await stream.next().catch((error) => {
          throw error instanceof TooManyThreads ? new TooManyThreads(hinted, error.threads) : error;
        });
        return batch && hinter.apply(batch);
      },
      close: () => stream.close(),
    };
  };
  const hinted: AccessSource = {
    name: source.name,
    repeatable: source.repeatable,
    sites: source.sites,
    operations: source.operations,
    followsTime: source.followsTime,
    figures: source.figures?.bind(source),
    threads: (room) => source.threads(room),
    inOrder: () => hintedStream(source.inOrder()),
    byThread: () => source.byThread().map(hintedStream),
    close: () => source.close(),
  };
  return hinted;
}

class ThreadState {
  hasFetched = false;
  fetchLow = 0;
  fetchHigh = 0;

  constructor(readonly matcher: Matcher) {}
}

/** Applies the rules to one pass. */
class Hinter {
  /** Sparse, by thread number. */
  private readonly states: ThreadState[] = [];
  private copy = new Batch(0);

  constructor(
    private readonly book: RuleBook,
    private readonly program: number,
  ) {}

  /** The batch itself if no rule matches, and otherwise a copy that holds until the next call. */
  apply(batch: Batch): Batch {
    const { heads, threads, low, high, pcLow, pcHigh, length } = batch;
    const { hintBits, priorities, matched } = this.book;
    let result = batch;
    for (let index = 0; index < length; index++) {
      const head = heads[index];
      const op: Op = head & Head.OpMask;
      if (op > Op.Prefetch) continue;
      const state = this.states[threads[index]] ?? this.enter(threads[index]);
      if (op === Op.Fetch) {
        state.hasFetched = true;
        state.fetchLow = low[index];
        state.fetchHigh = high[index];
        continue;
      }
      const { matcher } = state;
      let rule: number;
      if ((head & Head.HasPc) !== 0)
        rule = matcher.find(low[index], high[index], pcLow[index], pcHigh[index]);
      else if (state.hasFetched)
        rule = matcher.find(low[index], high[index], state.fetchLow, state.fetchHigh);
      else rule = matcher.findWithoutPc(low[index], high[index]);
      if (rule === NO_RULE) continue;
      if (result === batch) result = this.copyOf(batch);
      result.heads[index] = (head & ~Head.HintMask) | hintBits[rule];
      result.priorities[index] = priorities[rule];
      matched[rule] = 1;
    }
    return result;
  }

  private enter(thread: number): ThreadState {
    this.states[thread] = new ThreadState(this.book.matcherFor(this.program, thread));
    return this.states[thread];
  }

  private copyOf(batch: Batch): Batch {
    if (this.copy.capacity < batch.length) this.copy = new Batch(batch.capacity);
    for (const column of COLUMNS) this.copy[column].set(batch[column].subarray(0, batch.length));
    this.copy.length = batch.length;
    return this.copy;
  }
}
