export const enum Wire {
  Varint = 0,
  Bytes = 2,
}

/** What keeps bytes from being a message. The caller adds the place. */
export class MalformedMessage extends Error {}

/** Walks over the fields of a protobuf message, with no object for each and 64 bits kept exactly. */
export class MessageCursor {
  at = 0;
  /** The number and the wire type of the latest field. */
  field = 0;
  wire: Wire = Wire.Varint;
  /** The latest varint. After a field of bytes it is their number, and they end at `at`. */
  low = 0;
  high = 0;

  /** Reads a varint that ends before `end`, and says whether there was one. */
  readVarint(bytes: Buffer, end: number): boolean {
    let low = 0;
    let high = 0;
    for (let at = this.at, shift = 0; at < end; shift += 7) {
      const byte = bytes[at++];
      if (shift === 63 && byte > 1) throw new MalformedMessage('a number of more than 64 bits');
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift >= 28) high |= shift === 28 ? bits >> 4 : bits << (shift - 32);
      if (byte >= 0x80) continue;
      this.at = at;
      this.low = low;
      this.high = high;
      return true;
    }
    return false;
  }

  /** Steps over the next field of the message that ends at `end`. False if there is none. */
  nextField(bytes: Buffer, end: number): boolean {
    if (this.at === end) return false;
    const hasTag = this.readVarint(bytes, end);
    this.field = this.low >>> 3;
    this.wire = this.low & 7;
    if (hasTag && this.wire !== Wire.Varint && this.wire !== Wire.Bytes)
      throw new MalformedMessage(`a field of wire type ${this.wire}`);
    const isWhole =
      hasTag &&
      this.readVarint(bytes, end) &&
      (this.wire === Wire.Varint || (this.high === 0 && this.low >>> 0 <= end - this.at));
    if (!isWhole) throw new MalformedMessage('a field that runs past its message');
    if (this.wire === Wire.Bytes) this.at += this.low;
    return true;
  }
}
