import type { Comparison } from './check.js';

export const haystackComparisons: readonly Comparison[] = [];
