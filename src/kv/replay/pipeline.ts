import { Spread } from '../analyze/spread.js';
import { type Fill, fillsOnMiss } from '../fill.js';
import { KvOp } from '../requests.js';
import { type Command, stores, textOf } from './commands.js';
import type { Connection } from './connection.js';

/** No more is sent while so many bytes of values are on their way. */
const MAX_BYTES_UNDER_WAY = 16 << 20;
const WRITE_REPLY = /^(STORED|NOT_STORED|NOT_FOUND|\d+)$/;
const DELETE_REPLY = /^(DELETED|NOT_FOUND)$/;
const REFUSAL = /^(SERVER_ERROR|CLIENT_ERROR cannot increment)/;

interface Sent {
  readonly command: Command;
  /** When it was due, in milliseconds of `performance.now`. */
  readonly start: number;
  /** Undefined for a delete that stands in for a write. */
  readonly latencies: Spread | undefined;
}

export interface PipelineRules {
  readonly depth: number;
  readonly fill: Fill;
  /** The server's limit on an item. */
  readonly largestItem: number;
}

function noLatencies(): Record<'get' | 'write' | 'delete', Spread> {
  return { get: new Spread(), write: new Spread(), delete: new Spread() };
}

/** The requests that are under way on a connection, and what came of the earlier ones. */
export class Pipeline {
  misses = 0;
  fills = 0;
  refused = 0;
  answered = 0;
  /** The server's reason for the first write that it refused. */
  refusal = '';
  latencies = noLatencies();
  private readonly sent = new Map<number, Sent>();
  private nextNumber = 0;
  private bytesUnderWay = 0;
  private hasValue = false;
  /** The keys of gets under way, if gets fill. A later request for one must come after that fill. */
  private readonly undecided = new Set<string>();

  constructor(
    private readonly connection: Connection,
    private readonly rules: PipelineRules,
  ) {
    connection.onLine = (line) => this.hear(line);
  }

  /** Waits for every reply. */
  async drain(): Promise<void> {
    while (this.sent.size > 0) await this.connection.heard();
  }

  resetCounters(): void {
    this.misses = this.fills = this.refused = 0;
    this.refusal = '';
    this.latencies = noLatencies();
  }

  admits({ key }: Command): boolean {
    return (
      this.sent.size < this.rules.depth &&
      this.bytesUnderWay < MAX_BYTES_UNDER_WAY &&
      !this.undecided.has(key)
    );
  }

  send(command: Command, start: number): void {
    const { op, key, valueBytes } = command;
    const { latencies } = this;
    if (stores(command) && valueBytes > this.rules.largestItem) {
      // All that the server would do with so many bytes is to drop the old value of a set.
      this.refuse('object too large for cache');
      if (op === KvOp.Set) this.enqueue({ ...command, op: KvOp.Delete }, start, undefined);
      return;
    }
    if (op === KvOp.Get && fillsOnMiss(this.rules.fill, command.valueSize)) this.undecided.add(key);
    this.enqueue(
      command,
      start,
      op === KvOp.Get ? latencies.get : op === KvOp.Delete ? latencies.delete : latencies.write,
    );
  }

  private enqueue(command: Command, start: number, latencies: Spread | undefined): void {
    this.sent.set(this.nextNumber++, { command, start, latencies });
    if (stores(command)) this.bytesUnderWay += command.valueBytes;
    this.connection.send(textOf(command));
  }

  private hear(line: string): void {
    const oldest = this.sent.get(this.answered);
    const op = oldest?.command.op;
    if (op === KvOp.Get && !this.hasValue && line.startsWith('VALUE ')) {
      this.hasValue = true;
      return;
    }
    const isRefusal = op !== KvOp.Get && op !== KvOp.Delete && REFUSAL.test(line);
    const fits =
      op === KvOp.Get ? line === 'END' : (op === KvOp.Delete ? DELETE_REPLY : WRITE_REPLY).test(line);
    if (!oldest || !(fits || isRefusal)) {
      this.connection.reject(line);
      return;
    }
    const { command, start, latencies } = oldest;
    const now = performance.now();
    this.sent.delete(this.answered++);
    latencies?.add(Math.round(1000 * (now - start)));
    if (stores(command)) this.bytesUnderWay -= command.valueBytes;
    if (isRefusal) this.refuse(line.replace(/^\S+ /, ''));
    if (op === KvOp.Get) this.endGet(command, now);
  }

  private endGet(command: Command, now: number): void {
    const isHit = this.hasValue;
    this.hasValue = false;
    this.undecided.delete(command.key);
    if (isHit) return;
    this.misses++;
    if (!fillsOnMiss(this.rules.fill, command.valueSize)) return;
    this.fills++;
    this.send({ ...command, op: KvOp.Set }, now);
  }

  private refuse(reason: string): void {
    this.refused++;
    this.refusal ||= reason;
  }
}
