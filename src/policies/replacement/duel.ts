import type { Access } from '../access.js';
import type { PartContext } from '../part.js';
import { NOT_CHOSEN } from './chosen-sets.js';
import { runningRanks } from './running-cores.js';

/**
 * The score between usual and bimodal insertion, for the whole cache or for each of its cores. Each such player has
 * two teams, of sets that always do the one or the other with its lines: team 2p is usual, and 2p + 1 bimodal.
 */
export class Duel {
  readonly selectors: Int32Array;
  private readonly half: number;
  private readonly firstCore: number;
  private readonly playerOfCore: Int32Array;
  private readonly counters: Record<string, number>;

  constructor(context: PartContext, players: number, selectorBits: number) {
    const { firstCore, counters } = context;
    this.playerOfCore = runningRanks(context).map((rank) => Math.min(rank, players - 1));
    this.half = 1 << (selectorBits - 1);
    this.selectors = new Int32Array(players).fill(this.half - 1);
    this.firstCore = firstCore;
    this.counters = counters;
  }

  /** Whether a set of this team, or of none, inserts this access's line bimodally. */
  isBimodal(team: number, { core }: Access): boolean {
    const player = this.playerOfCore[core - this.firstCore];
    return team >> 1 === player ? (team & 1) === 1 : this.selectors[player] >= this.half;
  }

  /** Any core's miss counts against the team, so that a player answers for the harm it does to the others. */
  onMiss(team: number, { kind }: Access): void {
    if (team === NOT_CHOSEN || kind === 'writeback' || kind === 'prefetch') return;
    const { selectors, counters } = this;
    const player = team >> 1;
    if ((team & 1) === 0) {
      counters.usualLeaderMisses++;
      if (selectors[player] < 2 * this.half - 1) selectors[player]++;
    } else {
      counters.bimodalLeaderMisses++;
      if (selectors[player] > 0) selectors[player]--;
    }
  }
}
