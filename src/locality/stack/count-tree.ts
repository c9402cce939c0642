/** Counts in a row, with their running sums (Fenwick, 1994). */
export class CountTree {
  private sums = new Int32Array(2);

  /** Keeps the counts. New ones are 0. */
  makeRoom(length: number): void {
    while (length >= this.sums.length) {
      const old = this.sums;
      this.sums = new Int32Array(2 * old.length - 1);
      this.sums.set(old);
      this.sums[this.sums.length - 1] = old[old.length - 1];
    }
  }

  /** Replaces all counts. */
  load(counts: Int32Array, length: number): void {
    this.makeRoom(length);
    const { sums } = this;
    sums.fill(0).set(counts.subarray(0, length), 1);
    for (let node = 1; node < sums.length - 1; node++) sums[node + (node & -node)] += sums[node];
  }

  add(index: number, amount: number): void {
    const { sums } = this;
    for (let node = index + 1; node < sums.length; node += node & -node) sums[node] += amount;
  }

  /** The sum of the counts up to and including this one. */
  sumThrough(index: number): number {
    let sum = 0;
    for (let node = index + 1; node > 0; node &= node - 1) sum += this.sums[node];
    return sum;
  }

  /** The index under which the item of this rank, from 0, is counted. */
  indexOfRank(rank: number): number {
    const { sums } = this;
    let index = 0;
    let left = rank;
    for (let step = sums.length >> 1; step > 0; step >>= 1) {
      if (sums[index + step] > left) continue;
      index += step;
      left -= sums[index];
    }
    return index;
  }
}
