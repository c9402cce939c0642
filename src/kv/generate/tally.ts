import { KvOp, type Operations, operationsOf, type RequestBatch, type RequestSource } from '../requests.js';
import { withBatches } from '../sources.js';

/** Counts the requests of the latest pass over a source. */
export class Tally {
  private readonly ops = new Float64Array(KvOp.Delete + 1);
  private firstTime: number | undefined;
  private lastTime = 0;

  watch(source: RequestSource): RequestSource {
    return withBatches(source, () => this.pass(source));
  }

  /** As `kv analyze` finds them. */
  totals(): { requests: number; microseconds: number; operations: Operations } {
    return {
      requests: this.ops.reduce((sum, count) => sum + count),
      microseconds: this.lastTime - (this.firstTime ?? 0),
      operations: operationsOf(this.ops),
    };
  }

  private async *pass(source: RequestSource): AsyncIterable<RequestBatch> {
    this.ops.fill(0);
    for await (const batch of source.batches()) {
      this.count(batch);
      yield batch;
    }
  }

  private count({ ops, times, length }: RequestBatch): void {
    for (let index = 0; index < length; index++) this.ops[ops[index]]++;
    this.firstTime ??= times[0];
    this.lastTime = times[length - 1];
  }
}
