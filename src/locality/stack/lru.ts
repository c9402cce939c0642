import { prefetch, withRoom } from '../lines/arrays.js';
import { COLD } from './histogram.js';

const NOWHERE = -1;
const MIN_WORDS = 64;
/** Moments for each line. More of them make renumbering rarer. */
const SLACK = 4;

function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * Exact reuse distance: how many other lines were used since a line's last use. A bit marks each moment that is
 * some line's last use, under a tree of counts, after Bennett and Kruskal (1975). The moments are renumbered
 * when they run out, so time is logarithmic in the number of lines, and memory about 5 bytes for each.
 */
export class LruStack {
  /** How many lines it holds. */
  size = 0;
  private lastUse = new Int32Array(1024).fill(NOWHERE);
  private now = 0;
  private bits = new Int32Array(MIN_WORDS);
  /** A heap with a leaf for each word. Only nodes that lie wholly before the current word are up to date. */
  private tree = new Int32Array(2 * MIN_WORDS);

  /** Uses a line, named by a small number. Returns its distance, or COLD. */
  access(line: number): number {
    if (line >= this.lastUse.length) this.lastUse = withRoom(this.lastUse, line + 1, NOWHERE);
    const then = this.lastUse[line];
    let distance = COLD;
    if (then === NOWHERE) this.size++;
    else if (then === this.now - 1) return 0;
    else distance = this.unmark(then);
    const now = this.now++;
    this.lastUse[line] = now;
    this.bits[now >> 5] |= 1 << now;
    if ((now & 31) === 31) this.closeWord(now >> 5);
    return distance;
  }

  prefetch(lines: Int32Array, length: number): void {
    prefetch(this.lastUse, lines, length);
  }

  accessAll(lines: Int32Array, length: number, distances: Int32Array): void {
    this.prefetch(lines, length);
    for (let i = 0; i < length; i++) distances[i] = this.access(lines[i]);
  }

  /** Forgets a line. Returns the distance that it had, or COLD. */
  remove(line: number): number {
    const then = line < this.lastUse.length ? this.lastUse[line] : NOWHERE;
    if (then === NOWHERE) return COLD;
    this.lastUse[line] = NOWHERE;
    this.size--;
    return this.unmark(then);
  }

  /** Returns the number of marks after this one. */
  private unmark(moment: number): number {
    const { bits, tree } = this;
    const word = moment >> 5;
    const current = this.now >> 5;
    bits[word] ^= 1 << moment;
    let later = countBits(bits[word] & (-1 << moment));
    if (word === current) return later;
    later += countBits(bits[current]);
    let left = word + bits.length;
    let right = current + bits.length;
    tree[left]--;
    while ((left ^ right) > 1) {
      later += (tree[left ^ 1] & ((left & 1) - 1)) + (tree[right ^ 1] & -(right & 1));
      left >>= 1;
      right >>= 1;
      tree[left]--;
    }
    return later;
  }

  private closeWord(word: number): void {
    if (word + 1 === this.bits.length) this.renumber();
    else this.sumUp(word);
  }

  private sumUp(word: number): void {
    const { tree } = this;
    let node = word + this.bits.length;
    tree[node] = countBits(this.bits[word]);
    for (; node & 1; node >>= 1) tree[node >> 1] = tree[node] + tree[node - 1];
  }

  private renumber(): void {
    const { bits, lastUse, size, tree: before } = this;
    for (let word = 0, sum = 0; word < bits.length; sum += countBits(bits[word++])) before[word] = sum;
    for (let line = 0; line < lastUse.length; line++) {
      const moment = lastUse[line];
      if (moment !== NOWHERE)
        lastUse[line] = before[moment >> 5] + countBits(bits[moment >> 5] & ~(-1 << moment));
    }
    const words = 2 ** Math.ceil(Math.log2((SLACK * Math.max(size, lastUse.length >> 1)) / 32));
    if (words > bits.length) {
      this.bits = new Int32Array(words);
      this.tree = new Int32Array(2 * words);
    }
    this.bits.fill(-1, 0, size >> 5).fill(0, size >> 5);
    this.bits[size >> 5] = ~(-1 << size);
    for (let word = 0; word < size >> 5; word++) this.sumUp(word);
    this.now = size;
  }
}
