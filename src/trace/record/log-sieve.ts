import { Char } from '../formats/line-decoder.js';

const LOWER_A = 0x61;
const LOWER_F = 0x66;
const PREFIX_BYTES = 3;
const PREFIXES = ['I  ', ' L ', ' S ', ' M '].map((prefix) =>
  Buffer.from(prefix).readUIntBE(0, PREFIX_BYTES),
);
const SHORTEST_RECORD = 'I  00000000,1'.length;
/** No record is this long. A longer line is a system call with long arguments, and only its end matters. */
const LONGEST_LINE = 16_384;
const MOST_MESSAGES = 50;

/** A system call's line can be left open, so this may come in the middle of one. */
const ACQUIRED = /--\d+-- +SCHED\[\d+\]: +acquired lock.*$/;
const FORKED = /fork\)?: process \d+ created child \d+/;
const EXECUTING = /^SYSCALL\S+ sys_execve(?:at)? \( (?:\S+ )?0x[0-9a-f]+\((.*)\), 0x/;
const MESSAGE = /^(?:==\d+== ?|--\d+-- (?=WARNING)|(?=vex |valgrind: |Lackey: ))(.*\S)/;

/** Separates Valgrind's log into the trace, in Lackey's format, and what else the user should hear of. */
export class LogSieve {
  /** How many processes the program has started. */
  forks = 0;
  /** The file that the program has replaced itself with, after which the log is silent. */
  replacedBy: string | undefined;
  /** The first of Valgrind's own warnings, such as where the program crashed. */
  readonly messages: string[] = [];
  private rest = Buffer.alloc(0);

  /** The whole lines of the trace that this chunk completes. */
  sift(chunk: Buffer): Buffer {
    const bytes = Buffer.concat([this.rest, chunk]);
    let kept = 0;
    let start = 0;
    let run = 0;
    for (let end = bytes.indexOf(Char.LineFeed); end >= 0; end = bytes.indexOf(Char.LineFeed, start)) {
      if (isRecord(bytes, start, end)) this.replacedBy = undefined;
      else {
        const line = bytes.toString('utf8', start, end);
        kept += bytes.copy(bytes, kept, run, start);
        kept += bytes.write(this.readLine(line), kept, 'latin1');
        run = end + 1;
      }
      start = end + 1;
    }
    kept += bytes.copy(bytes, kept, run, start);
    this.rest = bytes.subarray(Math.max(start, bytes.length - LONGEST_LINE));
    return bytes.subarray(0, kept);
  }

  /** Takes the last line, which a kill or an exec leaves unfinished. */
  finish(): void {
    this.readLine(this.rest.toString());
  }

  /** Takes a line that is no record, and returns any change of thread in it. */
  private readLine(line: string): string {
    if (FORKED.test(line)) this.forks++;
    this.replacedBy = EXECUTING.exec(line)?.[1] ?? this.replacedBy;
    const message = MESSAGE.exec(line)?.[1];
    if (message !== undefined && this.messages.length < MOST_MESSAGES) this.messages.push(message);
    const acquired = ACQUIRED.exec(line)?.[0];
    return acquired === undefined ? '' : `${acquired}\n`;
  }
}

/** A prefix of three characters, a hexadecimal address, a comma and a decimal size. */
function isRecord(bytes: Buffer, start: number, end: number): boolean {
  if (end - start < SHORTEST_RECORD || !PREFIXES.includes(bytes.readUIntBE(start, PREFIX_BYTES)))
    return false;
  let at = start + PREFIX_BYTES;
  while (isDigit(bytes[at]) || (bytes[at] >= LOWER_A && bytes[at] <= LOWER_F)) at++;
  if (at === start + PREFIX_BYTES || bytes[at++] !== Char.Comma || at === end) return false;
  while (isDigit(bytes[at])) at++;
  return at === end;
}

function isDigit(byte: number): boolean {
  return byte >= Char.Zero && byte <= Char.Zero + 9;
}
