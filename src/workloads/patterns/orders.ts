import { Zipf } from '../../support/zipf.js';
import { below, type Permutation, type Random } from '../random.js';

/** The endless order in which a pattern visits its array. */
export interface Order {
  /** In bytes from the array's start. */
  next(): number;
}

/** Goes up from the start of the array, or with a negative step down from its end, and wraps round. */
export class Stepping implements Order {
  private offset: number;
  private readonly step: number;

  constructor(
    private readonly size: number,
    step: number,
  ) {
    this.step = ((step % size) + size) % size;
    this.offset = step < 0 ? this.step : 0;
  }

  next(): number {
    const { offset } = this;
    const next = offset + this.step;
    this.offset = next >= this.size ? next - this.size : next;
    return offset;
  }
}

export class Uniform implements Order {
  constructor(
    private readonly count: number,
    private readonly element: number,
    private readonly random: Random,
  ) {}

  next(): number {
    return below(this.random, this.count) * this.element;
  }
}

/** The popular elements are scattered: side by side, they would fill the sets more evenly than real data does. */
export class Skewed implements Order {
  private readonly ranks: Zipf;

  constructor(
    count: number,
    private readonly element: number,
    skew: number,
    private readonly places: Permutation,
    random: Random,
  ) {
    this.ranks = new Zipf(count, skew, random);
  }

  next(): number {
    return this.places.at(this.ranks.next()) * this.element;
  }
}

/** One cycle through all the elements, entered anywhere. */
export class Chain implements Order {
  private readonly links: Stepping;
  private readonly entry: number;

  constructor(
    private readonly count: number,
    private readonly element: number,
    private readonly places: Permutation,
    random: Random,
  ) {
    this.links = new Stepping(count, 1);
    this.entry = below(random, count);
  }

  next(): number {
    const link = this.entry + this.links.next();
    return this.places.at(link >= this.count ? link - this.count : link) * this.element;
  }
}
