import type { Request } from '../request.js';
import { Calendar } from '../time/calendar.js';
import type { Clock } from '../time/clock.js';
import type { LookUps } from './look-ups.js';

/** The ports of one bank. */
export class Ports {
  private readonly calendars: Calendar[];
  /** Ports that are held for one cycle are alike, and share a calendar in which a cycle has a slot for each. */
  private readonly slots: number;

  constructor(
    count: number,
    private readonly cyclesEach: number,
    clock: Clock,
    private readonly lookUps: LookUps | null,
  ) {
    this.slots = cyclesEach === 1 ? count : 1;
    this.calendars = Array.from({ length: count / this.slots }, () => new Calendar(clock, this.slots));
  }

  /** Delays the request until it has had a port. */
  take(request: Request): void {
    const { slots, cyclesEach, lookUps } = this;
    const mayJoin = lookUps !== null && lookUps.find(request) === true && request.kind === 'load';
    if (mayJoin && lookUps.startsAt <= request.time) return;
    const port = this.calendars.length === 1 ? this.calendars[0] : this.soonestFree(request);
    if (mayJoin) {
      // It joins one that is still to start only if no port is free sooner.
      port.first = request.time * slots;
      port.seek();
      if (port.first >= lookUps.startsAt * slots) {
        request.time = lookUps.startsAt;
        return;
      }
    }
    port.first = request.time * slots;
    port.book(cyclesEach);
    request.time = slots === 1 ? port.last - cyclesEach + 1 : Math.floor(port.last / slots);
    lookUps?.note(request);
  }

  private soonestFree(request: Request): Calendar {
    let best = this.calendars[0];
    for (const port of this.calendars) {
      port.first = request.time;
      port.seek();
      if (port.first === request.time) return port;
      if (port.first < best.first) best = port;
    }
    return best;
  }
}
