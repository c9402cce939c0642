import type { KvFormat, TimeUnit } from '../formats/names.js';
import type { Workload } from '../generate/workload.js';

export const VALUE_HINTS = ['none', 'evict-me', 'bypass', 'trespass'] as const;

/** Values of more than `above` bytes are copied by instructions of their own, with this hint. */
export interface LargeValues {
  readonly above: number;
  readonly hint: (typeof VALUE_HINTS)[number];
}

export interface ServerOptions {
  readonly threads: number;
  /** Of each thread. */
  readonly connections: number;
  readonly memory: number;
  /** In seconds. */
  readonly bumpInterval: number;
  readonly largeValues: LargeValues;
}

export interface TracedRequests {
  readonly trace: string;
  readonly format?: KvFormat;
  readonly timeUnit?: TimeUnit;
  /** By default all. */
  readonly requests?: number;
  readonly prefill: boolean;
  /** By default as `kv simulate` decides. */
  readonly fill?: boolean;
}

export type GeneratedRequests = Workload & { readonly fill: boolean };

export type MemcachedOptions = ServerOptions & (TracedRequests | GeneratedRequests);
