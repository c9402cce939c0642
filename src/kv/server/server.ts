import { type Fill, fillsOnMiss } from '../fill.js';
import { scramble } from '../generate/keys.js';
import { KvOp, MICROSECONDS, type RequestBatch } from '../requests.js';
import { MAX_KEY_BYTES } from '../slabs.js';
import { NO_ITEM } from './items.js';
import type { ServerOptions } from './options.js';
import { Recorder } from './recorder.js';
import { hashInstructions, Key, Store } from './store.js';
import { Wire } from './wire.js';

const enum Operation {
  None = -1,
  GetHit,
  GetMiss,
  Set,
  Delete,
}

/** By `Operation`. Every kind of write counts as a set. */
export const OPERATIONS = ['getHit', 'getMiss', 'set', 'delete'] as const;

const NO_MARK = -1;
const LAST_SECOND = 2 ** 31 - 2;

/** What a pass does beside its options. */
export interface Manner {
  /** Whether a get that misses is followed by a set. */
  readonly fill: Fill;
  readonly takesMarks: boolean;
}

/** Serves requests one after another, on its threads in turn, and leaves their accesses in `out`. */
export class Server {
  readonly out = new Recorder();
  private readonly store: Store;
  private readonly wire: Wire;
  private readonly key = new Key();
  private firstTime = Number.NaN;
  private turn = 0;
  private connection = 0;

  constructor(
    private readonly options: ServerOptions,
    private readonly manner: Manner,
  ) {
    this.store = new Store(options, this.out);
    this.wire = new Wire(options.largeValues, this.store.items, this.out);
  }

  /** Carries requests out before the run: they leave no record and take no time. */
  preload(batch: RequestBatch): void {
    this.out.isOn = false;
    for (let index = 0; index < batch.length; index++) this.carryOut(batch, index);
    this.out.isOn = true;
  }

  /** Call once, between preloading and serving. */
  start(): void {
    this.store.items.ageAll();
  }

  serve(batch: RequestBatch, index: number): void {
    const { threads, connections } = this.options;
    this.out.thread = this.turn;
    this.connection = this.turn * connections + (batch.clients[index] % connections);
    this.turn = this.turn + 1 === threads ? 0 : this.turn + 1;
    if (Number.isNaN(this.firstTime)) this.firstTime = batch.times[index];
    const second = Math.min(LAST_SECOND, Math.floor((batch.times[index] - this.firstTime) / MICROSECONDS));
    if (second > this.store.now) this.store.now = second | 0;
    this.carryOut(batch, index);
  }

  /** Ends each thread's last operation. */
  finish(): void {
    for (let thread = 0; thread < this.options.threads; thread++) {
      this.out.thread = thread;
      this.mark(Operation.None);
    }
  }

  private carryOut(batch: RequestBatch, index: number): void {
    const op: KvOp = batch.ops[index];
    this.readKey(batch, index);
    if (op === KvOp.Delete) this.delete();
    else if (op !== KvOp.Get) this.update(op, batch.valueSizes[index], batch.ttls[index]);
    else if (!this.get() && fillsOnMiss(this.manner.fill, batch.valueSizes[index]))
      this.update(KvOp.Set, batch.valueSizes[index], batch.ttls[index]);
  }

  private get(): boolean {
    const { store, key, wire } = this;
    const mark = this.begin(Operation.GetMiss);
    store.lock(key.hash);
    const item = store.find(key);
    if (item !== NO_ITEM) store.bump(item);
    store.unlock(key.hash);
    if (item === NO_ITEM) {
      wire.sendStatus();
      return false;
    }
    if (mark !== NO_MARK) this.out.remark(mark, Operation.GetHit);
    wire.sendValue(item);
    wire.sendStatus();
    this.release(item);
    return true;
  }

  private delete(): void {
    const { store, key } = this;
    this.begin(Operation.Delete);
    store.lock(key.hash);
    const item = store.find(key);
    if (item !== NO_ITEM) store.remove(item);
    store.unlock(key.hash);
    this.wire.sendStatus();
  }

  private update(op: KvOp, valueSize: number, ttl: number): void {
    this.begin(Operation.Set);
    const item =
      op === KvOp.Increment || op === KvOp.Append
        ? this.change(op, valueSize)
        : this.write(op, valueSize, ttl);
    this.wire.sendStatus();
    if (item !== NO_ITEM) this.release(item);
  }

  /** The new item is filled before the key is locked, so its allocation may evict the item that it replaces. */
  private write(op: KvOp, valueSize: number, ttl: number): number {
    const { store, key } = this;
    const item = store.allocate(key, valueSize, ttl);
    if (item !== NO_ITEM) this.wire.readValue(item, valueSize);
    store.lock(key.hash);
    const old = store.find(key);
    const applies = op === KvOp.Set || (op === KvOp.Add) === (old === NO_ITEM);
    // A set that fails must not leave a stale value either.
    if (old !== NO_ITEM && applies && (item !== NO_ITEM || op === KvOp.Set)) store.remove(old);
    else if (old !== NO_ITEM) {
      if (op === KvOp.Add) store.bump(old);
      store.release(old);
    }
    if (item !== NO_ITEM && applies) store.link(item);
    else if (item !== NO_ITEM) store.discard(item);
    store.unlock(key.hash);
    return applies ? item : NO_ITEM;
  }

  /** An increment changes the value in place, and an append copies it into a longer item. */
  private change(op: KvOp, added: number): number {
    const { store, key, wire } = this;
    store.lock(key.hash);
    let item = store.find(key);
    if (item !== NO_ITEM && op === KvOp.Increment) {
      wire.changeValue(item);
      store.bump(item);
    } else if (item !== NO_ITEM) item = this.append(item, added);
    store.unlock(key.hash);
    return item;
  }

  private append(old: number, added: number): number {
    const { store, wire } = this;
    const item = store.allocateLonger(old, this.key, added);
    if (item === NO_ITEM) return old;
    wire.copyValue(old, item);
    wire.readValue(item, added);
    store.remove(old);
    store.link(item);
    return item;
  }

  private release(item: number): void {
    const { store, key } = this;
    store.lock(key.hash);
    store.release(item);
    store.unlock(key.hash);
  }

  /** Returns the place of the operation's mark. */
  private begin(operation: Operation): number {
    const mark = this.mark(operation);
    this.wire.readCommand(this.connection, this.key.size, operation === Operation.Set);
    this.out.compute(hashInstructions(this.key.size));
    return mark;
  }

  private mark(operation: Operation): number {
    if (!this.manner.takesMarks || !this.out.isOn) return NO_MARK;
    this.out.mark(operation);
    return this.out.batch.length - 1;
  }

  private readKey(batch: RequestBatch, index: number): void {
    const { key } = this;
    key.low = batch.keyLow[index];
    key.high = batch.keyHigh[index];
    // memcached would refuse a longer key. Traces of other stores hold some, and they are served as if cut.
    key.size = Math.min(batch.keySizes[index], MAX_KEY_BYTES);
    key.hash = scramble(scramble(key.low) + key.high);
  }
}
