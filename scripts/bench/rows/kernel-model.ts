import type { Row } from '../row.js';

export const kernelModelRows: readonly Row[] = [];
