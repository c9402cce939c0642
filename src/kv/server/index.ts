import type { AnyGenerator } from '../../workloads/generator.js';

export const SERVER_GENERATORS: readonly AnyGenerator[] = [];
