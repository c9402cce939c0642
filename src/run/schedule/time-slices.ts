import type { Experiment } from '../../experiment/experiment.js';
import { parseSpan } from '../../experiment/span.js';
import type { Core, Pause } from '../../machine/core/core.js';
import { type Amount, hasDone } from '../measurement.js';
import type { Threads } from '../threads.js';

/** Round robin among the threads that share a core. One that waits or ends gives up the rest of its slice. */
export class TimeSlices<C extends Core> {
  /** By seat: the threads that could run, the first of which does. */
  private readonly queues: C[][];
  /** By seat: how far that thread had come when its slice began. */
  private readonly starts: Float64Array;

  /** Null where every thread has a core to itself. */
  static of<C extends Core>({ timeSlice }: Experiment, threads: Threads<C>): TimeSlices<C> | null {
    const isNeeded = timeSlice !== undefined && threads.bySeat.some(({ length }) => length > 1);
    return isNeeded ? new TimeSlices(parseSpan(timeSlice), threads.bySeat.length) : null;
  }

  private constructor(
    private readonly slice: Amount,
    seats: number,
  ) {
    this.queues = Array.from({ length: seats }, () => []);
    this.starts = new Float64Array(seats);
  }

  /** The thread can run. Returns whether it gets its core at once. */
  join(core: C): boolean {
    if (this.queues[core.seat].push(core) > 1) return false;
    this.begin(core);
    return true;
  }

  /** The running thread gives up its core. Returns the one that gets it. */
  leave(core: C): C | undefined {
    const queue = this.queues[core.seat];
    queue.shift();
    if (queue.length > 0) this.begin(queue[0]);
    return queue[0];
  }

  /** Call it after the measurement has set its own marks. */
  beforeTurn(core: C): void {
    core.pauseAfter(this.slice.unit, this.slice.count - this.used(core));
  }

  /** Whether the thread has to make way for another. With none waiting, it begins its next slice. */
  isPreempted(core: C, pause: Pause): boolean {
    if (!hasDone(core, this.used(core), this.slice, pause)) return false;
    if (this.queues[core.seat].length > 1) return true;
    this.begin(core);
    return false;
  }

  private begin(core: C): void {
    this.starts[core.seat] = core.done(this.slice.unit);
  }

  private used(core: C): number {
    return core.done(this.slice.unit) - this.starts[core.seat];
  }
}
