/** The caches that a kernel is judged in unless others are given, in bytes. */
export const DEFAULT_SIZES: readonly number[] = [32 << 10, 1 << 20];
