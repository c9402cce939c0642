import { type Batch, Head, Hint, MAX_ACCESS_SIZE, MAX_DEPENDENCY_DISTANCE, Op } from '../batch.js';
import { appendRecord } from '../records.js';
import type { FormatReader } from './format.js';
import {
  Char,
  EXPECTED_ADDRESS,
  EXPECTED_SIZE,
  endsField,
  endsFields,
  LineDecoder,
  letterTable,
  MAX_INT32,
  Scan,
  startsWith,
} from './line-decoder.js';

const OPS = letterTable({
  r: Op.Load,
  w: Op.Store,
  i: Op.Fetch,
  a: Op.Atomic,
  p: Op.Prefetch,
  f: Op.Flush,
  c: Op.Compute,
  b: Op.Barrier,
});

/** The words of `hint=`, by the hint's number. */
export const HINT_WORDS = ['', 'evict-me', 'bypass', 'trespass', 'priority:'] as const;

const SPACES_AROUND_OP = (Char.Space << 24) | (Char.Space << 8);
const PC_WORD = Buffer.from(' pc=').readInt32BE();
const DEP_WORD = Buffer.from(' dep').readInt32BE();

const EXPECTED_THREAD = `a decimal thread number up to ${MAX_INT32}`;
const EXPECTED_OP = 'an operation: R, W, I, A, P, F, C or B';
const EXPECTED_COUNT = 'a decimal number of instructions below 2^53';
const EXPECTED_BARRIER = `a decimal barrier number up to ${MAX_INT32}`;
const EXPECTED_PC = `pc= and ${EXPECTED_ADDRESS}`;
const EXPECTED_DEP = `dep, dep=N or dep=N,M with distances from 1 to ${MAX_DEPENDENCY_DISTANCE}`;
const EXPECTED_HINT = 'hint=evict-me, hint=bypass, hint=trespass or hint=priority:N with N from 1';

function expectedWord(op: Op): string {
  if (op === Op.Fetch) return 'the one word that applies to a fetch: hint=';
  if (op >= Op.Flush) return 'a word that applies to a flush, each at most once: pc=, and keep or discard';
  return 'a word that applies to a data access, each at most once: pc=, dep or hint=';
}

class TextDecoder extends LineDecoder {
  /** The head of the record whose words are being read. */
  private head = 0;

  /** An access with single spaces, and no words but those of `plainWords`. */
  protected decodePlainLines(
    view: DataView,
    start: number,
    end: number,
    batch: Batch,
    limit: number,
  ): number {
    let line = start;
    while (line < end && batch.length < limit) {
      let at = this.plainDecimal(view, line);
      if (at === Scan.NotPlain) break;
      const thread = this.low;
      const word = view.getInt32(at);
      const op = OPS[(word >> 16) & 0xff];
      if ((word & ~0xff_00ff) !== SPACES_AROUND_OP || op < 0 || op >= Op.Compute) break;
      at = this.plainAddress(view, at + 3);
      const { low, high } = this;
      if (at === Scan.NotPlain) break;
      let size = 1;
      if (view.getUint8(at) === Char.Space && view.getUint8(at + 1) <= Char.Zero + 9) {
        at = this.plainDecimal(view, at + 1);
        size = this.low;
        if (at === Scan.NotPlain || size === 0 || high === -1) break;
      }
      let head = op | (size << Head.SizeShift);
      if (view.getUint8(at) === Char.Space && op !== Op.Fetch && op !== Op.Flush) {
        this.head = head;
        at = this.plainWords(view, at, batch);
        head = this.head;
        if (at === Scan.NotPlain) break;
      }
      const next = this.plainEnd(view, at);
      if (next === Scan.NotPlain) break;
      appendRecord(batch, head, thread, low, high);
      line = next;
    }
    return line;
  }

  /** The words that some traces have on most lines: `pc=` and then `dep`, each optional. */
  private plainWords(view: DataView, start: number, batch: Batch): number {
    let at = start;
    if (view.getInt32(at) === PC_WORD) {
      at = this.plainAddress(view, at + 4);
      if (at === Scan.NotPlain) return at;
      this.setPc(batch);
    }
    if (view.getInt32(at) !== DEP_WORD) return at;
    at += 4;
    let distances = 1;
    for (
      let shift = 0;
      shift <= 16 && view.getUint8(at) === (shift ? Char.Comma : Char.Equals);
      shift += 16
    ) {
      at = this.plainDecimal(view, at + 1);
      if (at === Scan.NotPlain || this.low < 1 || this.low > MAX_DEPENDENCY_DISTANCE) return Scan.NotPlain;
      distances = shift ? distances | (this.low << shift) : this.low;
    }
    this.setDependencies(batch, distances);
    return at;
  }

  private setPc(batch: Batch): void {
    batch.pcLow[batch.length] = this.low;
    batch.pcHigh[batch.length] = this.high;
    this.head |= Head.HasPc;
  }

  private setDependencies(batch: Batch, distances: number): void {
    batch.dependencies[batch.length] = distances;
    this.head |= Head.Dependent;
  }

