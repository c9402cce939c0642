import { type Batch, Column, Head } from '../batch.js';
import type { ByteWindow } from '../bytes/window.js';
import { Char, LineDecoder, Scan } from './line-decoder.js';

/** For two bytes of text: a hexadecimal digit from each in the low byte, and above it a bit for each that is none. */
const PAIRS = new Uint16Array(1 << 16).fill(0x300);
const DIGITS = [...'0123456789abcdefABCDEF'].map((char) => [char.charCodeAt(0), Number.parseInt(char, 16)]);
for (const [first, upper] of DIGITS) {
  PAIRS.fill(0x100 | (upper << 4), first << 8, (first + 1) << 8);
  for (const [second, lower] of DIGITS) PAIRS[(first << 8) | second] = (upper << 4) | lower;
}

const SPACE_AND_LINE_FEED = (Char.Space << 24) | (Char.LineFeed << 8);

/**
 * The quickest path for din and extended din: a byte for the kind, a space, a bare address, with `isSized` a space
 * and one digit, and a line feed. `kinds` gives each kind's head, or a negative number. Returns the start of the
 * first line that it leaves. It is one function with no calls, since each would cost as much as a field.
 */
function decodeBareLines(
  view: DataView,
  start: number,
  end: number,
  batch: Batch,
  limit: number,
  kinds: Int32Array,
  isSized: boolean,
): number {
  const { words } = batch;
  const capacity = batch.capacity | 0;
  const lastLine = end | 0;
  const lastIndex = limit | 0;
  const pairs = PAIRS;
  // Plain din has no sizes, and every access is to one aligned word.
  const alignment = isSized ? -1 : -4;
  let line = start | 0;
  let index = batch.length | 0;
  for (; line < lastLine && index < lastIndex; index = (index + 1) | 0) {
    const opening = view.getUint16(line);
    let head = kinds[opening >> 8];
    if (head < 0 || (opening & 0xff) !== Char.Space) break;
    let at = (line + 2) | 0;
    const front = view.getInt32(at);
    const back = view.getInt32((at + 4) | 0);
    const a = pairs[front >>> 16];
    const b = pairs[front & 0xffff];
    const c = pairs[back >>> 16];
    const d = pairs[back & 0xffff];
    const digits = Math.clz32(
      ((a >> 8) << 30) | ((b >> 8) << 28) | ((c >> 8) << 26) | ((d >> 8) << 24) | (1 << 23),
    );
    if (digits === 0) break;
    let lower = (((a << 24) | ((b & 0xff) << 16) | ((c & 0xff) << 8) | (d & 0xff)) >>> (32 - 4 * digits)) | 0;
    let upper = 0;
    at = (at + digits) | 0;
    let rest = view.getInt32(at);
    // Up to four more digits cover the addresses of user programs.
    if (rest >>> 24 > Char.Space) {
      const e = pairs[rest >>> 16];
      const f = pairs[rest & 0xffff];
      const more = Math.clz32(((e >> 8) << 30) | ((f >> 8) << 28) | (1 << 27));
      if (more === 0) break;
      upper = (lower >>> (32 - 4 * more)) | 0;
      lower = (lower << (4 * more)) | ((((e & 0xff) << 8) | (f & 0xff)) >> (16 - 4 * more));
      at = (at + more) | 0;
      rest = view.getInt32(at);
    }
    if (alignment === -1) {
      const size = ((rest >> 16) & 0xff) - Char.Zero;
      if ((rest & ~0xff_00ff) !== SPACE_AND_LINE_FEED || size < 1 || size > 9) break;
      head |= size << Head.SizeShift;
      at = (at + 2) | 0;
    } else if (rest >>> 24 !== Char.LineFeed) break;
    words[index] = head;
    words[(index + capacity) | 0] = 0;
    words[(index + Math.imul(Column.Low, capacity)) | 0] = lower & alignment;
    words[(index + Math.imul(Column.High, capacity)) | 0] = upper;
    line = (at + 1) | 0;
  }
  batch.length = index;
  return line;
}

/** What din and extended din share: runs of bare lines, with other plain lines between them. */
export abstract class DineroLineDecoder extends LineDecoder {
  /** `kinds` and `isSized` are those of `decodeBareLines`. */
  constructor(
    window: ByteWindow,
    name: string,
    private readonly kinds: Int32Array,
    private readonly isSized: boolean,
  ) {
    super(window, name);
  }

  /** Decodes one line with single spaces, and returns the start of the next, or Scan.NotPlain. */
  protected abstract decodePlainLine(view: DataView, line: number, batch: Batch): number;

  protected decodePlainLines(
    view: DataView,
    start: number,
    end: number,
    batch: Batch,
    limit: number,
  ): number {
    for (let line = start; ; ) {
      const { length } = batch;
      line = decodeBareLines(view, line, end, batch, limit, this.kinds, this.isSized);
      this.recentLines += batch.length - length;
      if (line >= end || batch.length >= limit) return line;
      const next = this.decodePlainLine(view, line, batch);
      if (next === Scan.NotPlain) return line;
      line = next;
    }
  }
}
