import type { Row } from '../row.js';

export const kvSimulateRows: readonly Row[] = [];