  protected decodeLine(bytes: Buffer, start: number, batch: Batch): number {
    let end = this.scanDecimal(bytes, start, 0, MAX_INT32, EXPECTED_THREAD);
    const thread = this.low;
    let at = this.nextField(bytes, start, end, EXPECTED_THREAD);
    const op = OPS[bytes[at]];
    if (op < 0) throw this.unexpected(at, EXPECTED_OP);
    at = this.nextField(bytes, at, at + 1, EXPECTED_OP);
    if (op >= Op.Compute) return this.decodeCount(bytes, at, op, thread, batch);

    end = this.scanHex(bytes, at, EXPECTED_ADDRESS);
    const { low, high } = this;
    at = this.nextField(bytes, at, end, EXPECTED_ADDRESS);
    let size = 1;
    if (bytes[at] >= Char.Zero && bytes[at] <= Char.Zero + 9) {
      end = this.scanDecimal(bytes, at, op === Op.Flush ? 0 : 1, MAX_ACCESS_SIZE, EXPECTED_SIZE);
      size = this.low;
      at = this.nextField(bytes, at, end, EXPECTED_SIZE);
      if (high === -1) this.checkExtent(low, high, size);
    }
    let head = op | (size << Head.SizeShift);
    if (!endsFields(bytes[at])) {
      this.head = head;
      at = this.decodeWords(bytes, at, batch);
      head = this.head;
    }
    appendRecord(batch, head, thread, low, high);
    return at;
  }

  private decodeCount(bytes: Buffer, start: number, op: Op, thread: number, batch: Batch): number {
    const expected = op === Op.Barrier ? EXPECTED_BARRIER : EXPECTED_COUNT;
    const max = op === Op.Barrier ? MAX_INT32 : Number.MAX_SAFE_INTEGER;
    let end = start;
    let count = 0;
    for (; bytes[end] >= Char.Zero && bytes[end] <= Char.Zero + 9; end++) {
      count = count * 10 + (bytes[end] - Char.Zero);
    }
    if (end === start || count > max) throw this.unexpected(start, expected);
    const at = this.nextField(bytes, start, end, expected);
    if (!endsFields(bytes[at])) throw this.unexpected(at, 'the end of the line');
    appendRecord(batch, op, thread, count | 0, (count / 2 ** 32) | 0);
    return at;
  }

  /** Adds the words to `head`, and fills the optional columns of the record that is about to be appended. */
  private decodeWords(bytes: Buffer, start: number, batch: Batch): number {
    let at = start;
    while (!endsFields(bytes[at])) {
      const { head } = this;
      const op: Op = head & Head.OpMask;
      if (startsWith(bytes, at, 'pc=') && op !== Op.Fetch && !(head & Head.HasPc)) {
        at = this.nextField(bytes, at, this.scanHex(bytes, at + 3, EXPECTED_PC), EXPECTED_PC);
        this.setPc(batch);
      } else if (
        startsWith(bytes, at, 'dep') &&
        op !== Op.Fetch &&
        op < Op.Flush &&
        !(head & Head.Dependent)
      ) {
        at = this.nextField(bytes, at, this.decodeDependencies(bytes, at + 3, batch), EXPECTED_DEP);
      } else if (startsWith(bytes, at, 'hint=') && op < Op.Flush && !(head & Head.HintMask)) {
        at = this.nextField(bytes, at, this.decodeHint(bytes, at + 5, batch), EXPECTED_HINT);
      } else {
        const word = startsWith(bytes, at, 'keep') ? 'keep' : 'discard';
        if (op !== Op.Flush || !startsWith(bytes, at, word) || !endsField(bytes[at + word.length])) {
          throw this.unexpected(at, expectedWord(op));
        }
        this.head = (head & ~Head.OpMask) | (word === 'keep' ? Op.Clean : Op.Discard);
        at = this.skipBlanks(bytes, at + word.length);
      }
    }
    return at;
  }

  private decodeDependencies(bytes: Buffer, start: number, batch: Batch): number {
    let at = start;
    let distances = 1;
    if (bytes[at] === Char.Equals) {
      at = this.scanDecimal(bytes, at + 1, 1, MAX_DEPENDENCY_DISTANCE, EXPECTED_DEP);
      distances = this.low;
      if (bytes[at] === Char.Comma) {
        at = this.scanDecimal(bytes, at + 1, 1, MAX_DEPENDENCY_DISTANCE, EXPECTED_DEP);
        distances |= this.low << 16;
      }
    }
    this.setDependencies(batch, distances);
    return at;
  }

  private decodeHint(bytes: Buffer, start: number, batch: Batch): number {
    for (let hint: Hint = Hint.EvictMe; hint <= Hint.Priority; hint++) {
      if (!startsWith(bytes, start, HINT_WORDS[hint])) continue;
      let at = start + HINT_WORDS[hint].length;
      if (hint === Hint.Priority) {
        at = this.scanDecimal(bytes, at, 1, MAX_INT32, EXPECTED_HINT);
        batch.priorities[batch.length] = this.low;
      }
      this.head |= hint << Head.HintShift;
      return at;
    }
    throw this.unexpected(start, EXPECTED_HINT);
  }
}

export const reader: FormatReader = {
  isText: true,
  hasThreads: true,
  createDecoder: (window, name) => new TextDecoder(window, name),
};
