import { type Batch, Head, Hint, Op } from '../batch.js';
import { HINT_WORDS } from '../formats/text.js';
import { hintOf, joinHalves } from '../records.js';
import { AsciiEncoder } from './ascii.js';

/** By the number of the operation. */
const OP_FIELDS = [...'RWIAPFFFCB'].map((letter) => ` ${letter} `);

export class TextTraceEncoder extends AsciiEncoder {
  protected putRecord(batch: Batch, index: number): void {
    const op: Op = batch.heads[index] & Head.OpMask;
    this.put(`${batch.threads[index]}`);
    this.put(OP_FIELDS[op]);
    if (op < Op.Compute) this.putAccess(batch, index, op);
    else this.put(`${joinHalves(batch.low[index], op === Op.Compute ? batch.high[index] : 0)}`);
    this.put('\n');
  }

  private putAccess(batch: Batch, index: number, op: Op): void {
    const head = batch.heads[index];
    this.put('0x');
    this.putHex(batch.low[index], batch.high[index]);
    this.put(' ');
    this.put(`${head >>> Head.SizeShift}`);
    if (op === Op.Clean) this.put(' keep');
    if (op === Op.Discard) this.put(' discard');
    if (head & Head.HasPc) {
      this.put(' pc=0x');
      this.putHex(batch.pcLow[index], batch.pcHigh[index]);
    }
    if (head & Head.Dependent) {
      const distances = batch.dependencies[index];
      this.put(distances === 1 ? ' dep' : ` dep=${distances & 0xffff}`);
      if (distances >>> 16 !== 0) this.put(`,${distances >>> 16}`);
    }
    const hint = hintOf(head);
    if (hint !== Hint.None) this.put(` hint=${HINT_WORDS[hint]}`);
    if (hint === Hint.Priority) this.put(`${batch.priorities[index]}`);
  }
}
