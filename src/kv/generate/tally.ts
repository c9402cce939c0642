import { KvOp, MICROSECONDS, type RequestBatch, type RequestSource } from '../requests.js';
import { withBatches } from '../sources.js';

/** Counts the requests of the latest pass over a source. */
export class Tally {
  private readonly ops = new Float64Array(KvOp.Delete + 1);
  private lastTime = 0;

  watch(source: RequestSource): RequestSource {
    return withBatches(source, () => this.pass(source));
  }

  totals(): Record<'requests' | 'gets' | 'sets' | 'deletes' | 'seconds', number> {
    const [gets, sets, deletes] = this.ops;
    return { requests: gets + sets + deletes, gets, sets, deletes, seconds: this.lastTime / MICROSECONDS };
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
    this.lastTime = times[length - 1];
  }
}
