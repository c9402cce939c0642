import type { Contents } from '../store/contents.js';
import type { Policy } from '../store/policy.js';
import { Queue } from '../store/queue.js';

/** Evicts in the order of insertion. The other policies with one queue build on it. */
export class Fifo implements Policy {
  protected readonly queue: Queue;

  constructor(protected readonly contents: Contents) {
    this.queue = new Queue(contents);
  }

  touch(_entry: number): void {}

  rewrite(entry: number, change: number): void {
    this.queue.weight += change;
    this.touch(entry);
  }

  evict(): void {
    this.contents.evict(this.queue.shift());
  }

  insert(entry: number): void {
    this.queue.push(entry);
  }

  remove(entry: number): void {
    this.queue.remove(entry);
  }
}
