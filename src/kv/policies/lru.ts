import { Fifo } from './fifo.js';

/** Evicts the object that was used longest ago. */
export class Lru extends Fifo {
  override touch(entry: number): void {
    this.queue.renew(entry);
  }
}
