import { InputError } from '../../support/errors.js';
import { formatNumber, formatSize } from '../../support/units.js';
import { nameOf, type Programs } from '../../trace/merge.js';
import { withRoom } from '../lines/arrays.js';
import { SetIndex, setsIn, shapeOf, shiftOf } from '../lines/geometry.js';
import { Numbering } from '../lines/numbering.js';
import { type LineBatch, LineReader } from '../lines/reader.js';
import { LruCache } from '../stack/lru-cache.js';
import { Belady, ExtendedBelady } from './strategies.js';

export interface BoundSettings {
  /** Bytes, as are the next two. */
  readonly size: number;
  readonly word: number;
  /** By default those of the paper, from one word to 64, that fit. */
  readonly lines?: readonly number[];
  /** Of the real cache, which is otherwise fully associative. */
  readonly ways?: number;
}

export interface BoundRow {
  readonly strategy: 'cache' | 'belady' | 'extended-belady';
  /** The block size in bytes. */
  readonly line: number;
  readonly misses: number;
  readonly missRate: number;
  readonly wordsFetched: number;
}

export interface BoundResult {
  readonly version: 1;
  readonly input: string;
  readonly size: number;
  readonly word: number;
  readonly ways: number | 'full';
  /** One for each word that a load, store or atomic touches. */
  readonly accesses: number;
  readonly rows: readonly BoundRow[];
  readonly warnings: readonly string[];
}

const MAX_ACCESSES = 2_000_000_000;
const DEFAULT_WORDS = [1, 2, 4, 8, 16, 32, 64];
/** Words are numbered in runs of 2 to this power, which most programs fill. */
const RUN_SHIFT = 3;

/** Misses and traffic of a real cache, of Belady's algorithm and of its extension, at each block size. */
export async function measureBound(programs: Programs, settings: BoundSettings): Promise<BoundResult> {
  const { size, word, ways } = settings;
  const lines = blockSizesOf(settings);
  const reader = new LineReader(programs, { line: word, numbered: false });
  const runs = new Blocks(RUN_SHIFT);
  const trials = lines.map((line) => {
    const shift = Math.log2(line / word);
    return new Trial(settings, line, shift === RUN_SHIFT ? runs : new Blocks(shift));
  });
  const everyBlocks = new Set([runs, ...trials.map(({ blocks }) => blocks)]);
  const words = new WordUses();
  await reader.read((batch) => {
    if (reader.accesses > MAX_ACCESSES)
      throw new InputError(`found more than ${formatNumber(MAX_ACCESSES)} accesses to words, expected fewer`);
    const firstTime = reader.accesses - batch.length + 1;
    for (const blocks of everyBlocks) blocks.number(batch);
    const lastUses = words.update(batch, runs, firstTime);
    for (const trial of trials) trial.add(lastUses, batch.length, firstTime);
  });
  return {
    version: 1,
    input: nameOf(programs),
    size,
    word,
    ways: ways ?? 'full',
    accesses: reader.accesses,
    rows: trials.flatMap((trial) => trial.rows(reader.accesses)),
    warnings: [...reader.warnings(), ...trials.flatMap((trial) => trial.warnings())],
  };
}

function blockSizesOf({ size, word, lines, ways }: BoundSettings): number[] {
  shiftOf('word', word);
  setsIn('size', size, word, 1, 'word');
  for (const line of lines ?? []) {
    if (shiftOf('line', line) < Math.log2(word))
      throw new InputError(`line: found ${line}, expected at least the ${word}-byte word`);
  }
  const fitting = DEFAULT_WORDS.map((words) => words * word).filter(
    (line) => size % (line * (ways ?? 1)) === 0,
  );
  const chosen = [...new Set(lines ?? (fitting.length > 0 ? fitting : [word]))].sort((a, b) => a - b);
  // Ways that were asked for must have a cache to apply to.
  if (ways !== undefined) for (const line of chosen) shapeOf(size, line, ways);
  return chosen;
}

/** The block of each word in a batch, as a number. */
class Blocks {
  readonly numbering = new Numbering('blocks');
  ofAccess = new Int32Array(0);
  private low = new Int32Array(0);
  private high = new Int32Array(0);

  constructor(private readonly shift: number) {}

  number(words: LineBatch): void {
    const { length, programs } = words;
    this.ofAccess = withRoom(this.ofAccess, length);
    this.low = withRoom(this.low, length);
    this.high = withRoom(this.high, length);
    const { low, high, shift } = this;
    const carryMask = shift === 0 ? 0 : -1;
    for (let i = 0; i < length; i++) {
      low[i] = (words.low[i] >>> shift) | ((words.high[i] << -shift) & carryMask);
      high[i] = words.high[i] >>> shift;
    }
    this.numbering.numberAll({ length, low, high, programs }, this.ofAccess);
  }
}

class WordUses {
  private byWord = new Int32Array(0);
  private byAccess = new Int32Array(0);

  /** Returns for each access the time of its word's previous use, or 0. */
  update({ low, length }: LineBatch, runs: Blocks, firstTime: number): Int32Array {
    this.byWord = withRoom(this.byWord, runs.numbering.count << RUN_SHIFT);
    this.byAccess = withRoom(this.byAccess, length);
    const { byWord, byAccess } = this;
    for (let i = 0; i < length; i++) {
      const word = (runs.ofAccess[i] << RUN_SHIFT) | (low[i] & (2 ** RUN_SHIFT - 1));
      byAccess[i] = byWord[word];
      byWord[word] = firstTime + i;
    }
    return byAccess;
  }
}

/** The three strategies at one block size. The two that keep whole blocks need a size that is made of them. */
class Trial {
  private readonly extended: ExtendedBelady;
  private readonly whole: { index: SetIndex; cache: LruCache; belady: Belady } | null = null;

  constructor(
    private readonly settings: BoundSettings,
    private readonly line: number,
    readonly blocks: Blocks,
  ) {
    const { size, word, ways } = settings;
    this.extended = new ExtendedBelady(size / word);
    if (size % line !== 0) return;
    const index = new SetIndex(shapeOf(size, line, ways));
    this.whole = { index, cache: new LruCache(index), belady: new Belady(size / line) };
  }

  add(lastUses: Int32Array, length: number, firstTime: number): void {
    const { ofAccess, numbering } = this.blocks;
    const batch = { length, firstTime, lastUses, blocks: ofAccess, distinct: numbering.count };
    this.extended.accessAll(batch);
    this.whole?.index.catchUp(numbering);
    this.whole?.cache.accessAll(ofAccess, length);
    this.whole?.belady.accessAll(batch);
  }

  rows(accesses: number): BoundRow[] {
    const { line, whole, extended } = this;
    const row = (strategy: BoundRow['strategy'], misses: number, wordsFetched?: number): BoundRow => ({
      strategy,
      line,
      misses,
      missRate: misses / accesses,
      wordsFetched: wordsFetched ?? (misses * line) / this.settings.word,
    });
    return [
      ...(whole === null ? [] : [row('cache', whole.cache.misses), row('belady', whole.belady.misses)]),
      row('extended-belady', extended.misses, extended.wordsFetched),
    ];
  }

  warnings(): string[] {
    if (this.whole !== null) return [];
    const size = formatSize(this.settings.size);
    return [
      `${size} is no whole number of ${this.line}-byte lines, so only extended-belady has that block size`,
    ];
  }
}
