import type { Comparison } from './check.js';

export const sorComparisons: readonly Comparison[] = [];
