import { type Contents, Flag, Word } from '../store/contents.js';
import type { Policy } from '../store/policy.js';
import { Queue } from '../store/queue.js';

export const IN_MAIN = Flag.First;

/**
 * What 2Q and S3-FIFO share. A new object waits in a small queue. One that is evicted from there leaves a ghost,
 * and enters the main queue if it returns while the ghost lasts.
 */
export abstract class Probation implements Policy {
  protected readonly small: Queue;
  protected readonly main: Queue;
  private readonly ghosts: Queue;

  constructor(
    protected readonly contents: Contents,
    protected readonly smallWeight: number,
    private readonly ghostWeight: number,
  ) {
    this.small = new Queue(contents);
    this.main = new Queue(contents);
    this.ghosts = new Queue(contents);
  }

  abstract touch(entry: number): void;
  abstract evict(): void;

  rewrite(entry: number, change: number): void {
    this.queueOf(entry).weight += change;
    this.touch(entry);
  }

  recall(entry: number): void {
    this.ghosts.remove(entry);
  }

  insert(entry: number, wasGhost: boolean): void {
    if (wasGhost) this.contents.words[entry + Word.Flags] |= IN_MAIN;
    this.queueOf(entry).push(entry);
  }

  remove(entry: number): void {
    this.queueOf(entry).remove(entry);
  }

  protected evictFromSmall(): void {
    const entry = this.small.shift();
    this.contents.evictToGhost(entry);
    this.ghosts.push(entry);
    this.ghosts.forgetDownTo(this.ghostWeight);
  }

  private queueOf(entry: number): Queue {
    return this.contents.words[entry + Word.Flags] & IN_MAIN ? this.main : this.small;
  }
}
