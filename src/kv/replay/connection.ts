import { once } from 'node:events';
import { Socket } from 'node:net';
import { describeSystemError } from '../../support/system-error.js';
import { quote } from '../../trace/quote.js';
import { type Address, formatAddress } from './address.js';

const LINE_FEED = 0x0a;
const MAX_REPLY_LINE_BYTES = 4096;
const VALUE_LINE = /^VALUE \S+ \d+ (\d+)/;

/**
 * One connection in memcached's text protocol. It hands each line of the replies to `onLine`, and skips the
 * data after a VALUE line. Once it has failed, every wait rejects.
 */
export class Connection {
  onLine: (line: string) => void = (line) => this.reject(line);
  /** Ends the message of a failure, to say how far the work had come. */
  progress: () => string = () => '';
  private readonly socket = new Socket();
  private failure: Error | undefined;
  private wake: () => void = () => {};
  private unsent = '';
  private partial: Buffer = Buffer.alloc(0);
  private skip = 0;

  private constructor(
    readonly name: string,
    private readonly timeoutSeconds: number,
  ) {}

  static async open(address: Address, timeoutSeconds: number): Promise<Connection> {
    const connection = new Connection(formatAddress(address), timeoutSeconds);
    const { socket, name } = connection;
    try {
      socket.connect({ ...address, noDelay: true });
      await once(socket, 'connect', { signal: AbortSignal.timeout(Math.round(1000 * timeoutSeconds)) });
    } catch (error) {
      socket.destroy();
      const isLate = (error as Error).name === 'AbortError';
      // A name with several addresses fails once for each.
      const cause = error instanceof AggregateError ? error.errors[0] : error;
      throw new Error(
        `${name}: cannot connect: ${isLate ? `no answer in ${timeoutSeconds} s` : describeSystemError(cause)}`,
      );
    }
    socket.on('data', (chunk) => connection.receive(chunk));
    socket.on('error', (error) => connection.fail(`the connection was lost (${describeSystemError(error)})`));
    socket.on('close', () => connection.fail('the server closed the connection'));
    return connection;
  }

  /** The text leaves with the next `flush` or wait. */
  send(text: string): void {
    this.unsent += text;
  }

  flush(): void {
    if (this.unsent !== '' && !this.failure) this.socket.write(this.unsent, 'latin1');
    this.unsent = '';
  }

  /** Waits until more of the replies has been handled. */
  async heard(): Promise<void> {
    this.flush();
    if (!this.failure) {
      const silence = `the server has not answered for ${this.timeoutSeconds} s`;
      const timer = setTimeout(() => this.fail(silence), 1000 * this.timeoutSeconds);
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
      clearTimeout(timer);
    }
    this.check();
  }

  check(): void {
    if (this.failure) throw this.failure;
  }

  /** The figures of a `stats` command, by name. Nothing else may be under way. */
  async stats(command: string): Promise<Map<string, string>> {
    const figures = new Map<string, string>();
    const { onLine } = this;
    let isComplete = false;
    this.onLine = (line) => {
      const [word, name, value] = line.split(' ');
      if (word === 'STAT' && figures.size < MAX_REPLY_LINE_BYTES) figures.set(name, value);
      // A proxy may refuse it and still serve the rest.
      else if (/^(END$|ERROR$|(CLIENT|SERVER)_ERROR)/.test(line)) isComplete = true;
      else this.reject(line);
    };
    this.send(`${command}\r\n`);
    while (!isComplete) await this.heard();
    this.onLine = onLine;
    return figures;
  }

  reject(line: string): void {
    this.fail(`found the reply ${quote(line)}, expected one of memcached's text protocol to the request`);
  }

  close(): void {
    this.socket.destroy();
  }

  private fail(reason: string): void {
    this.failure ??= new Error(`${this.name}: ${reason}${this.progress()}`);
    this.socket.destroy();
    this.wake();
  }

  private receive(chunk: Buffer): void {
    const bytes = this.partial.length === 0 ? chunk : Buffer.concat([this.partial, chunk]);
    let at = this.skip;
    for (
      let end = bytes.indexOf(LINE_FEED, at);
      end >= 0 && !this.failure;
      end = bytes.indexOf(LINE_FEED, at)
    ) {
      const line = bytes.toString('latin1', at, end).trimEnd();
      const value = VALUE_LINE.exec(line);
      at = end + 1 + (value ? Number(value[1]) + '\r\n'.length : 0);
      this.onLine(line);
    }
    this.skip = Math.max(0, at - bytes.length);
    this.partial = bytes.subarray(at);
    if (this.partial.length > MAX_REPLY_LINE_BYTES) this.reject(this.partial.toString('latin1'));
    this.flush();
    this.wake();
  }
}
