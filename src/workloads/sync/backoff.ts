import { below, type Random } from '../random.js';

const FIRST_BOUND = 16;

/** Waits at random after a failure, under a bound that doubles each time, up to `most` instructions. */
export class Backoff {
  private bound = FIRST_BOUND;

  constructor(
    readonly most: number,
    private readonly random: Random,
  ) {}

  reset(): void {
    this.bound = FIRST_BOUND;
  }

  /** In instructions. */
  nextWait(): number {
    const bound = Math.min(this.bound, this.most);
    this.bound = 2 * bound;
    return bound === 0 ? 0 : 1 + below(this.random, bound);
  }
}
