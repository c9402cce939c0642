import type { Capacity } from '../capacity.js';
import type { SlabUse } from '../policies/memcached.js';
import type { KvPolicy } from '../policies/names.js';
import type { Operations } from '../requests.js';
import type { MissCauses } from './miss-causes.js';

export const KV_RESULT_VERSION = 1;

export interface KvRow {
  readonly policy: KvPolicy;
  readonly capacity: number;
  readonly unit: Capacity['unit'];
  /** The gets, since nothing else can hit or miss. */
  readonly requests: number;
  readonly misses: number;
  /** Null where there is no get. */
  readonly hitRatio: number | null;
  /** The sizes of key and value that the gets carry. */
  readonly requestBytes: number;
  readonly missBytes: number;
  /** Null where the gets have no sizes. */
  readonly byteHitRatio: number | null;
  readonly evictions: number;
  readonly missCauses?: MissCauses;
  /** For the `memcached` policy. */
  readonly slabs?: SlabUse;
}

export interface KvResult {
  readonly version: typeof KV_RESULT_VERSION;
  readonly input: string;
  /** Whether a get that missed stored its object. */
  readonly fill: boolean;
  /** The sets of a generated prefill, and then the requests of the warm-up. Neither are counted. */
  readonly prefill: number;
  readonly warmup: number;
  /** The requests after the warm-up. */
  readonly operations: Operations;
  /** Policy by policy, each with all capacities. */
  readonly rows: readonly KvRow[];
  readonly warnings: readonly string[];
}
