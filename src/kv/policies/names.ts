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
