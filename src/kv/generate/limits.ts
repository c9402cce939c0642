// What the command line must know without loading the generator.

export const POOL_NAMES = ['etc', 'usr', 'app', 'var', 'sys'] as const;

export type PoolName = (typeof POOL_NAMES)[number];

export const MAX_KEYS = 1e9;
export const MAX_REQUESTS = 1e12;
