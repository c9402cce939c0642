/** A set of lines, one bit each. */
export class LineSet {
  size = 0;
  private readonly words: Int32Array;

  constructor(lineCount: number) {
    this.words = new Int32Array(Math.ceil(lineCount / 32));
  }

  has(line: number): boolean {
    return (this.words[line >> 5] & (1 << line)) !== 0;
  }

  /** Returns how many lines were new. */
  add(line: number): number {
    if (this.has(line)) return 0;
    this.words[line >> 5] |= 1 << line;
    this.size++;
    return 1;
  }

  /** Both ends included. */
  hasRange(low: number, high: number): boolean {
    for (let word = low >> 5; word <= high >> 5; word++) {
      if ((maskOf(word, low, high) & ~this.words[word]) !== 0) return false;
    }
    return true;
  }

  /** Returns how many lines were new. */
  addRange(low: number, high: number): number {
    let added = 0;
    for (let word = low >> 5; word <= high >> 5; word++) {
      const fresh = maskOf(word, low, high) & ~this.words[word];
      this.words[word] |= fresh;
      added += bitsIn(fresh);
    }
    this.size += added;
    return added;
  }
}

function maskOf(word: number, low: number, high: number): number {
  return (word === low >> 5 ? -1 << low : -1) & (word === high >> 5 ? ~(-2 << high) : -1);
}

function bitsIn(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
