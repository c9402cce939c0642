import { readerFor } from './champsim.js';
import { CLOUDSUITE } from './champsim-layout.js';
import type { FormatReader } from './format.js';

export const reader: FormatReader = readerFor(CLOUDSUITE);
