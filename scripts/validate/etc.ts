import type { Comparison } from './check.js';

export const etcComparisons: readonly Comparison[] = [];
