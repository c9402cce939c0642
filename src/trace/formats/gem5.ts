// gem5's src/proto/packet.proto: "gem5", a header and packets, each message after its length.
import { InputError } from '../../support/errors.js';
import { type Batch, Head, MAX_ACCESS_SIZE } from '../batch.js';
import type { ByteWindow } from '../bytes/window.js';
import { appendRecord, runsPastEnd } from '../records.js';
import { type Decoder, type FormatReader, fillLimit } from './format.js';
import { headOfPacket, NO_ACCESS, UNKNOWN_COMMAND } from './gem5-packet.js';
import { MalformedMessage, MessageCursor, Wire } from './protobuf.js';

const MAGIC = 'gem5';
const MAX_MESSAGE_BYTES = 1 << 20;

const enum HeaderField {
  Requestors = 4,
}

const enum RequestorField {
  Id = 1,
  Name = 2,
}

const enum PacketField {
  Tick = 1,
  Command = 2,
  Address = 3,
  Size = 4,
  Flags = 5,
  Id = 6,
  Pc = 7,
}

const REQUIRED_FIELDS =
  (1 << PacketField.Tick) | (1 << PacketField.Command) | (1 << PacketField.Address) | (1 << PacketField.Size);

/** A part of a requestor's name that is a core, as in `cpu0.data` or `processor.cores3.core.inst`. */
const CORE_PART = /(cpu|core)s?\d*$/i;

class Gem5Decoder implements Decoder {
  private state: 'magic' | 'header' | 'packets' = 'magic';
  private readonly cursor = new MessageCursor();
  /** The halves of the current packet's fields, by their numbers. */
  private readonly lows = new Int32Array(PacketField.Pc + 1);
  private readonly highs = new Int32Array(PacketField.Pc + 1);
  /** For the requestors that belong to a core. The packets of others stay with the thread before them. */
  private readonly threadOfRequestor = new Map<number, number>();
  private thread = 0;

  constructor(
    private readonly window: ByteWindow,
    private readonly name: string,
  ) {}

  decode(batch: Batch): void {
    if (this.state === 'magic' && !this.readMagic()) return;
    try {
      this.readMessages(batch);
    } catch (error) {
      if (!(error instanceof MalformedMessage)) throw error;
      throw this.refuse(`found ${error.message}, expected a message of a gem5 packet trace`);
    }
  }

  finish(): void {
    if (this.window.length === 0 && this.state === 'packets') return;
    throw this.refuse('the trace is cut short: found its end, expected the rest of a message');
  }

  private readMagic(): boolean {
    const { bytes, start, length } = this.window;
    if (length < MAGIC.length) return false;
    const magic = bytes.subarray(start, start + MAGIC.length);
    if (magic.toString('latin1') !== MAGIC)
      throw this.refuse(`found ${magic.toString('hex')}, expected "${MAGIC}"`);
    this.window.start += MAGIC.length;
    this.state = 'header';
    return true;
  }

  private readMessages(batch: Batch): void {
    const { window, cursor } = this;
    const { bytes } = window;
    for (const limit = fillLimit(batch); batch.length < limit; ) {
      cursor.at = window.start;
      if (!cursor.readVarint(bytes, window.end)) return;
      if (cursor.high !== 0 || cursor.low >>> 0 > MAX_MESSAGE_BYTES)
        throw new MalformedMessage(`a length above ${MAX_MESSAGE_BYTES} bytes`);
      const end = cursor.at + cursor.low;
      if (end > window.end) return;
      if (this.state === 'header') this.readHeader(bytes, end);
      else this.readPacket(bytes, end, batch);
      window.start = end;
    }
  }

  private readHeader(bytes: Buffer, end: number): void {
    const { cursor } = this;
    const cores = new Map<string, number>();
    while (cursor.nextField(bytes, end)) {
      if (cursor.field !== HeaderField.Requestors) continue;
      // There the field is the size of the window, or says whether accesses are listed.
      if (cursor.wire !== Wire.Bytes)
        throw new MalformedMessage("the header of one of gem5's instruction traces");
      const { id, parts } = readRequestor(bytes.subarray(cursor.at - cursor.low, cursor.at));
      const core = parts.slice(0, parts.findLastIndex((part) => CORE_PART.test(part)) + 1).join('.');
      if (core === '') continue;
      const thread = cores.get(core) ?? cores.size;
      cores.set(core, thread);
      this.threadOfRequestor.set(id, thread);
    }
    this.state = 'packets';
  }

  private readPacket(bytes: Buffer, end: number, batch: Batch): void {
    const { cursor, lows, highs } = this;
    let present = 0;
    lows[PacketField.Flags] = 0;
    while (cursor.nextField(bytes, end)) {
      if (cursor.field > PacketField.Pc || cursor.wire !== Wire.Varint) continue;
      present |= 1 << cursor.field;
      lows[cursor.field] = cursor.low;
      highs[cursor.field] = cursor.high;
    }
    if ((present & REQUIRED_FIELDS) !== REQUIRED_FIELDS)
      throw new MalformedMessage('a packet without its tick, command, address or size');
    const command = lows[PacketField.Command];
    const head = headOfPacket(command, lows[PacketField.Flags], (present & (1 << PacketField.Pc)) !== 0);
    if (head === UNKNOWN_COMMAND) {
      throw this.refuse(
        `found command ${command >>> 0}, expected a request to read, write, prefetch or clean, ` +
          'as numbered in the releases of gem5 that have WriteCompleteResp and LockedRMWReadReq',
      );
    }
    if (head === NO_ACCESS) return;
    const size = lows[PacketField.Size];
    const low = lows[PacketField.Address];
    const high = highs[PacketField.Address];
    if (size < 1 || size > MAX_ACCESS_SIZE || highs[PacketField.Size] !== 0 || runsPastEnd(low, high, size)) {
      throw this.refuse(
        `found a packet of ${size >>> 0} bytes, expected 1 to ${MAX_ACCESS_SIZE} that end below 2^64`,
      );
    }
    if (present & (1 << PacketField.Id))
      this.thread = this.threadOfRequestor.get(lows[PacketField.Id]) ?? this.thread;
    const index = appendRecord(batch, head | (size << Head.SizeShift), this.thread, low, high);
    batch.pcLow[index] = lows[PacketField.Pc];
    batch.pcHigh[index] = highs[PacketField.Pc];
  }

  /** At the start of the message that is being read. */
  private refuse(problem: string): InputError {
    return new InputError(`${this.name}, byte ${this.window.origin + this.window.start}: ${problem}`);
  }
}

function readRequestor(bytes: Buffer): { id: number; parts: string[] } {
  const cursor = new MessageCursor();
  let id = 0;
  let name = '';
  while (cursor.nextField(bytes, bytes.length)) {
    if (cursor.field === RequestorField.Id) id = cursor.low;
    if (cursor.field === RequestorField.Name && cursor.wire === Wire.Bytes)
      name = bytes.toString('utf8', cursor.at - cursor.low, cursor.at);
  }
  return { id, parts: name.split('.') };
}

export const reader: FormatReader = {
  isText: false,
  hasThreads: true,
  createDecoder: (window, name) => new Gem5Decoder(window, name),
};
