import { InputError } from '../../support/errors.js';
import { formatNumber } from '../../support/units.js';
import { withRoom } from './arrays.js';

/** Twice this many events must be numbered within 30 bits. */
const MAX_ACCESSES = 500_000_000;

/** One number for each access, kept for an analysis that looks ahead. */
export class Recording {
  private length = 0;
  private store = new Int32Array(1024);

  get values(): Int32Array {
    return this.store.subarray(0, this.length);
  }

  add(column: Int32Array, count: number): void {
    if (this.length + count > MAX_ACCESSES) {
      const limit = formatNumber(MAX_ACCESSES);
      throw new InputError(`found more than ${limit} accesses, expected fewer for the optimum to look ahead`);
    }
    this.store = withRoom(this.store, this.length + count);
    this.store.set(column.subarray(0, count), this.length);
    this.length += count;
  }
}
