const LINE_FEED = 10;
const SPACE = 32;
/** No record is this long. A longer line is a system call with long arguments, and only its end matters. */
const LONGEST_LINE = 16_384;
const MOST_MESSAGES = 50;

const RECORD = /^(?:I | [LSM]) [0-9a-f]{8,16},\d+$/;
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
    for (let end = bytes.indexOf(LINE_FEED); end >= 0; end = bytes.indexOf(LINE_FEED, start)) {
      if (isPlainRecord(bytes, start, end)) this.replacedBy = undefined;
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

  /** Returns the part of the line that belongs in the trace. */
  private readLine(line: string): string {
    if (RECORD.test(line)) return `${line}\n`;
    if (FORKED.test(line)) this.forks++;
    this.replacedBy = EXECUTING.exec(line)?.[1] ?? this.replacedBy;
    const message = MESSAGE.exec(line)?.[1];
    if (message !== undefined && this.messages.length < MOST_MESSAGES) this.messages.push(message);
    const acquired = ACQUIRED.exec(line)?.[0];
    return acquired === undefined ? '' : `${acquired}\n`;
  }
}

/** A quick test that most records pass: a prefix of three characters, an address, a comma and one digit. */
function isPlainRecord(bytes: Buffer, start: number, end: number): boolean {
  const length = end - start;
  return length >= 13 && length <= 21 && bytes[start + 2] === SPACE && bytes[end - 2] === 0x2c;
}
