import { type Batch, Head, Op } from '../batch.js';
import type { ByteWindow } from '../bytes/window.js';
import { appendRecord } from '../records.js';
import {
  ADDRESS_BYTES,
  Field,
  isInstruction,
  type Layout,
  Register,
  SOURCE_SLOTS,
  STANDARD,
} from './champsim-layout.js';
import type { FormatReader } from './format.js';
import { LoadDependencies } from './load-dependencies.js';
import { RecordDecoder } from './record-decoder.js';

/** The format has no sizes. */
const ONE_BYTE = 1 << Head.SizeShift;

class ChampSimDecoder extends RecordDecoder {
  private readonly dependencies = new LoadDependencies();

  constructor(
    window: ByteWindow,
    name: string,
    private readonly layout: Layout,
  ) {
    super(window, name, layout.bytes);
  }

  protected decodeRecord(view: DataView, at: number, batch: Batch): void {
    if (!isInstruction(view, at)) throw this.invalid(view, at);
    const { dependencies } = this;
    const { sources, stores, loads } = this.layout;
    appendRecord(batch, Op.Fetch | ONE_BYTE, 0, view.getInt32(at, true), view.getInt32(at + 4, true));
    const firstAccess = batch.length;

    dependencies.begin();
    let readsOrdinary = false;
    for (let registers = view.getInt32(at + sources, true); registers !== 0; registers >>>= 8) {
      const register = registers & 0xff;
      if (register === Register.None || register === Register.InstructionPointer) continue;
      dependencies.read(register);
      readsOrdinary ||= register !== Register.StackPointer && register !== Register.Flags;
    }
    this.appendAccesses(view, at + loads, at + loads + SOURCE_SLOTS * ADDRESS_BYTES, Op.Load, batch);
    dependencies.endLoads();
    this.appendAccesses(view, at + stores, at + loads, Op.Store, batch);

    // As in ChampSim, the decoder knows the stack pointer after a push, pop, call, return or constant step.
    let branches = false;
    let writesStack = false;
    for (let slot = at + Field.Destinations; slot < at + sources; slot++) {
      const register = view.getUint8(slot);
      if (register === Register.InstructionPointer) branches = true;
      else if (register === Register.StackPointer) writesStack = true;
      else if (register !== Register.None) dependencies.write(register);
    }
    if (writesStack && readsOrdinary && !branches && batch.length === firstAccess)
      dependencies.write(Register.StackPointer);
  }

  private appendAccesses(view: DataView, start: number, end: number, op: Op, batch: Batch): void {
    for (let slot = start; slot < end; slot += 8) {
      const low = view.getInt32(slot, true);
      const high = view.getInt32(slot + 4, true);
      if ((low | high) === 0) continue;
      const distances = op === Op.Load ? this.dependencies.load() : this.dependencies.distances();
      const head = op | ONE_BYTE | (distances === 0 ? 0 : Head.Dependent);
      batch.dependencies[appendRecord(batch, head, 0, low, high)] = distances;
    }
  }

  private invalid(view: DataView, at: number): Error {
    const address = view.getBigUint64(at + Field.Address, true).toString(16);
    const flags = `${view.getUint8(at + Field.IsBranch)} and ${view.getUint8(at + Field.WasTaken)}`;
    return this.refuse(
      at,
      `found instruction address 0x${address} with branch flags ${flags}, ` +
        `expected a ${this.layout.bytes}-byte ChampSim record: an address other than 0, and flags of 0 or 1`,
    );
  }
}

export function readerFor(layout: Layout): FormatReader {
  return {
    isText: false,
    hasThreads: false,
    createDecoder: (window, name) => new ChampSimDecoder(window, name, layout),
  };
}

export const reader: FormatReader = readerFor(STANDARD);
