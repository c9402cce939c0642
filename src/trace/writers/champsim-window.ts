import { MAX_DEPENDENCY_DISTANCE } from '../batch.js';
import { ADDRESS_BYTES, Field, Register, SOURCE_SLOTS, STANDARD } from '../formats/champsim-layout.js';
import { Loss, type Losses } from './losses.js';

/** A dependency reaches fewer instructions back than this, which is far beyond the window of any core. */
const REACH = 16_384;
/** What is known of an instruction is kept until all that can wait for it are written. */
const RING = 4 * REACH;

/** Each register that a trace ever writes holds one of the 128 in ChampSim's usual register file for good. */
const REGISTERS = 48;
/** Above those that ChampSim gives a meaning. */
const FIRST_REGISTER = Register.InstructionPointer + 1;

const NEVER = -1;

/**
 * The latest instructions of a ChampSim trace, numbered from 0. They are held back until it is known which of their
 * loads are waited for and how long, so that a few registers can carry all dependencies.
 */
export class InstructionWindow {
  private readonly bytes = new Uint8Array(2 * REACH * STANDARD.bytes);
  private readonly view = new DataView(this.bytes.buffer);
  /** The first instruction that is still held, and the one being filled. */
  private first = 0;
  private current = NEVER;
  /** Where the current instruction starts in `bytes`, and in the rings. */
  private at = 0;
  private slot = 0;
  loads = 0;
  stores = 0;
  /** The instructions of the latest loads. */
  private readonly loaders = new Float64Array(MAX_DEPENDENCY_DISTANCE + 1).fill(NEVER);
  private nextLoad = 0;
  /** The first instruction since the thread last changed. */
  private threadStart = 0;
  /** Rings by instruction: how far back its sources are, how far ahead its last reader is, and its register. */
  private readonly sources = new Uint16Array(RING * SOURCE_SLOTS);
  private readonly lifetimes = new Uint16Array(RING);
  private readonly registers = new Uint8Array(RING);
  /** For each register, the last instruction that reads its present value. */
  private readonly busyUntil = new Float64Array(REGISTERS);

  constructor(private readonly losses: Losses) {}

  /** If so, `release(false)` has to come before the next `begin`. */
  get isFull(): boolean {
    return this.current + 1 - this.first === 2 * REACH;
  }

  /** The bytes of the instructions that no later one can wait for, or of all. */
  release(isEnd: boolean): Uint8Array {
    const count = isEnd ? this.current + 1 - this.first : REACH;
    for (let index = 0; index < count; index++)
      this.giveRegisters(this.first + index, index * STANDARD.bytes);
    const length = count * STANDARD.bytes;
    const released = this.bytes.slice(0, length);
    this.bytes.copyWithin(0, length).fill(0, this.bytes.length - length);
    this.first += count;
    this.at -= length;
    return released;
  }

  begin(pcLow: number, pcHigh: number): void {
    this.at = (++this.current - this.first) * STANDARD.bytes;
    this.slot = this.current & (RING - 1);
    for (let source = 0; source < SOURCE_SLOTS; source++) this.sources[this.slot * SOURCE_SLOTS + source] = 0;
    this.lifetimes[this.slot] = this.loads = this.stores = 0;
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

  /** Makes the current instruction's next load or store wait for the load so many back. */
  waitFor(distance: number, isStore: boolean): void {
    const loader = this.loaders[(this.nextLoad - distance) & MAX_DEPENDENCY_DISTANCE];
    const back = this.current - loader;
    // An instruction's stores wait for its loads, and its loads go together.
    const isKept = back === 0 ? isStore : loader >= this.threadStart && back < REACH && this.addSource(back);
    if (!isKept) this.losses.add(Loss.Dependency);
  }

  private addSource(back: number): boolean {
    const { sources, slot } = this;
    for (let source = slot * SOURCE_SLOTS; source < (slot + 1) * SOURCE_SLOTS; source++) {
      if (sources[source] !== 0 && sources[source] !== back) continue;
      sources[source] = back;
      this.lifetimes[(slot - back) & (RING - 1)] = back;
      return true;
    }
    return false;
  }

  private giveRegisters(instruction: number, at: number): void {
    const { bytes, registers, busyUntil } = this;
    const slot = instruction & (RING - 1);
    for (let source = 0; source < SOURCE_SLOTS; source++) {
      const back = this.sources[slot * SOURCE_SLOTS + source];
      if (back === 0) break;
      const register = registers[(slot - back) & (RING - 1)];
      bytes[at + STANDARD.sources + source] = register;
      if (register === Register.None) this.losses.add(Loss.Dependency);
    }
    registers[slot] = Register.None;
    if (this.lifetimes[slot] === 0) return;
    let free = 0;
    while (free < REGISTERS && busyUntil[free] > instruction) free++;
    if (free === REGISTERS) return;
    busyUntil[free] = instruction + this.lifetimes[slot];
    bytes[at + Field.Destinations] = registers[slot] = FIRST_REGISTER + free;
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
