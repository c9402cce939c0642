import type { AnyGenerator } from '../../workloads/generator.js';
import { memcached } from './declaration.js';

export const SERVER_GENERATORS: readonly AnyGenerator[] = [memcached];
