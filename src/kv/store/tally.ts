import { KvOp, type Operations, type RequestBatch } from '../requests.js';

/** What is the same for all caches: how many requests there are of each kind. */
export class Tally {
  gets = 0;
  writes = 0;
  deletes = 0;
  getBytes = 0;
  /** Whether any request has had a TTL, and whether the clock has moved. */
  hasTtls = false;
  hasTimes = false;
  private firstTime = -1;

  add(batch: RequestBatch): void {
    const { ops, keySizes, valueSizes, ttls, length } = batch;
    let gets = 0;
    let deletes = 0;
    let bytes = 0;
    let anyTtl = 0;
    for (let index = 0; index < length; index++) {
      anyTtl |= ttls[index];
      if (ops[index] === KvOp.Get) {
        gets++;
        bytes += keySizes[index] + valueSizes[index];
      } else if (ops[index] === KvOp.Delete) deletes++;
    }
    this.gets += gets;
    this.deletes += deletes;
    this.writes += length - gets - deletes;
    this.getBytes += bytes;
    this.hasTtls ||= anyTtl !== 0;
    if (this.firstTime < 0) this.firstTime = batch.times[0];
    this.hasTimes ||= batch.times[length - 1] !== this.firstTime;
  }

  get operations(): Operations {
    return { gets: this.gets, writes: this.writes, deletes: this.deletes };
  }

  resetCounters(): void {
    this.gets = this.writes = this.deletes = this.getBytes = 0;
  }
}
