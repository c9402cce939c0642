import seedrandom, { type PRNG } from 'seedrandom';
import { KvOp, RequestBatch, type RequestSource } from '../requests.js';
import { Clock } from './clock.js';
import { Invalidations } from './invalidations.js';
import { Group, KeyChooser, scramble } from './keys.js';
import { type Sampler, sizeSampler, weightSampler } from './samplers.js';
import type { Workload } from './workload.js';

/** A deleted key is asked for again after about this many gets, unless more are deleted than that would serve. */
const GETS_UNTIL_MISS = 16;

/** A workload's requests, after the sets of its `prefill`. Every pass gives the same. */
export function generateRequests(workload: Workload, seed: number | string): RequestSource {
  return {
    name: `the ${workload.pool} workload`,
    repeatable: true,
    prefill: workload.prefill ? workload.keys : 0,
    *batches() {
      const generator = new RequestGenerator(workload, seed);
      if (workload.prefill) yield* generator.prefill();
      yield* generator.requests();
    },
  };
}

/** One pass. The requests are the same with and without a `prefill` before them. */
export class RequestGenerator {
  private readonly batch = new RequestBatch();
  private readonly random: PRNG;
  private readonly clientRandom: PRNG;
  private readonly clock: Clock;
  private readonly key: KeyChooser;
  private readonly invalidations: Invalidations;
  private readonly ops: Sampler;
  private readonly keySizes: Sampler;
  private readonly valueSizes: Sampler;
  /** The chance that a get goes to a deleted key, while one waits for it. */
  private readonly missChance: number;

  constructor(
    private readonly workload: Workload,
    seed: number | string,
  ) {
    // A stream for each concern, so that other gaps or clients leave the keys as they are.
    const stream = (name: string): PRNG => seedrandom.xor4096(`${seed}/${name}`);
    const { mix, invalidation } = workload;
    this.random = stream('keys');
    this.clientRandom = stream('clients');
    this.clock = new Clock(workload, stream('gaps'));
    this.key = new KeyChooser(workload, this.random);
    this.invalidations = new Invalidations(invalidation.misses, this.key);
    this.ops = weightSampler([mix.get, mix.set, mix.delete]);
    this.keySizes = sizeSampler(workload.keySize);
    this.valueSizes = sizeSampler(workload.valueSize);
    const forDeleted = mix.get > 0 ? (mix.delete * invalidation.deletes * invalidation.misses) / mix.get : 0;
    this.missChance = Math.max(1 / GETS_UNTIL_MISS, 2 * forDeleted);
  }

  /** A set at time 0 for each key that is live at the start, the most wanted last. */
  *prefill(): Generator<RequestBatch> {
    const { batch, workload } = this;
    batch.times.fill(0);
    for (let done = 0; done < workload.keys; done += batch.length) {
      batch.length = Math.min(batch.capacity, workload.keys - done);
      for (let index = 0; index < batch.length; index++) {
        this.key.existing(done + index);
        this.put(index, KvOp.Set);
        batch.clients[index] = (done + index) % workload.clients;
      }
      yield batch;
    }
  }

  *requests(): Generator<RequestBatch> {
    const { batch, workload } = this;
    for (let left = workload.requests; left > 0; left -= batch.length) {
      batch.length = Math.min(batch.capacity, left);
      this.fill();
      yield batch;
    }
  }

  private fill(): void {
    const { batch, random, clientRandom } = this;
    const { clients } = this.workload;
    this.clock.stamp(batch.times, batch.length);
    for (let index = 0; index < batch.length; index++) {
      const op: KvOp = this.ops.at(random.int32());
      if (op === KvOp.Get) this.chooseForGet();
      else if (op === KvOp.Set) this.chooseForSet();
      else this.chooseForDelete();
      this.put(index, op);
      batch.clients[index] = clientRandom.quick() * clients;
    }
  }

  private chooseForGet(): void {
    const { invalidations, random, key } = this;
    if (invalidations.awaitsGet && random.quick() < this.missChance) invalidations.chooseForGet();
    else if (random.quick() < this.workload.absent.gets) key.byAge(Group.Absent);
    else key.wanted();
  }

  private chooseForSet(): void {
    if (this.invalidations.awaitsSet) this.invalidations.chooseForSet();
    else this.key.written();
  }

  private chooseForDelete(): void {
    const { invalidations, key } = this;
    if (this.random.quick() < this.workload.invalidation.deletes && invalidations.hasRoom) {
      key.wanted();
      invalidations.add();
    } else key.byAge(Group.Uncached);
  }

  /** Sizes come from the key's name alone. */
  private put(index: number, op: KvOp): void {
    const { batch } = this;
    const { low, high } = this.key;
    const bits = scramble(low ^ Math.imul(high + 1, 0x27d4eb2f));
    batch.ops[index] = op;
    batch.keyLow[index] = low;
    batch.keyHigh[index] = high;
    batch.keySizes[index] = this.keySizes.at(bits);
    batch.valueSizes[index] = this.valueSizes.at(scramble(bits + 0x165667b1));
    batch.ttls[index] = op === KvOp.Set ? this.workload.ttl : 0;
  }
}
