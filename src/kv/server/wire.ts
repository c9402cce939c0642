import { Hint } from '../../trace/batch.js';
import { Field, type Items } from './items.js';
import { CONNECTIONS, Connection, Item, WORD_BYTES } from './layout.js';
import type { LargeValues } from './options.js';
import type { Recorder } from './recorder.js';
import { Site } from './sites.js';

/** The widest move of a copy. */
const BLOCK_BYTES = 64;
const LINE_END_BYTES = 2;
const FIELDS_BYTES = 32;
/** Beside the key: `get `, and the line end. */
const COMMAND_BYTES = 6;
/** What a write adds to that: flags, expiry and length. */
const WRITE_ARGUMENTS_BYTES = 8;
/** Beside the key: `VALUE `, flags, length and the line end. */
const VALUE_LINE_BYTES = 14;
/** `STORED`, `END` and their like. */
const STATUS_BYTES = 8;
const PARSE_INSTRUCTIONS = 150;
const REPLY_INSTRUCTIONS = 100;
const BLOCK_INSTRUCTIONS = 2;

const HINTS = { none: Hint.None, 'evict-me': Hint.EvictMe, bypass: Hint.Bypass, trespass: Hint.Trespass };

/** The connection of the request under way: its state, its buffers, and the copies between those and the items. */
export class Wire {
  private connection = CONNECTIONS;
  /** How many bytes of this request each buffer holds. A long value wraps round. */
  private received = 0;
  private sent = 0;
  private readonly largeAbove: number;
  private readonly hint: Hint;

  constructor(
    { above, hint }: LargeValues,
    private readonly items: Items,
    private readonly out: Recorder,
  ) {
    this.largeAbove = above;
    this.hint = HINTS[hint];
  }

  readCommand(connection: number, keySize: number, isWrite: boolean): void {
    const { out } = this;
    const address = CONNECTIONS + connection * (Connection.Bytes / WORD_BYTES);
    const length = keySize + COMMAND_BYTES + (isWrite ? WRITE_ARGUMENTS_BYTES : 0);
    this.connection = address;
    this.received = length;
    this.sent = 0;
    out.load(Site.ConnectionRead, address, Connection.State, FIELDS_BYTES);
    out.store(Site.CommandReceive, address, Connection.Received, length);
    out.store(Site.ConnectionWrite, address, Connection.Cursors, FIELDS_BYTES);
    out.load(Site.CommandParse, address, Connection.Received, length);
    out.compute(PARSE_INSTRUCTIONS);
  }

  /** Copies the last `length` bytes of an item's value from the network into it. */
  readValue(item: number, length: number): void {
    const { out, connection } = this;
    if (!out.isOn) return;
    const end = this.valueEnd(item);
    for (let at = end - length - LINE_END_BYTES; at < end; ) {
      const size = this.pieceAt(item, at, end);
      const place = Connection.Received + wrapped(this.received);
      out.store(Site.ValueReceive, connection, place, size);
      out.load(Site.ValueTake, connection, place, size);
      this.storePiece(item, at, size);
      this.received += size;
      at += size;
    }
  }

  /** Copies a value to the start of a longer one. */
  copyValue(from: number, to: number): void {
    const end = this.valueEnd(from) - LINE_END_BYTES;
    for (let at = this.valueStart(from); at < end; ) {
      const size = this.pieceAt(from, at, end);
      this.loadPiece(from, at, size);
      this.storePiece(to, at, size);
      at += size;
    }
  }

  /** Changes a number at the start of a value. */
  changeValue(item: number): void {
    const start = this.valueStart(item);
    const size = Math.min(this.valueEnd(item) - start, FIELDS_BYTES);
    this.loadPiece(item, start, size);
    this.storePiece(item, start, size);
  }

  sendValue(item: number): void {
    const { out, connection } = this;
    if (!out.isOn) return;
    this.sendLine(this.items.words[item + Field.KeySize] + VALUE_LINE_BYTES);
    const end = this.valueEnd(item);
    for (let at = this.valueStart(item); at < end; ) {
      const size = this.pieceAt(item, at, end);
      this.loadPiece(item, at, size);
      out.store(Site.ValueSend, connection, Connection.Sent + wrapped(this.sent), size);
      this.sent += size;
      at += size;
    }
  }

  /** Ends the reply. */
  sendStatus(): void {
    this.sendLine(STATUS_BYTES);
    this.out.store(Site.ConnectionWrite, this.connection, Connection.State, FIELDS_BYTES);
  }

  private sendLine(length: number): void {
    const { out, connection } = this;
    out.compute(REPLY_INSTRUCTIONS);
    out.store(Site.ReplyFormat, connection, Connection.Reply, length);
    out.store(Site.ReplySend, connection, Connection.Sent + wrapped(this.sent), length);
    this.sent += length;
  }

  private loadPiece(item: number, at: number, size: number): void {
    const isLarge = this.isLarge(item, size);
    this.out.load(isLarge ? Site.LargeValueRead : Site.ValueRead, this.items.addressOf(item), at, size);
    if (isLarge) this.out.hint(this.hint);
    this.out.compute(BLOCK_INSTRUCTIONS);
  }

  private storePiece(item: number, at: number, size: number): void {
    const isLarge = this.isLarge(item, size);
    this.out.store(isLarge ? Site.LargeValueWrite : Site.ValueWrite, this.items.addressOf(item), at, size);
    if (isLarge) this.out.hint(this.hint);
    this.out.compute(BLOCK_INSTRUCTIONS);
  }

  /** Only whole blocks count, since the ragged ends share theirs with a key or with the next item's header. */
  private isLarge(item: number, size: number): boolean {
    return size === BLOCK_BYTES && this.items.words[item + Field.ValueSize] > this.largeAbove;
  }

  /** The bytes from `at` to the end of their block, or to `end`. */
  private pieceAt(item: number, at: number, end: number): number {
    const within = ((this.items.addressOf(item) << 3) + at) & (BLOCK_BYTES - 1);
    return Math.min(BLOCK_BYTES - within, end - at);
  }

  private valueStart(item: number): number {
    return Item.Key + this.items.words[item + Field.KeySize] + 1;
  }

  private valueEnd(item: number): number {
    return this.valueStart(item) + this.items.words[item + Field.ValueSize] + LINE_END_BYTES;
  }
}

/** A place in a buffer that leaves room for a whole move. */
function wrapped(bytes: number): number {
  return bytes % (Connection.BufferBytes - 2 * BLOCK_BYTES);
}
