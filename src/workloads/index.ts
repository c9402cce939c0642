import type { AnyGenerator } from './generator.js';
import { PATTERNS } from './patterns/index.js';

export const SYNTHETIC_GENERATORS: readonly AnyGenerator[] = [...PATTERNS];
