import type { PRNG } from 'seedrandom';
import { Zipf } from '../../support/zipf.js';
import { paretoAbove, paretoTail } from './curves.js';
import { type Sampler, weightSampler } from './samplers.js';
import type { Workload } from './workload.js';

/** Each group numbers its own keys. */
export const enum Group {
  /** Long-lived, numbered by rank. */
  Popular = 0,
  /** Numbered as they arrive, each with a set. */
  Recent = 1,
  /** They come and go as the recent ones do, but are only asked for. */
  Absent = 2,
  /** The same, but only deleted. */
  Uncached = 3,
}

const GROUP_BITS = 2;
const MAX_TIERS = 8;

export function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** How many of the live keys are long-lived, and how many are the latest arrivals. */
function groupSizes({ keys, popular }: Workload): { popular: number; recent: number } {
  const longLived = Math.min(keys - 1, Math.max(1, Math.round(keys * popular.keys)));
  return { popular: longLived, recent: keys - longLived };
}

/** Chooses keys. It keeps nothing for a key, so their number costs no memory. Each choice is left in `low` and `high`. */
export class KeyChooser {
  low = 0;
  high = 0;
  /** The keys that were live before the first request have arrived too. */
  private arrivals: number;
  private nextRewritten = 0;
  private readonly popularKeys: number;
  private readonly recentKeys: number;
  private readonly popularGets: number;
  private readonly popularSets: number;
  private readonly ranks: Zipf;
  private readonly ageScale: number;
  private readonly ageShape: number;
  /** The share of the distribution of ages that lies past the oldest live key. */
  private readonly tooOld: number;
  private readonly tiers: Sampler;
  private readonly lastTier: number;
  /** Makes the seed choose the names of the keys, and with them their sizes. */
  private readonly salt: number;

  constructor(
    workload: Workload,
    private readonly random: PRNG,
  ) {
    const { popular, recent, absent } = workload;
    ({ popular: this.popularKeys, recent: this.recentKeys } = groupSizes(workload));
    this.arrivals = this.recentKeys;
    this.salt = random.int32();
    this.popularGets = absent.gets < 1 ? popular.gets / (1 - absent.gets) : 0;
    this.popularSets = popular.sets;
    this.ranks = new Zipf(this.popularKeys, popular.skew, random);
    this.ageShape = 1 / recent.decay;
    this.ageScale = (recent.age * workload.keys) / paretoAbove(0.5, this.ageShape);
    this.tooOld = paretoTail(this.recentKeys / this.ageScale, this.ageShape);
    this.lastTier = Math.min(MAX_TIERS - 1, Math.floor(Math.log2(this.recentKeys)));
    // A tier has half the keys of the one below, so this weighs a key as Zipf's law would.
    const weight = (tier: number): number => 2 ** (tier * recent.skew) / strideOf(tier, this.lastTier);
    this.tiers = weightSampler(Array.from({ length: this.lastTier + 1 }, (_, tier) => weight(tier)));
  }

  /** A key that has been stored, by how much it is in demand. */
  wanted(): void {
    if (this.random.quick() < this.popularGets) this.name(Group.Popular, this.ranks.next());
    else this.byAge(Group.Recent);
  }

  /** The next long-lived key in turn, from the most popular, or else a new key. */
  written(): void {
    if (this.random.quick() >= this.popularSets) {
      this.name(Group.Recent, this.arrivals++);
      return;
    }
    this.name(Group.Popular, this.nextRewritten);
    this.nextRewritten = (this.nextRewritten + 1) % this.popularKeys;
  }

  /** Draws an age and a tier, and takes the latest key of the tier that is at least so old. */
  byAge(group: Group): void {
    const tail = 1 - (1 - this.tooOld) * this.random.double();
    const age = Math.min(this.recentKeys - 1, Math.floor(this.ageScale * paretoAbove(tail, this.ageShape)));
    const tier = this.tiers.at(this.random.int32());
    const stride = strideOf(tier, this.lastTier);
    const latest = this.arrivals - 1 - age;
    const number = latest - ((latest - (1 << tier)) & (stride - 1));
    this.name(group, number < this.arrivals - this.recentKeys ? number + stride : number);
  }

  /** The live keys before the first request, by their place from the least to the most wanted. */
  existing(place: number): void {
    if (place < this.recentKeys) this.name(Group.Recent, place);
    else this.name(Group.Popular, this.recentKeys + this.popularKeys - 1 - place);
  }

  /** No two keys get the same name, since scrambling loses nothing. */
  private name(group: Group, number: number): void {
    this.high = ((number * 2 ** -32) << GROUP_BITS) | group;
    this.low = scramble(scramble((number | 0) + Math.imul(group, 0x9e3779b9)) ^ this.salt);
  }
}

/** Tier t holds the numbers that end in exactly t zero bits; the last tier, those that end in more too. */
function strideOf(tier: number, lastTier: number): number {
  return tier === lastTier ? 1 << tier : 2 << tier;
}
