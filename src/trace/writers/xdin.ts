import { type Batch, Head, Op } from '../batch.js';
import { AsciiEncoder } from './ascii.js';
import { Loss, Losses } from './losses.js';

/** By the number of the operation: a line for each letter. An atomic needs its line as a store does. */
const LETTERS = ['r', 'w', 'i', 'w', '', 'cv', 'c', 'v', '', ''];

const LOSSES: readonly (Loss | undefined)[] = Object.assign([], {
  [Op.Atomic]: Loss.Atomic,
  [Op.Prefetch]: Loss.Prefetch,
  [Op.Flush]: Loss.SplitFlush,
  [Op.Compute]: Loss.Compute,
  [Op.Barrier]: Loss.Barrier,
});

/** Dinero IV's extended din. */
export class ExtendedDinEncoder extends AsciiEncoder {
  readonly losses = new Losses();

  override encode(batch: Batch): Uint8Array[] {
    this.losses.addCommon(batch);
    return super.encode(batch);
  }

  protected putRecord(batch: Batch, index: number): void {
    const head = batch.heads[index];
    const op: Op = head & Head.OpMask;
    const letters = LETTERS[op];
    for (let line = 0; line < letters.length; line++) {
      this.put(letters[line]);
      this.put(' ');
      this.putHex(batch.low[index], batch.high[index]);
      this.put(' ');
      this.putHex(head >>> Head.SizeShift, 0);
      this.put('\n');
    }
    const loss = op > Op.Fetch ? LOSSES[op] : undefined;
    if (loss !== undefined) this.losses.add(loss);
    if (head & Head.HasPc) this.losses.add(Loss.Pc);
    if (head & Head.Dependent) this.losses.add(Loss.Dependency);
  }
}
