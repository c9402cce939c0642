import type { Capacity } from '../capacity.js';
import type { Fill } from '../fill.js';
import { Cache } from '../store/cache.js';
import { Contents } from '../store/contents.js';
import type { Policy } from '../store/policy.js';
import { Arc } from './arc.js';
import { Clock } from './clock.js';
import { Fifo } from './fifo.js';
import { Lirs } from './lirs.js';
import { Lru } from './lru.js';
import { HEAVIEST_ITEM, Memcached } from './memcached.js';
import type { KvPolicy, SlabOrderName } from './names.js';
import { Opt } from './opt.js';
import { S3Fifo } from './s3-fifo.js';
import { Sieve } from './sieve.js';
import { TwoQueue } from './two-queue.js';

export interface PolicySettings {
  /** The most entries of the LIRS stack for each cached object. */
  readonly lirsStack?: number;
  /** How `memcached` orders the items of a class; by default `segmented`, as the server does. */
  readonly memcachedLru?: SlabOrderName;
}

const POLICIES: Record<Exclude<KvPolicy, 'memcached' | 'lirs'>, new (contents: Contents) => Policy> = {
  lru: Lru,
  fifo: Fifo,
  clock: Clock,
  arc: Arc,
  '2q': TwoQueue,
  's3-fifo': S3Fifo,
  sieve: Sieve,
  opt: Opt,
};

export function createCache(
  name: KvPolicy,
  { amount, unit }: Capacity,
  fill: Fill,
  settings: PolicySettings,
): Cache {
  const rules = { countsBytes: unit === 'bytes', fill, heaviest: amount };
  if (name === 'memcached') {
    const contents = new Contents(Number.POSITIVE_INFINITY);
    return new Cache(contents, new Memcached(contents, amount, settings.memcachedLru), {
      ...rules,
      heaviest: HEAVIEST_ITEM,
    });
  }
  const contents = new Contents(amount);
  const policy = name === 'lirs' ? new Lirs(contents, settings.lirsStack) : new POLICIES[name](contents);
  return new Cache(contents, policy, rules);
}
