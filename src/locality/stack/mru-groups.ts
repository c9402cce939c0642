import { prefetch, withRoom } from '../lines/arrays.js';

export const NO_GROUP = -1;

/** The MRU lines of each group of a stack: a heap with the newest on top, and a tree over the tops. */
export class MruGroups {
  /** The first place of each group. Its heap lies from there on in `heaps`. */
  readonly starts: number[] = [];
  private counts = new Int32Array(1);
  private heaps = new Int32Array(1024);
  /** A leaf for each group, with the time of its newest line or 0. Each other node has its children's maximum. */
  private newest = new Float64Array(2);
  /** By line. */
  private groups = new Int32Array(1024).fill(NO_GROUP);
  private places = new Int32Array(1024);
  private times = new Float64Array(1024);

  addGroup(start: number): void {
    const count = this.starts.push(start);
    const leaves = this.newest.length / 2;
    if (count <= leaves) return;
    const newest = new Float64Array(4 * leaves);
    newest.set(this.newest.subarray(leaves), 2 * leaves);
    for (let node = 2 * leaves - 1; node > 0; node--)
      newest[node] = Math.max(newest[2 * node], newest[2 * node + 1]);
    this.newest = newest;
    this.counts = withRoom(this.counts, 2 * leaves);
  }

  prefetch(lines: Int32Array, length: number): void {
    prefetch(this.groups, lines, length);
    prefetch(this.places, lines, length);
  }

  groupOf(line: number): number {
    return line < this.groups.length ? this.groups[line] : NO_GROUP;
  }

  /** Gives a line that is in no group its time, which is above 0. */
  stamp(line: number, time: number): void {
    if (line >= this.groups.length) {
      this.groups = withRoom(this.groups, line + 1, NO_GROUP);
      this.places = withRoom(this.places, line + 1);
      this.times = withRoom(this.times, line + 1);
    }
    this.times[line] = time;
  }

  newestIn(group: number): number {
    return this.heaps[this.starts[group]];
  }

  /** The first group from `group` on with a line newer than `line`, or with any line if that is negative. */
  findNewer(group: number, line: number): number {
    const { newest } = this;
    const leaves = newest.length >> 1;
    const time = line < 0 ? 0 : this.times[line];
    if (group === leaves || newest[1] <= time) return NO_GROUP;
    let node = leaves + group;
    while (newest[node] <= time) {
      while (node & 1) node >>= 1;
      if (node++ === 0) return NO_GROUP;
    }
    while (node < leaves) node = newest[2 * node] > time ? 2 * node : 2 * node + 1;
    return node - leaves;
  }

  add(group: number, line: number): void {
    const place = this.counts[group]++;
    const end = this.starts[group] + place + 1;
    if (end > this.heaps.length) this.heaps = withRoom(this.heaps, end);
    this.settle(group, place, line);
  }

  remove(line: number): void {
    const group = this.groups[line];
    const count = --this.counts[group];
    this.groups[line] = NO_GROUP;
    if (this.places[line] < count)
      this.settle(group, this.places[line], this.heaps[this.starts[group] + count]);
    else if (count === 0) this.publish(group);
  }

  /** Puts a line in place of a group's newest, which it returns. */
  exchange(group: number, line: number): number {
    const displaced = this.newestIn(group);
    this.groups[displaced] = NO_GROUP;
    this.settle(group, 0, line);
    return displaced;
  }

  /** Fills a hole in a group's heap with a line, and restores the order. */
  private settle(group: number, hole: number, line: number): void {
    const { heaps, places, times } = this;
    const start = this.starts[group];
    const count = this.counts[group];
    const time = times[line];
    let place = hole;
    for (;;) {
      let next = (place - 1) >> 1;
      if (place === 0 || times[heaps[start + next]] > time) {
        next = 2 * place + 1;
        if (next + 1 < count && times[heaps[start + next + 1]] > times[heaps[start + next]]) next++;
        if (next >= count || times[heaps[start + next]] < time) break;
      }
      heaps[start + place] = heaps[start + next];
      places[heaps[start + place]] = place;
      place = next;
    }
    heaps[start + place] = line;
    places[line] = place;
    this.groups[line] = group;
    if (place === 0 || hole === 0) this.publish(group);
  }

  private publish(group: number): void {
    const { newest } = this;
    let node = (newest.length >> 1) + group;
    let time = this.counts[group] === 0 ? 0 : this.times[this.newestIn(group)];
    for (; node > 0 && newest[node] !== time; node >>= 1) {
      newest[node] = time;
      if (newest[node ^ 1] > time) time = newest[node ^ 1];
    }
  }
}
