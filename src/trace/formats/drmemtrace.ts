import { InputError } from '../../support/errors.js';
import { type Batch, Head, Op } from '../batch.js';
import type { ByteWindow } from '../bytes/window.js';
import { appendRecord, runsPastEnd } from '../records.js';
import { CORE_SHARDED, HEADS, KINDS, Kind, LATEST_VERSION, Marker, TYPE_COUNT } from './drmemtrace-types.js';
import { type Decoder, type FolderListener, type FormatReader, fillLimit } from './format.js';

/** An entry is a type and a size of 16 bits each, and a value as wide as the traced program's pointers. */
const VALUE_AT = 4;
const WIDE_ENTRY = 12;
const NARROW_ENTRY = 8;

/** Timestamps count microseconds from 1601. Less this, they are exact in a double. */
const TIME_ORIGIN = 1n << 53n;

const FLUSH_PIECE_BYTES = 0x8000n;
const MAX_FLUSH_BYTES = 1n << 30n;

class DrMemtraceDecoder implements Decoder {
  private entryBytes = 0;
  private isClosed = false;
  private isCoreSharded = false;
  private process: number | undefined;
  /** Our numbers for the threads that have not exited. The system may use their ids again. */
  private readonly threads = new Map<number, number>();
  private started = 0;
  private thread = 0;
  /** The latest instruction. Accesses state its address where it is not the thread's latest fetch. */
  private pcLow = 0;
  private pcHigh = 0;
  private instructionBytes = 0;
  private pcFlag = 0;
  /** What is left of a flush that is too long for one record. */
  private flushFrom = 0n;
  private flushTo = 0n;
  private awaitsFlushEnd = false;

  constructor(
    private readonly window: ByteWindow,
    private readonly name: string,
    private readonly folder: FolderListener | undefined,
  ) {}

  decode(batch: Batch): void {
    const { window } = this;
    if (this.entryBytes === 0 && !this.readLayout()) return;
    const { view } = window;
    const { entryBytes } = this;
    const limit = fillLimit(batch);
    const last = window.end - entryBytes;
    let at = window.start;
    this.continueFlush(batch);
    for (; at <= last && batch.length < limit; at += entryBytes) {
      const word = view.getInt32(at, true);
      const type = word & 0xffff;
      const size = word >>> 16;
      const low = view.getInt32(at + VALUE_AT, true);
      const high = entryBytes === WIDE_ENTRY ? view.getInt32(at + VALUE_AT + 4, true) : 0;
      const kind = type < TYPE_COUNT ? KINDS[type] : Kind.Unknown;
      if (kind === Kind.Instruction) this.noteInstruction(at, low, high, size, batch);
      else if (kind === Kind.Access) this.append(at, HEADS[type] | this.pcFlag, low, high, size || 1, batch);
      else if (kind !== Kind.Skipped) this.decodeOther(at, kind, low, high, size, batch);
    }
    if (at > window.start) this.isClosed = KINDS[view.getUint16(at - entryBytes, true)] === Kind.Footer;
    window.start = at;
  }

  finish(): void {
    const { length, start } = this.window;
    if (length === 0 && this.isClosed) return;
    const expected = length > 0 ? 'the rest of an entry' : 'more entries and a footer';
    throw this.refuse(start, `the trace is cut short: found its end, expected ${expected}`);
  }

  /** The header's version is small, so bytes 8 to 11 are zero unless they belong to the second entry. */
  private readLayout(): boolean {
    const { view, start, length } = this.window;
    if (length < WIDE_ENTRY) return false;
    const type = view.getUint16(start, true);
    if (KINDS[type] !== Kind.Header) {
      throw this.refuse(
        start,
        `found an entry of type ${type}, expected the header of a drmemtrace file, as in the folder trace/ but not raw/`,
      );
    }
    this.entryBytes = view.getInt32(start + NARROW_ENTRY, true) === 0 ? WIDE_ENTRY : NARROW_ENTRY;
    return true;
  }

  /** One of size 0 is no fetch: it gives the PC of an access in a filtered trace. */
  private noteInstruction(at: number, low: number, high: number, size: number, batch: Batch): void {
    if (size > 0) this.append(at, Op.Fetch, low, high, size, batch);
    this.pcLow = low;
    this.pcHigh = high;
    this.instructionBytes = size;
    this.pcFlag = size > 0 ? 0 : Head.HasPc;
  }

  private append(at: number, head: number, low: number, high: number, size: number, batch: Batch): void {
    if (runsPastEnd(low, high, size))
      throw this.refuse(at, `found ${size} bytes that end above 2^64, expected fewer`);
    const index = appendRecord(batch, head | (size << Head.SizeShift), this.thread, low, high);
    if ((head & Head.HasPc) === 0) return;
    batch.pcLow[index] = this.pcLow;
    batch.pcHigh[index] = this.pcHigh;
  }

