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
      const since = request.time;
      this.lookFurther(request, page);
      slot = tlb.fill(page, request, since, this.table.changeFor(page, request.lineHigh));
    } else tlb.waitFor(slot, request);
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
    if (slot !== ABSENT) second.waitFor(slot, request);
    else {
      const since = request.time;
      this.walk(request, page);
      second.fill(page, request, since, 0);
    }
  }

  private walk(request: Request, page: number): void {
    const { read, walkers, machine } = this;
    this.count(request, TranslationCounter.Walks);
    read.branchFrom(request);
    read.locatedIn = Supplier.Memory;
    this.table.locateEntry(read, request);
    walkers?.acquire(read);
    this.cache.read(read);
    machine.network.send(read, request.at, Message.Data);
    if (machine.prefetches.length > 0) machine.prefetches.issueAll();
    if (this.table.faults(page, request.lineHigh)) {
      this.count(request, TranslationCounter.Faults);
      if (this.timed) read.time += this.spec.faultLatency;
    }
    walkers?.release(read);
    request.waitFor(read);
  }

  private count({ core }: Request, counter: TranslationCounter): void {
    this.machine.translationCounts.add(core, counter);
  }
}
