import { MAX_DEPENDENCY_DISTANCE } from '../batch.js';
import { ADDRESS_BYTES, Field, Register, SOURCE_SLOTS, STANDARD } from '../formats/champsim-layout.js';

/** Instructions are held back for up to twice this many, so that a later one can still give them a register. */
const HALF_WINDOW = 16_384;

/** Each register that a trace ever writes holds one of the 128 in ChampSim's usual register file for good. */
const REGISTERS = 32;
/** Above those that ChampSim gives a meaning. */
const FIRST_REGISTER = Register.InstructionPointer + 1;

const NEVER = -1;

/**
 * The latest instructions of a ChampSim trace. A load gets a destination register only once an instruction waits
 * for it, so a few registers carry dependencies of any distance. Instructions are numbered from 0.
 */
export class InstructionWindow {
  private readonly bytes = new Uint8Array(2 * HALF_WINDOW * STANDARD.bytes);
  private readonly view = new DataView(this.bytes.buffer);
  /** The first instruction that is still held, and the one being filled. */
  private first = 0;
  private current = NEVER;
  /** Where the current instruction starts in `bytes`. */
  private at = -STANDARD.bytes;
  private sources = 0;
  loads = 0;
  stores = 0;
  /** The instructions of the latest loads, as a ring. */
  private readonly loaders = new Float64Array(MAX_DEPENDENCY_DISTANCE + 1).fill(NEVER);
  private nextLoad = 0;
  /** The first instruction since the thread last changed. */
  private threadStart = 0;
  /** For each register, the instructions that wrote and read it last. */
  private readonly writers = new Float64Array(REGISTERS).fill(NEVER);
  private readonly readers = new Float64Array(REGISTERS).fill(NEVER);

  /** If so, write the `olderHalf` and `dropOlderHalf` before the next `begin`. */
  get isFull(): boolean {
    return this.at + STANDARD.bytes === this.bytes.length;
  }

  get olderHalf(): Uint8Array {
    return this.bytes.subarray(0, this.bytes.length / 2);
  }

  get all(): Uint8Array {
    return this.bytes.subarray(0, this.at + STANDARD.bytes);
  }

  dropOlderHalf(): void {
    const half = this.bytes.length / 2;
    this.bytes.copyWithin(0, half).fill(0, half);
    this.at -= half;
    this.first += HALF_WINDOW;
  }

  begin(pcLow: number, pcHigh: number): void {
    this.current++;
    this.at += STANDARD.bytes;
    this.sources = this.loads = this.stores = 0;
    this.setAddress(Field.Address, pcLow, pcHigh);
  }

  addLoad(low: number, high: number): void {
    this.setAddress(STANDARD.loads + ADDRESS_BYTES * this.loads++, low, high);
    this.countLoad(this.current);
  }

  /** Counts a load that is left out, as the distances of later records do. */
  skipLoad(): void {
    this.countLoad(NEVER);
  }

  addStore(low: number, high: number): void {
    this.setAddress(STANDARD.stores + ADDRESS_BYTES * this.stores++, low, high);
  }

  /** The loads so far are another thread's. */
  forgetLoads(): void {
    this.threadStart = this.current + 1;
  }

  /** Makes the current instruction's next load or store wait for the load so many back. False if it cannot. */
  waitFor(distance: number, isStore: boolean): boolean {
    const loader = this.loaders[(this.nextLoad - distance) & MAX_DEPENDENCY_DISTANCE];
    // An instruction's stores wait for its loads, and its loads go together.
    if (loader === this.current) return isStore;
    const register = loader < this.threadStart ? NEVER : this.registerOf(loader);
    if (register === NEVER) return false;
    if (this.readers[register] === this.current) return true;
    if (this.sources === SOURCE_SLOTS) return false;
    this.readers[register] = this.current;
    this.bytes[this.at + STANDARD.sources + this.sources++] = FIRST_REGISTER + register;
    return true;
  }

  /** The one that it has, or the longest unread of those that nothing after it has used. */
  private registerOf(loader: number): number {
    const { writers, readers } = this;
    let chosen = NEVER;
    for (let register = 0; register < REGISTERS; register++) {
      if (writers[register] === loader) return register;
      const isFree = readers[register] <= loader && writers[register] < loader;
      if (isFree && (chosen === NEVER || readers[register] < readers[chosen])) chosen = register;
    }
    if (chosen === NEVER || loader < this.first) return NEVER;
    let slot = (loader - this.first) * STANDARD.bytes + Field.Destinations;
    if (this.bytes[slot] !== Register.None) slot++;
    if (this.bytes[slot] !== Register.None) return NEVER;
    this.bytes[slot] = FIRST_REGISTER + chosen;
    writers[chosen] = loader;
    return chosen;
  }

  private countLoad(loader: number): void {
    this.loaders[this.nextLoad] = loader;
    this.nextLoad = (this.nextLoad + 1) & MAX_DEPENDENCY_DISTANCE;
  }

  private setAddress(offset: number, low: number, high: number): void {
    this.view.setInt32(this.at + offset, low, true);
    this.view.setInt32(this.at + offset + 4, high, true);
  }
}
