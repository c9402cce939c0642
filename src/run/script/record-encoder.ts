import { ADDRESS_SPACE, EXPECTED_HINT, parseHint } from '../../experiment/hint-rule.js';
import { InputError } from '../../support/errors.js';
import { alternatives, oneOf } from '../../support/nearest.js';
import { formatNumber } from '../../support/units.js';
import { quote } from '../../support/values.js';
import { type Batch, Head, MAX_ACCESS_SIZE, MAX_DEPENDENCY_DISTANCE, Op } from '../../trace/batch.js';
import { appendRecord, runsPastEnd } from '../../trace/records.js';

const MAX_INT32 = 2 ** 31 - 1;
const MEMORY_KEYS = ['op', 'address', 'size', 'thread'];
const DATA_KEYS = [...MEMORY_KEYS, 'pc', 'hint', 'dep'];

const KINDS = new Map<unknown, { op: Op; keys: readonly string[] }>([
  ['load', { op: Op.Load, keys: DATA_KEYS }],
  ['store', { op: Op.Store, keys: DATA_KEYS }],
  ['fetch', { op: Op.Fetch, keys: [...MEMORY_KEYS, 'hint'] }],
  ['atomic', { op: Op.Atomic, keys: DATA_KEYS }],
  ['prefetch', { op: Op.Prefetch, keys: DATA_KEYS }],
  ['flush', { op: Op.Flush, keys: [...MEMORY_KEYS, 'pc'] }],
  ['compute', { op: Op.Compute, keys: ['op', 'count', 'thread'] }],
  ['barrier', { op: Op.Barrier, keys: ['op', 'id', 'thread'] }],
]);

/** Checks the records of one pass over a script's accesses, and puts them into batches. */
export class RecordEncoder {
  private position = -1;
  /** The halves of the address read last. */
  private low = 0;
  private high = 0;

  constructor(private readonly name: string) {}

  append(record: unknown, batch: Batch): void {
    this.position++;
    if (typeof record !== 'object' || record === null || Array.isArray(record)) {
      throw this.refuse(`found ${quote(record)}, expected a record such as { op: 'load', address: 0x1000 }`);
    }
    const fields = record as Readonly<Record<string, unknown>>;
    const op = this.checkedOp(fields);
    const thread = this.whole('thread', fields.thread ?? 0, 0, MAX_INT32);
    if (op === Op.Barrier) appendRecord(batch, op, thread, this.whole('id', fields.id, 0, MAX_INT32), 0);
    else if (op === Op.Compute) {
      const count = this.whole('count', fields.count, 0, Number.MAX_SAFE_INTEGER);
      appendRecord(batch, op, thread, count | 0, (count / 2 ** 32) | 0);
    } else {
      const size = this.whole('size', fields.size ?? 1, op === Op.Flush ? 0 : 1, MAX_ACCESS_SIZE);
      const head = op | (size << Head.SizeShift) | this.fillOptionalColumns(fields, batch);
      this.readAddress('address', fields.address);
      if (runsPastEnd(this.low, this.high, size)) throw this.refuse('found bytes beyond 2^64, expected none');
      appendRecord(batch, head, thread, this.low, this.high);
    }
  }

  /** An error about the record appended last. */
  refuse(problem: string): InputError {
    return new InputError(`${this.name}: record ${formatNumber(this.position)}: ${problem}`);
  }

  private checkedOp(fields: Readonly<Record<string, unknown>>): Op {
    const kind = KINDS.get(fields.op);
    if (kind === undefined) {
      throw this.refuse(
        `op: found ${quote(fields.op)}, expected ${alternatives([...KINDS.keys()] as string[])}`,
      );
    }
    for (const key in fields) {
      if (kind.keys.includes(key) || fields[key] === undefined) continue;
      throw this.refuse(`found the key ${quote(key)} on a ${fields.op}, expected ${oneOf(key, kind.keys)}`);
    }
    return kind.op;
  }

  /** Returns the bits of the head that announce them. */
  private fillOptionalColumns({ pc, hint, dep }: Readonly<Record<string, unknown>>, batch: Batch): number {
    let bits = 0;
    if (pc !== undefined) {
      this.readAddress('pc', pc);
      batch.pcLow[batch.length] = this.low;
      batch.pcHigh[batch.length] = this.high;
      bits |= Head.HasPc;
    }
    if (dep !== undefined && dep !== false) {
      batch.dependencies[batch.length] =
        dep === true ? 1 : this.whole('dep', dep, 1, MAX_DEPENDENCY_DISTANCE);
      bits |= Head.Dependent;
    }
    if (hint === undefined) return bits;
    const parsed = typeof hint === 'string' ? parseHint(hint) : undefined;
    if (parsed === undefined) throw this.refuse(`hint: found ${quote(hint)}, expected ${EXPECTED_HINT}`);
    batch.priorities[batch.length] = parsed.priority;
    return bits | (parsed.hint << Head.HintShift);
  }

  private readAddress(key: string, value: unknown): void {
    if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) {
      this.low = value | 0;
      this.high = (value / 2 ** 32) | 0;
    } else if (typeof value === 'bigint' && value >= 0n && value < ADDRESS_SPACE) {
      this.low = Number(BigInt.asIntN(32, value));
      this.high = Number(BigInt.asIntN(32, value >> 32n));
    } else {
      const expected = 'a whole number from 0 and below 2^53, or a bigint below 2^64';
      throw this.refuse(`${key}: found ${quote(value)}, expected ${expected}`);
    }
  }

  private whole(key: string, value: unknown, min: number, max: number): number {
    if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
    throw this.refuse(`${key}: found ${quote(value)}, expected a whole number from ${min} to ${max}`);
  }
}
