export const KV_POLICIES = [
  'lru',
  'fifo',
  'clock',
  'lirs',
  'arc',
  '2q',
  's3-fifo',
  'sieve',
  'opt',
  'memcached',
] as const;

export type KvPolicy = (typeof KV_POLICIES)[number];

/** How the `memcached` policy orders the items of a slab class. */
export const SLAB_ORDERS = ['segmented', 'single', 'strict'] as const;

export type SlabOrderName = (typeof SLAB_ORDERS)[number];
