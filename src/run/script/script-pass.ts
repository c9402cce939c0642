import { type Accesses, isIterable } from '../../experiment/script-access.js';
import { InputError } from '../../support/errors.js';
import { quote } from '../../support/values.js';
import type { Batch } from '../../trace/batch.js';
import { RecordEncoder } from './record-encoder.js';

/** One pass over a script's accesses. Each record is taken before the next is asked for, so it may be reused. */
export class ScriptPass {
  private readonly iterator: Iterator<unknown> | AsyncIterator<unknown>;
  private readonly encoder: RecordEncoder;
  private isOver = false;

  constructor(
    accesses: Accesses,
    name: string,
    private readonly signal: AbortSignal | undefined,
  ) {
    const records: unknown = typeof accesses === 'function' ? accesses() : accesses;
    if (!isIterable(records)) {
      throw new InputError(`${name}: found a function that returns ${quote(records)}, expected an iterable`);
    }
    this.iterator = Symbol.iterator in records ? records[Symbol.iterator]() : records[Symbol.asyncIterator]();
    this.encoder = new RecordEncoder(name);
  }

  /** Fills the batch, short of its capacity only at the end. A script that keeps us waiting cannot delay an abort. */
  fill(batch: Batch): Promise<void> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const abort = (): void => reject(signal?.reason);
      signal?.addEventListener('abort', abort);
      this.read(batch)
        .finally(() => signal?.removeEventListener('abort', abort))
        .then(resolve, reject);
    });
  }

  close(): void {
    if (this.isOver) return;
    this.isOver = true;
    // Lets a generator clean up. Nothing waits for that: an async one may be stuck in its last step.
    Promise.resolve(this.iterator.return?.()).catch(() => undefined);
  }

  private async read(batch: Batch): Promise<void> {
    while (!this.isOver && batch.length < batch.capacity) {
      const next = this.iterator.next();
      const { done, value } = 'then' in next ? await next : next;
      if (done) this.isOver = true;
      else this.encoder.append(value, batch);
    }
  }
}
