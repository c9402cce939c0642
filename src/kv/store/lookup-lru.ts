import { hashKey, tooManyKeys } from '../keys/key-table.js';
import { MAX_FIELD, type RequestBatch } from '../requests.js';
import { CountingCache } from './counting-cache.js';

/** The words of a slot: the halves of a key, and the place in the log of its latest use. */
const STAMP = 2;
const SLOT_WORDS = 3;
const EMPTY = 0;
/** A stamp below this is never in the log. */
const FIRST_PLACE = 2;

/** So many requests are served between checks for room, with their slots fetched ahead. */
const GROUP = 64;
const FIRST_SLOTS = 4096;
const MAX_SLOTS = 2 ** 28;
/** The slots for each object: more while the table is small enough for the host's caches. */
const slotsFor = (objects: number): number => (objects <= 16_384 ? 6 : 3) * objects;
const PLACES_PER_OBJECT = 4;

/**
 * A faster LRU for traces of nothing but gets that fill. Uses are appended to a log of weights, and a hit blanks
 * the object's earlier place. To evict is only to move the log's start on: a slot whose stamp is before the
 * start is stale, and is swept later. So a request touches one slot, where a linked list touches five entries.
 */
export class LookupLru extends CountingCache {
  evictions = 0;
  private slots = new Int32Array(FIRST_SLOTS * SLOT_WORDS);
  private mask = FIRST_SLOTS - 1;
  /** Slots that are not empty. */
  private taken = 0;
  private log: Int32Array = new Int32Array(FIRST_SLOTS);
  private spare: Int32Array = new Int32Array(0);
  private start = FIRST_PLACE;
  private end = FIRST_PLACE;
  private objects = 0;
  /** The capacity that is not in use. */
  private readonly room = new Float64Array(1);
  private readonly heaviest: number;
  private readonly homes = new Int32Array(GROUP + 1);

  constructor(
    capacity: number,
    private readonly countsBytes: boolean,
  ) {
    super();
    this.room[0] = capacity;
    this.heaviest = Math.min(capacity, MAX_FIELD);
  }

  override resetCounters(): void {
    super.resetCounters();
    this.evictions = 0;
  }

  protected markMisses(batch: RequestBatch, missed: Uint8Array): void {
    for (let first = 0; first < batch.length; first += GROUP) {
      if (2 * this.taken > this.mask) this.sweep();
      if (this.end + GROUP > this.log.length) this.compact();
      const count = Math.min(GROUP, batch.length - first);
      this.fetchHomes(batch, first, count);
      this.serveGroup(batch, first, count, missed);
    }
  }

  private fetchHomes({ keyLow, keyHigh }: RequestBatch, first: number, count: number): void {
    const { slots, homes, mask } = this;
    for (let place = 0; place < count; place++) {
      homes[place] = hashKey(keyLow[first + place], keyHigh[first + place]) & mask;
    }
    // A loop of its own is short, so that more loads are under way at once.
    let fetched = 0;
    for (let place = 0; place < count; place++) fetched ^= slots[homes[place] * SLOT_WORDS + STAMP];
    // Keeps the loads from being optimised away.
    homes[GROUP] = fetched;
  }

  private serveGroup(batch: RequestBatch, first: number, count: number, missed: Uint8Array): void {
    const { slots, log, homes, mask, countsBytes, heaviest } = this;
    const { keyLow, keyHigh, keySizes, valueSizes } = batch;
    let { start, end, taken } = this;
    let room = this.room[0];
    let stored = 0;
    let evicted = 0;
    for (let index = first; index < first + count; index++) {
      const low = keyLow[index];
      const high = keyHigh[index];
      let probe = homes[index - first];
      let slot = probe * SLOT_WORDS;
      let stamp = slots[slot + STAMP];
      while (stamp !== EMPTY && (slots[slot] !== low || slots[slot + 1] !== high)) {
        probe = (probe + 1) & mask;
        slot = probe * SLOT_WORDS;
        stamp = slots[slot + STAMP];
      }
      if (stamp >= start) {
        log[end] = countsBytes ? log[stamp] : 1;
        log[stamp] = 0;
        slots[slot + STAMP] = end++;
        continue;
      }
      missed[index] = 1;
      const weight = countsBytes ? keySizes[index] + valueSizes[index] || 1 : 1;
      if (weight > heaviest) continue;
      for (room -= weight; room < 0; start++) {
        room += log[start];
        evicted += (0 - log[start]) >>> 31;
      }
      taken += (stamp - 1) >>> 31;
      stored++;
      slots[slot] = low;
      slots[slot + 1] = high;
      slots[slot + STAMP] = end;
      log[end++] = weight;
    }
    this.start = start;
    this.end = end;
    this.taken = taken;
    this.room[0] = room;
    this.objects += stored - evicted;
    this.evictions += evicted;
  }

  /** Empties the stale slots, and places the others again, in a larger table if they need one. */
  private sweep(): void {
    const words = this.objects * SLOT_WORDS;
    const survivors = this.gatherSurvivors();
    if (slotsFor(this.objects) <= this.mask) this.slots.fill(EMPTY);
    else if (this.mask + 1 === MAX_SLOTS) throw tooManyKeys(this.objects);
    else {
      // A fresh page that is read before it is written faults twice.
      this.slots = new Int32Array(2 * this.slots.length).fill(EMPTY);
      this.mask = 2 * this.mask + 1;
    }
    const { slots, mask } = this;
    for (let from = 0; from < words; from += SLOT_WORDS) {
      let probe = hashKey(survivors[from], survivors[from + 1]) & mask;
      while (slots[probe * SLOT_WORDS + STAMP] !== EMPTY) probe = (probe + 1) & mask;
      slots[probe * SLOT_WORDS] = survivors[from];
      slots[probe * SLOT_WORDS + 1] = survivors[from + 1];
      slots[probe * SLOT_WORDS + STAMP] = survivors[from + STAMP];
    }
    this.taken = this.objects;
  }

  /** Copies the slots that are not stale, without a branch that chance would decide. */
  private gatherSurvivors(): Int32Array {
    const { slots, start } = this;
    const survivors = this.spareOf((this.objects + 1) * SLOT_WORDS);
    for (let from = 0, to = 0; from < slots.length; from += SLOT_WORDS) {
      const stamp = slots[from + STAMP];
      survivors[to] = slots[from];
      survivors[to + 1] = slots[from + 1];
      survivors[to + STAMP] = stamp;
      to += SLOT_WORDS & ((start - 1 - stamp) >> 31);
    }
    return survivors;
  }

  private spareOf(length: number): Int32Array {
    if (this.spare.length < length) this.spare = new Int32Array(length + (length >> 2));
    return this.spare;
  }

  /** Copies the log without its blanks. The old one then tells each slot its new stamp. */
  private compact(): void {
    const { log: old, slots, start, end } = this;
    const log = this.spareOf(Math.max(PLACES_PER_OBJECT * this.objects, this.mask + 1));
    let place = FIRST_PLACE;
    old.fill(FIRST_PLACE - 1, 0, start)[EMPTY] = EMPTY;
    for (let from = start; from < end; from++) {
      const weight = old[from];
      log[place] = weight;
      old[from] = place;
      place += (0 - weight) >>> 31;
    }
    for (let at = STAMP; at < slots.length; at += SLOT_WORDS) slots[at] = old[slots[at]];
    this.log = log;
    this.spare = old;
    this.start = FIRST_PLACE;
    this.end = place;
  }
}
