import type { Row } from '../row.js';
import { champsimRows } from './against-champsim.js';
import { dineroRows } from './against-dinero.js';
import { kernelModelRows } from './kernel-model.js';
import { kvGenerateRows } from './kv-generate.js';
import { kvSimulateRows } from './kv-simulate.js';
import { localityRows } from './locality.js';
import { manyCoresRow } from './many-cores.js';
import { memoryRows } from './memory.js';
import { policyRows } from './policies.js';
import { predictionRows } from './prediction.js';
import { startUpRow } from './start-up.js';
import { sweepRows } from './sweeps.js';

export async function allRows(): Promise<Row[]> {
  return [
    ...dineroRows,
    ...champsimRows,
    ...memoryRows,
    manyCoresRow,
    startUpRow,
    ...sweepRows,
    ...(await policyRows()),
    ...kvSimulateRows,
    ...kvGenerateRows,
    ...localityRows,
    ...predictionRows,
    ...kernelModelRows,
  ];
}
