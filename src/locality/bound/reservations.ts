import { MomentSet, NO_MOMENT } from '../stack/moments.js';

/**
 * The slots of a memory, reserved after the fact as Belady does. Temam counts the reservations at every access.
 * It is the same to note since when each slot has been free, and to take the one that has been free for the
 * shortest time that is long enough.
 */
export class Reservations {
  private readonly freeSince = new MomentSet();
  /** Slots that have never been reserved. One is always kept for the access itself. */
  private untouched: number;

  constructor(slots: number) {
    this.untouched = slots - 1;
  }

  makeRoom(lastTime: number): void {
    this.freeSince.makeRoom(lastTime);
  }

  /** Takes a slot from `start` until before `now`, if one is free all along. `now` must rise from call to call. */
  reserve(start: number, now: number): boolean {
    if (start === now) return true;
    const since = this.freeSince.latestUpTo(start);
    if (since !== NO_MOMENT) this.freeSince.delete(since);
    else if (this.untouched > 0) this.untouched--;
    else return false;
    this.freeSince.add(now);
    return true;
  }
}
