import type { Nest } from './plan.js';

export interface PatienceOptions {
  /** Called at most once, with the source line of the outermost loop at hand, if the count takes long. */
  readonly onSlow?: (line: number) => void;
  readonly slowAfterSeconds?: number;
}

const SLOW_AFTER_SECONDS = 10;
const ITERATIONS_BETWEEN_LOOKS = 64;

/** Notices when running loops an iteration at a time has gone on for long. */
export class Patience {
  private onSlow: PatienceOptions['onSlow'];
  private readonly deadline: number;
  private untilLook = ITERATIONS_BETWEEN_LOOKS;

  constructor({ onSlow, slowAfterSeconds = SLOW_AFTER_SECONDS }: PatienceOptions) {
    this.onSlow = onSlow;
    this.deadline = performance.now() + 1000 * slowAfterSeconds;
  }

  noteIteration(nest: Nest): void {
    if (!this.onSlow || --this.untilLook > 0) return;
    this.untilLook = ITERATIONS_BETWEEN_LOOKS;
    if (performance.now() < this.deadline) return;
    this.onSlow(nest.outermost.loop.line);
    this.onSlow = undefined;
  }
}