  private decodeOther(at: number, kind: Kind, low: number, high: number, size: number, batch: Batch): void {
    const repeats = low === this.pcLow && high === this.pcHigh;
    if (kind === Kind.Marker) {
      if (size === Marker.Timestamp)
        this.folder?.noteTime(batch.length, Number(this.valueAt(at) - TIME_ORIGIN));
      if (size === Marker.FileType) this.isCoreSharded ||= (low & CORE_SHARDED) !== 0;
    } else if (kind === Kind.NotFetched || kind === Kind.MaybeFetched) {
      const isFetched = kind === Kind.MaybeFetched && !(repeats && this.instructionBytes > 0);
      if (isFetched || !repeats) this.noteInstruction(at, low, high, isFetched ? size : 0, batch);
      this.instructionBytes = size;
    } else if (kind === Kind.Bundle) this.decodeBundle(at, size, batch);
    else if (kind === Kind.Flush || kind === Kind.FlushEnd)
      this.decodeFlush(at, kind, low, high, size, batch);
    else if (kind === Kind.Thread) this.switchTo(at, low);
    else if (kind === Kind.ThreadExit) this.threads.delete(low);
    else if (kind === Kind.Process) this.noteProcess(at, low);
    else if (kind === Kind.Header && (high !== 0 || low >>> 0 > LATEST_VERSION)) {
      throw this.refuse(
        at,
        `found version ${this.valueAt(at)} of drmemtrace, expected at most ${LATEST_VERSION}`,
      );
    } else if (kind === Kind.Unknown) {
      const type = this.window.view.getUint16(at, true);
      throw this.refuse(at, `found an entry of type ${type}, expected a type below ${TYPE_COUNT}`);
    }
  }

  /** More instructions that follow the latest without a gap, with a length in each byte of the value. */
  private decodeBundle(at: number, count: number, batch: Batch): void {
    const { bytes } = this.window;
    const most = this.entryBytes - VALUE_AT;
    if (count > most)
      throw this.refuse(at, `found a bundle of ${count} instructions, expected at most ${most}`);
    for (let index = 0; index < count; index++) {
      const size = bytes[at + VALUE_AT + index];
      if (size === 0 || this.instructionBytes === 0)
        throw this.refuse(at, 'found a bundle with a gap, expected lengths above 0 after an instruction');
      const low = (this.pcLow + this.instructionBytes) | 0;
      this.noteInstruction(at, low, (this.pcHigh + (low >>> 0 < this.pcLow >>> 0 ? 1 : 0)) | 0, size, batch);
    }
  }

  /** A flush of size 0 is followed by an entry with its end. */
  private decodeFlush(at: number, kind: Kind, low: number, high: number, size: number, batch: Batch): void {
    if (kind === Kind.Flush) {
      this.awaitsFlushEnd = size === 0;
      if (size > 0) this.append(at, Op.Flush | this.pcFlag, low, high, size, batch);
      else this.flushFrom = this.flushTo = this.valueAt(at);
      return;
    }
    const length = this.valueAt(at) - this.flushFrom;
    if (!this.awaitsFlushEnd || length < 0n || length > MAX_FLUSH_BYTES)
      throw this.refuse(at, 'found the end of a flush, expected its start before it and at most 1 GiB below');
    this.awaitsFlushEnd = false;
    this.flushTo = this.flushFrom + length;
    this.continueFlush(batch);
  }

  private continueFlush(batch: Batch): void {
    while (this.flushFrom < this.flushTo && batch.length < fillLimit(batch)) {
      const from = this.flushFrom;
      const boundary = from - (from % FLUSH_PIECE_BYTES) + FLUSH_PIECE_BYTES;
      this.flushFrom = boundary < this.flushTo ? boundary : this.flushTo;
      const [low, high] = [from, from >> 32n].map((half) => Number(BigInt.asIntN(32, half)));
      this.append(this.window.start, Op.Flush | this.pcFlag, low, high, Number(this.flushFrom - from), batch);
    }
  }

  private switchTo(at: number, id: number): void {
    if (this.isCoreSharded) return;
    const thread = this.threads.get(id) ?? this.started++;
    if (thread > 0 && this.folder)
      throw this.refuse(
        at,
        'found a second thread, expected one in each file of a folder; give this file alone',
      );
    this.threads.set(id, thread);
    if (thread === this.thread) return;
    // The latest instruction was another thread's.
    this.thread = thread;
    this.pcLow = this.pcHigh = this.instructionBytes = this.pcFlag = 0;
  }

  private noteProcess(at: number, id: number): void {
    // An idle core has none.
    if (id === 0 || id === -1) return;
    this.process ??= id;
    this.folder?.noteProcess(id);
    if (id === this.process) return;
    throw this.refuse(
      at,
      `found process ${id}, expected only process ${this.process}: each has addresses of its own`,
    );
  }

  private valueAt(at: number): bigint {
    const { view } = this.window;
    if (this.entryBytes === WIDE_ENTRY) return view.getBigUint64(at + VALUE_AT, true);
    return BigInt(view.getUint32(at + VALUE_AT, true));
  }

  private refuse(at: number, problem: string): InputError {
    return new InputError(`${this.name}, byte ${this.window.origin + at}: ${problem}`);
  }
}

export const reader: FormatReader = {
  isText: false,
  hasThreads: true,
  createDecoder: (window, name, folder) => new DrMemtraceDecoder(window, name, folder),
};
