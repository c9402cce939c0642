import { type Batch, Head, MAX_ACCESS_SIZE, Op } from '../batch.js';
import { quote } from '../quote.js';
import { appendRecord } from '../records.js';
import type { FormatReader } from './format.js';
import {
  Char,
  EXPECTED_ADDRESS,
  EXPECTED_SIZE,
  endsFields,
  isBlank,
  LineDecoder,
  letterTable,
  Scan,
} from './line-decoder.js';
import { VALGRIND_MESSAGE } from './text-signatures.js';

/** A load and then a store of one location. */
const MODIFY = 16;
const KINDS = letterTable({ i: Op.Fetch, l: Op.Load, s: Op.Store, m: MODIFY });

const EXPECTED_OPERAND = `${EXPECTED_ADDRESS}, a comma and a size`;

const ACQUIRED = /SCHED\[(\d+)\]: +acquired lock/i;
const STARTING = /starting new thread/i;
const SCHEDULER_NOTE = /^SCHEDSETJMP/i;

class LackeyDecoder extends LineDecoder {
  private thread = 0;
  private started = 0;
  /** Our number for the thread that now has each of Valgrind's, which it reuses. */
  private readonly threads = new Map<string, number>();
  private process: string | undefined;

  /** An access as Valgrind writes it: its letter is the first or second of three characters. */
  protected decodePlainLines(
    view: DataView,
    start: number,
    end: number,
    batch: Batch,
    limit: number,
  ): number {
    let line = start;
    while (line < end && batch.length < limit) {
      const first = view.getUint8(line);
      const second = view.getUint8(line + 1);
      const kind = first === Char.Space ? KINDS[second] : second === Char.Space ? KINDS[first] : -1;
      if (kind < 0 || view.getUint8(line + 2) !== Char.Space) break;
      let at = this.plainHex(view, line + 3);
      const { low, high } = this;
      if (at === Scan.NotPlain || high === -1 || view.getUint8(at) !== Char.Comma) break;
      at = this.plainDecimal(view, at + 1);
      const next = at === Scan.NotPlain || this.low === 0 ? Scan.NotPlain : this.plainEnd(view, at);
      if (next === Scan.NotPlain) break;
      this.append(batch, kind, low, high, this.low);
      line = next;
    }
    return line;
  }

  protected decodeLine(bytes: Buffer, start: number, batch: Batch): number {
    const kind = KINDS[bytes[start]];
    if (kind < 0 || !isBlank(bytes[start + 1])) {
      this.readMessage(this.restOfLine(start));
      return start;
    }
    const at = this.skipBlanks(bytes, start + 2);
    let end = this.scanHex(bytes, at, EXPECTED_OPERAND);
    if (bytes[end] !== Char.Comma) throw this.unexpected(at, EXPECTED_OPERAND);
    const { low, high } = this;
    const sizeAt = this.skipBlanks(bytes, end + 1);
    end = this.scanDecimal(bytes, sizeAt, 1, MAX_ACCESS_SIZE, EXPECTED_SIZE);
    end = this.nextField(bytes, sizeAt, end, EXPECTED_SIZE);
    if (!endsFields(bytes[end])) throw this.unexpected(end, 'the end of the line');
    const size = this.low;
    if (high === -1) this.checkExtent(low, high, size);
    this.append(batch, kind, low, high, size);
    return end;
  }

  private append(batch: Batch, kind: number, low: number, high: number, size: number): void {
    const { thread } = this;
    if (kind === MODIFY) appendRecord(batch, Op.Load | (size << Head.SizeShift), thread, low, high);
    appendRecord(batch, (kind === MODIFY ? Op.Store : kind) | (size << Head.SizeShift), thread, low, high);
  }

  private readMessage(line: string): void {
    if (SCHEDULER_NOTE.test(line)) return;
    const process = VALGRIND_MESSAGE.exec(line)?.[2];
    if (process === undefined) {
      throw this.refuse(
        `found ${quote(line)}, expected I, L, S or M and ADDRESS,SIZE ` +
          "(Valgrind's --log-file keeps the program's own output out of the trace)",
      );
    }
    this.process ??= process;
    if (process !== this.process) {
      throw this.refuse(
        `found a message of process ${process}, expected only process ${this.process} ` +
          "(Valgrind's --log-file=NAME.%p gives each process its own trace)",
      );
    }
    const slot = ACQUIRED.exec(line)?.[1];
    if (slot === undefined) return;
    const known = STARTING.test(line) ? undefined : this.threads.get(slot);
    this.thread = known ?? this.started++;
    this.threads.set(slot, this.thread);
  }
}

export const reader: FormatReader = {
  isText: true,
  hasThreads: true,
  createDecoder: (window, name) => new LackeyDecoder(window, name),
};
