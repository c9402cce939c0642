import type { Comparison } from './check.js';

export const kvComparisons: readonly Comparison[] = [];
