import type { DramSpec, MemorySpec, NetworkSpec } from '../machine/spec.js';
import { suggestion } from '../support/nearest.js';
import type { Path } from '../support/values.js';
import { LINE } from './keys.js';
import type { ParsedMachine } from './machine-schema.js';
import { discardOffMesh, spreadAroundEdge, tilesOnMesh } from './resolve-network.js';
import type { Written } from './written.js';

const CONTROLLERS: Path = ['machine', 'memory', 'controllers'];
const CHANNELS: Path = ['machine', 'memory', 'dram', 'channels'];
const ROW_SIZE: Path = ['machine', 'memory', 'dram', 'rowSize'];

export function resolveMemory(
  machine: ParsedMachine,
  network: NetworkSpec | undefined,
  written: Written,
): MemorySpec {
  const controllers = resolveControllers(machine, network, written);
  const dram = resolveDram(machine, controllers?.length ?? 1, written);
  return { latency: machine.memory.latency, controllers, dram };
}

function resolveControllers(
  { memory: { controllers } }: ParsedMachine,
  network: NetworkSpec | undefined,
  written: Written,
): readonly number[] | undefined {
  if (controllers === undefined) return undefined;
  if (network?.topology !== 'mesh') return discardOffMesh(CONTROLLERS, network, written);
  if (typeof controllers === 'number') return spreadAroundEdge(controllers, network);
  return (
    tilesOnMesh(controllers, CONTROLLERS, network, written) ?? spreadAroundEdge(controllers.length, network)
  );
}

function resolveDram(machine: ParsedMachine, controllers: number, written: Written): DramSpec | undefined {
  if (!machine.memory.dram) return undefined;
  const { channels = controllers, ...dram } = machine.memory.dram;
  if (dram.rowSize % machine.line !== 0) {
    const problem = notAMultiple(dram.rowSize, machine.line, `the ${machine.line}-byte line`);
    throw written.refuse(ROW_SIZE, problem, [LINE]);
  }
  if (channels % controllers === 0) return { channels, ...dram };
  written.discard(
    CHANNELS,
    [CONTROLLERS],
    notAMultiple(channels, controllers, `the ${controllers} controllers`),
  );
  return { channels: controllers, ...dram };
}

function notAMultiple(found: number, unit: number, unitName: string): string {
  const nearest = Math.max(1, Math.round(found / unit)) * unit;
  return `found ${found}, expected a multiple of ${unitName}${suggestion(nearest)}`;
}
