import { ABSENT } from '../../support/line-table.js';
import type { Cache } from '../cache/cache.js';
import { Mshrs } from '../cache/mshrs.js';
import type { Machine } from '../machine.js';
import { Message } from '../network/network.js';
import { Request, Supplier } from '../request.js';
import type { TranslationSpec } from '../spec.js';
import type { PageTable } from './page-table.js';
import { Tlb } from './tlb.js';

export const enum TranslationCounter {
  DataTlbMisses,
  InstructionTlbMisses,
  Walks,
  Faults,
  Count,
}

/** One core's TLBs and page walkers. */
export class Translator {
  readonly data: Tlb;
  readonly instructions: Tlb;
  readonly pageShift: number;
  private readonly second: Tlb | null;
  private readonly walkers: Mshrs | null;
  private readonly read = new Request();
  private readonly timed: boolean;

  constructor(
    private readonly spec: TranslationSpec,
    private readonly table: PageTable,
    private readonly machine: Machine,
    private readonly cache: Cache,
  ) {
    this.timed = machine.clock !== null;
    this.pageShift = table.pageShift;
    this.data = new Tlb(spec.tlb);
    this.instructions = new Tlb(spec.tlb);
    this.second = spec.secondTlb ? new Tlb(spec.secondTlb) : null;
    this.walkers = this.timed && spec.walkers !== 'unlimited' ? new Mshrs(spec.walkers) : null;
    this.read.size = Math.min(spec.entrySize, machine.spec.line);
  }

  /** Makes the request's line physical, and moves its time on to when that is known. */
  translate(request: Request): void {
    const tlb = request.forInstructions ? this.instructions : this.data;
    const page = (request.lineLow >>> this.pageShift) | 0;
    let slot = tlb.use(page, request.lineHigh);
    if (slot === ABSENT) {
      this.count(
        request,
        request.forInstructions ? TranslationCounter.InstructionTlbMisses : TranslationCounter.DataTlbMisses,
      );
      this.lookFurther(request, page);
      slot = tlb.fill(page, request.lineHigh, this.table.changeFor(page, request.lineHigh));
      tlb.readyAt[slot] = request.time;
    } else if (tlb.readyAt[slot] > request.time) request.time = tlb.readyAt[slot];
    request.lineLow ^= tlb.changes[slot];
  }

  private lookFurther(request: Request, page: number): void {
    const { second } = this;
    if (second === null) {
      this.walk(request, page);
      return;
    }
    if (this.timed) request.time += this.spec.secondTlb?.latency ?? 0;
    const slot = second.use(page, request.lineHigh);
    if (slot !== ABSENT) request.time = Math.max(request.time, second.readyAt[slot]);
    else {
      this.walk(request, page);
      second.readyAt[second.fill(page, request.lineHigh, 0)] = request.time;
    }
  }

  private walk(request: Request, page: number): void {
    const { read, walkers, machine } = this;
    this.count(request, TranslationCounter.Walks);
    read.branchFrom(request);
    read.locatedIn = Supplier.Memory;
    read.heldFor = 0;
    this.table.locateEntry(read, request);
    walkers?.acquire(read);
    // As with a miss register, the accesses after it wait too.
    request.heldFor += read.time - request.time;
    this.cache.read(read);
    machine.network.send(read, request.at, Message.Data);
    if (machine.prefetches.length > 0) machine.prefetches.issueAll();
    if (this.table.faults(page, request.lineHigh)) {
      this.count(request, TranslationCounter.Faults);
      if (this.timed) read.time += this.spec.faultLatency;
    }
    walkers?.release(read);
    request.heldFor += read.heldFor;
    request.waitFor(read);
  }

  private count({ core }: Request, counter: TranslationCounter): void {
    this.machine.translationCounts.add(core, counter);
  }
}
