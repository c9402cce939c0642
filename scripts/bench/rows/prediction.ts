import type { Row } from '../row.js';

export const predictionRows: readonly Row[] = [];
