import type { Comparison } from './check.js';

export const predictionComparisons: readonly Comparison[] = [];
