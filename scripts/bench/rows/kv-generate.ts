import type { Row } from '../row.js';

export const kvGenerateRows: readonly Row[] = [];
