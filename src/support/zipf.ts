import type { PRNG } from 'seedrandom';

/** Ranks from 0 under Zipf's law, exactly and with no table, by rejection-inversion. */
export class Zipf {
  private readonly first: number;
  private readonly last: number;
  /** A draw this close below its rank is always accepted. */
  private readonly squeeze: number;

  constructor(
    private readonly count: number,
    private readonly skew: number,
    private readonly random: PRNG,
  ) {
    this.first = this.area(1.5) - 1;
    this.last = this.area(count + 0.5);
    this.squeeze = 2 - this.inverse(this.area(2.5) - 2 ** -skew);
  }

  next(): number {
    for (;;) {
      const area = this.last + this.random.double() * (this.first - this.last);
      const x = this.inverse(area);
      const rank = Math.min(this.count, Math.max(1, Math.floor(x + 0.5)));
      if (rank - x <= this.squeeze || area >= this.area(rank + 0.5) - rank ** -this.skew) return rank - 1;
    }
  }

  /** Under x^-skew, from 1. */
  private area(x: number): number {
    const power = 1 - this.skew;
    return power === 0 ? Math.log(x) : Math.expm1(power * Math.log(x)) / power;
  }

  private inverse(area: number): number {
    const power = 1 - this.skew;
    return Math.exp(power === 0 ? area : Math.log1p(Math.max(-1, power * area)) / power);
  }
}
