export const WRITTEN_FORMATS = ['csv', 'twitter', 'oracle-general'] as const;
export const KV_FORMATS = ['csv', 'twitter', 'meta', 'oracle-general', 'keys'] as const;

export type WrittenFormat = (typeof WRITTEN_FORMATS)[number];
export type KvFormat = (typeof KV_FORMATS)[number];

/** The microseconds in each unit that a trace's times may have. */
export const TIME_UNITS = { s: 1e6, ms: 1e3, us: 1 } as const;

export type TimeUnit = keyof typeof TIME_UNITS;

/** The name of a format as these lists spell it, from any letter case and from libCacheSim's `oracleGeneral`. */
export function canonicalFormat(name: string): string {
  return name.toLowerCase().replace(/^oracle_?general$/, 'oracle-general');
}

/** Where a trace is expected, such a file describes a workload to generate. */
export function isParameterFile(path: string): boolean {
  return /\.ya?ml$/i.test(path);
}
