import { InputError } from '../../support/errors.js';
import { KvOp, type RequestBatch, type RequestSource } from '../requests.js';
import { BLOCK_WORDS, KeyLog, PARTS, partOf } from './key-log.js';
import { KeyTable, NONE } from './key-table.js';

export const NEVER = Number.POSITIVE_INFINITY;

/** A record of the log and an entry of the table are alike: the key, a position and a time. */
const WORDS = 6;
const POSITION = 1;
const TIME = 2;
/** In place of a position: the request needs the value, but matters only if a later get does. */
const PASSES_ON = -1;

/**
 * When the key of each request is next read. It looks through all requests once, and then answers for the same
 * requests in order. The answers wait in a temporary file.
 */
export class NextUses {
  /** For each request of the latest batch: the place of that get, counted from 1, or NEVER; and its time. */
  positions = new Float64Array(0);
  times = new Float64Array(0);
  private readonly log = new KeyLog('the next use of each key');
  private readonly cursors = new Int32Array(PARTS);
  private readonly ends = new Int32Array(PARTS);
  private readonly nextBlocks = new Int32Array(PARTS);
  private count = 0;

  private constructor(private readonly name: string) {}

  /** A value that is overwritten or deleted before the next get is never used. The caller closes the result. */
  static async of(source: RequestSource): Promise<NextUses> {
    const uses = new NextUses(source.name);
    try {
      for await (const batch of source.batches()) uses.note(batch);
      const table = new KeyTable(WORDS);
      for (let part = 0; part < PARTS; part++) uses.resolve(part, table);
      return uses;
    } catch (error) {
      uses.close();
      throw error;
    }
  }

  advance(batch: RequestBatch): void {
    if (this.positions.length < batch.length) {
      this.positions = new Float64Array(batch.capacity);
      this.times = new Float64Array(batch.capacity);
    }
    const { cursors, ends, positions, times } = this;
    const { words, doubles } = this.log;
    for (let index = 0; index < batch.length; index++) {
      const low = batch.keyLow[index];
      const part = partOf(low, batch.keyHigh[index]);
      if (cursors[part] === ends[part]) this.loadNext(part);
      const record = cursors[part];
      if (words[record] !== low) throw this.changed();
      positions[index] = doubles[(record >> 1) + POSITION];
      times[index] = doubles[(record >> 1) + TIME];
      cursors[part] += WORDS;
    }
  }

  close(): void {
    this.log.close();
  }

  private note(batch: RequestBatch): void {
    const { log, count } = this;
    for (let index = 0; index < batch.length; index++) {
      const op = batch.ops[index];
      const record = log.add(batch.keyLow[index], batch.keyHigh[index], WORDS) >> 1;
      log.doubles[record + POSITION] =
        op === KvOp.Get ? count + index + 1 : op < KvOp.Replace ? NEVER : PASSES_ON;
      log.doubles[record + TIME] = batch.times[index];
    }
    this.count += batch.length;
  }

  /** Goes backward, and swaps what each record says of itself for what the table says of its successor. */
  private resolve(part: number, table: KeyTable): void {
    const { log } = this;
    const { words, doubles } = log;
    table.clear();
    for (let block = log.seal(part) - 1; block >= 0; block--) {
      for (let record = log.load(part, block) - WORDS; record >= part * BLOCK_WORDS; record -= WORDS) {
        let entry = table.find(words[record], words[record + 1]);
        if (entry === NONE) {
          entry = table.add(words[record], words[record + 1]);
          table.doubles[(entry >> 1) + POSITION] = NEVER;
        }
        const passesOn = doubles[(record >> 1) + POSITION] === PASSES_ON;
        for (let field = POSITION; field <= TIME; field++) {
          const own = doubles[(record >> 1) + field];
          doubles[(record >> 1) + field] = table.doubles[(entry >> 1) + field];
          if (!passesOn) table.doubles[(entry >> 1) + field] = own;
        }
      }
      log.save(part, block);
    }
  }

  private loadNext(part: number): void {
    if (this.nextBlocks[part] === this.log.seal(part)) throw this.changed();
    this.cursors[part] = part * BLOCK_WORDS;
    this.ends[part] = this.log.load(part, this.nextBlocks[part]++);
    if (this.ends[part] === this.cursors[part]) throw this.changed();
  }

  private changed(): InputError {
    return new InputError(`${this.name}: found other requests on the second reading, expected the same`);
  }
}
