import type { Row } from '../row.js';

export const localityRows: readonly Row[] = [];
