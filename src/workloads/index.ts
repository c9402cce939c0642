import { EXTERNAL_MEMORY } from './external/index.js';
import type { AnyGenerator } from './generator.js';
import { PATTERNS } from './patterns/index.js';
import { SHARING } from './sharing/index.js';
import { SYNCHRONIZATION } from './sync/index.js';

export const SYNTHETIC_GENERATORS: readonly AnyGenerator[] = [
  ...PATTERNS,
  ...SHARING,
  ...SYNCHRONIZATION,
  ...EXTERNAL_MEMORY,
];
