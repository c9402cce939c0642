import type { AnyGenerator } from './generator.js';

export const SYNTHETIC_GENERATORS: readonly AnyGenerator[] = [];
