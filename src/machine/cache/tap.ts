import type { Outcome } from '../../policies/prefetch/prefetcher.js';
import { Batch, Head, Op } from '../../trace/batch.js';
import { appendRecord } from '../../trace/records.js';
import type { AddressSpaces } from '../address-spaces.js';
import { foldPc, type Request } from '../request.js';

const BATCH_RECORDS = 8192;

/** Keeps a level's demand accesses, or its misses, as records in which the core is the thread. */
export class Tap {
  private readonly full: Batch[] = [];
  private batch = new Batch(BATCH_RECORDS);
  private readonly shift: number;

  constructor(
    readonly cache: string,
    private readonly onlyMisses: boolean,
    lineBytes: number,
    /** False during the warm-up. */
    public isOpen: boolean,
  ) {
    this.shift = Math.log2(lineBytes) | 0;
  }

  onLookUp(request: Request, outcome: Outcome, spaces: AddressSpaces): void {
    const { kind, lineLow, pc, pcHigh } = request;
    if (!this.isOpen || kind === 'prefetch' || (this.onlyMisses && outcome !== 'miss')) return;
    const { batch, shift } = this;
    const op = kind === 'fetch' ? Op.Fetch : kind === 'load' ? Op.Load : Op.Store;
    const hasPc = op !== Op.Fetch && (pc | pcHigh) !== 0;
    const head =
      op | (request.hint << Head.HintShift) | (hasPc ? Head.HasPc : 0) | (request.size << Head.SizeShift);
    const high = spaces.upperAddressOf(request.lineHigh, shift) | (lineLow >>> -shift);
    const index = appendRecord(batch, head, request.core, (lineLow << shift) | request.offset, high);
    batch.pcLow[index] = foldPc(pc, pcHigh);
    batch.pcHigh[index] = pcHigh;
    batch.priorities[index] = request.priority;
    if (batch.length < batch.capacity) return;
    this.full.push(batch);
    this.batch = new Batch(BATCH_RECORDS);
  }

  /** The batches filled since the last call; at the end also the last. */
  take(isEnd: boolean): Batch[] {
    return [...this.full.splice(0), ...(isEnd && this.batch.length > 0 ? [this.batch] : [])];
  }
}
