import { KeyLog, PARTS } from '../keys/key-log.js';
import { KeyTable, NONE } from '../keys/key-table.js';
import { KvOp, type RequestBatch } from '../requests.js';
import { Spread } from './spread.js';
import type { WindowCounts } from './windows.js';

/** The words of a record and of a key's entry, after the key. The doubles are at half their offset. */
const enum Field {
  KeySize = 2,
  ValueSize = 3,
  /** Of a record: NOT_A_GET for other operations. Of an entry: those of the latest get, or NOT_A_GET. */
  Position = 4,
  Time = 6,
  RecordWords = 8,
  Gets = 8,
  EntryWords = 10,
}

const NOT_A_GET = -1;
export const NO_SIZE = -1;

/** What can be told only by following each key. Requests are logged first, and read back a part at a time. */
export class Histories {
  keys = 0;
  readonly keySizes = new Spread();
  readonly valueSizes = new Spread();
  readonly reuseTimes = new Spread();
  readonly reuseRequests = new Spread();
  readonly keysByGets = new Map<number, number>();
  private readonly log = new KeyLog('the history of each key');

  constructor(private readonly isProductionLog: boolean) {}

  /** `times` are those of the batch from the trace's start; `before` is the number of earlier requests. */
  note(batch: RequestBatch, times: Float64Array, before: number): void {
    const { log } = this;
    const { words, doubles } = log;
    for (let index = 0; index < batch.length; index++) {
      const op = batch.ops[index];
      const record = log.add(batch.keyLow[index], batch.keyHigh[index], Field.RecordWords);
      words[record + Field.KeySize] = batch.keySizes[index];
      words[record + Field.ValueSize] = valueSizeOf(batch, index, this.isProductionLog);
      doubles[(record + Field.Position) >> 1] = op === KvOp.Get ? before + index : NOT_A_GET;
      doubles[(record + Field.Time) >> 1] = times[index];
    }
  }

  follow(windows: readonly WindowCounts[]): void {
    const table = new KeyTable(Field.EntryWords);
    for (let part = 0; part < PARTS; part++) {
      table.clear();
      this.log.read(part, (start, end) => {
        for (let record = start; record < end; record += Field.RecordWords)
          this.visit(record, table, windows);
      });
      for (let key = 1; key <= table.size; key++) this.conclude(key * Field.EntryWords, table);
    }
  }

  close(): void {
    this.log.close();
  }

  private visit(record: number, table: KeyTable, windows: readonly WindowCounts[]): void {
    const { words, doubles } = this.log;
    let entry = table.find(words[record], words[record + 1]);
    if (entry === NONE) {
      entry = table.add(words[record], words[record + 1]);
      table.words[entry + Field.ValueSize] = NO_SIZE;
      table.doubles[(entry + Field.Position) >> 1] = table.doubles[(entry + Field.Time) >> 1] = NOT_A_GET;
      table.doubles[(entry + Field.Gets) >> 1] = 0;
    }
    table.words[entry + Field.KeySize] = words[record + Field.KeySize];
    table.words[entry + Field.ValueSize] = Math.max(
      table.words[entry + Field.ValueSize],
      words[record + Field.ValueSize],
    );
    const position = doubles[(record + Field.Position) >> 1];
    if (position === NOT_A_GET) return;
    const time = doubles[(record + Field.Time) >> 1];
    const lastPosition = table.doubles[(entry + Field.Position) >> 1];
    const lastTime = table.doubles[(entry + Field.Time) >> 1];
    if (lastPosition !== NOT_A_GET) {
      this.reuseRequests.add(position - lastPosition);
      this.reuseTimes.add(time - lastTime);
    }
    for (const window of windows) {
      window.add(window.isTimed ? time : position, window.isTimed ? lastTime : lastPosition);
    }
    table.doubles[(entry + Field.Position) >> 1] = position;
    table.doubles[(entry + Field.Time) >> 1] = time;
    table.doubles[(entry + Field.Gets) >> 1]++;
  }

  private conclude(entry: number, { words, doubles }: KeyTable): void {
    this.keys++;
    this.keySizes.add(words[entry + Field.KeySize]);
    if (words[entry + Field.ValueSize] !== NO_SIZE) this.valueSizes.add(words[entry + Field.ValueSize]);
    const gets = doubles[(entry + Field.Gets) >> 1];
    if (gets > 0) this.keysByGets.set(gets, (this.keysByGets.get(gets) ?? 0) + 1);
  }
}

/** NO_SIZE unless the request has that of a whole value. A production log gives 0 for a get that missed. */
export function valueSizeOf(
  { ops, valueSizes }: RequestBatch,
  index: number,
  isProductionLog: boolean,
): number {
  const op: KvOp = ops[index];
  const hasMissed = isProductionLog && op === KvOp.Get && valueSizes[index] === 0;
  return hasMissed || op === KvOp.Delete || op === KvOp.Append ? NO_SIZE : valueSizes[index];
}
