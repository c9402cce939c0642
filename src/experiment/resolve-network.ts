import type { MeshSpec, NetworkSpec } from '../machine/spec.js';
import { suggestion } from '../support/nearest.js';
import type { Path } from '../support/values.js';
import { COLUMNS, CORES, GRID, ROWS, TOPOLOGY } from './keys.js';
import { MAX_TILES, type ParsedMachine } from './machine-schema.js';
import type { Written } from './written.js';

type Grid = Pick<MeshSpec, 'rows' | 'columns'>;

export function resolveNetwork(machine: ParsedMachine, written: Written): NetworkSpec | undefined {
  if (!machine.network) return undefined;
  const { topology, hopLatency, linkBytes = machine.line } = machine.network;
  if (topology === 'mesh') {
    return { topology, ...resolveGrid(machine.network, machine.cores, written), hopLatency, linkBytes };
  }
  for (const side of [ROWS, COLUMNS]) discardOffMesh(side, machine.network, written);
  return { topology, hopLatency, linkBytes };
}

export function discardOffMesh(
  path: Path,
  network: Pick<NetworkSpec, 'topology'> | undefined,
  written: Written,
): undefined {
  const found = network ? `on a ${network.topology}` : 'with no network';
  return written.discard(path, [TOPOLOGY], `found this key ${found}, expected it only on a mesh`);
}

function resolveGrid(given: Partial<Grid>, cores: number, written: Written): Grid {
  let grid = completeGrid(given, cores);
  if (grid.rows * grid.columns < cores) {
    // An inherited side gives way to what was changed since.
    const rows = written.isOvertaken(ROWS, GRID) ? undefined : given.rows;
    const columns = written.isOvertaken(COLUMNS, GRID) ? undefined : given.columns;
    grid = completeGrid({ rows, columns }, cores);
  }
  const tiles = grid.rows * grid.columns;
  const found = `found ${grid.rows} x ${grid.columns} = ${tiles} tiles`;
  if (tiles < cores) {
    const nearest = suggestion(`rows: ${Math.ceil(cores / grid.columns)}`);
    throw written.refuse(ROWS, `${found}, expected one for each of ${cores} cores${nearest}`, [
      COLUMNS,
      CORES,
    ]);
  }
  if (tiles > MAX_TILES) throw written.refuse(ROWS, `${found}, expected at most ${MAX_TILES}`, GRID);
  return grid;
}

function completeGrid({ rows, columns }: Partial<Grid>, cores: number): Grid {
  if (rows !== undefined) return { rows, columns: columns ?? Math.ceil(cores / rows) };
  if (columns !== undefined) return { rows: Math.ceil(cores / columns), columns };
  let shortSide = Math.floor(Math.sqrt(cores));
  while (cores % shortSide !== 0) shortSide--;
  return { rows: shortSide, columns: cores / shortSide };
}

/** `tiles` if all are on the mesh; undefined if they were inherited from a larger one. */
export function tilesOnMesh(
  tiles: readonly number[],
  path: Path,
  { rows, columns }: Grid,
  written: Written,
): readonly number[] | undefined {
  const last = rows * columns - 1;
  const stray = tiles.find((tile) => tile > last);
  if (stray === undefined) return tiles;
  const problem = `found tile ${stray}, expected 0 to ${last} on a ${rows} x ${columns} mesh`;
  return written.discard(path, GRID, problem + suggestion(last));
}

/** `count` tiles at equal distances, clockwise around the edge. */
export function spreadAroundEdge(count: number, { rows, columns }: Grid): number[] {
  const run = (length: number, first: number, step: number): number[] =>
    Array.from({ length }, (_, index) => first + index * step);
  // The set drops each corner's second mention, and the way back on a mesh one tile wide.
  const edge = [
    ...new Set([
      ...run(columns, 0, 1),
      ...run(rows, columns - 1, columns),
      ...run(columns, rows * columns - 1, -1),
      ...run(rows, (rows - 1) * columns, -columns),
    ]),
  ];
  return Array.from({ length: count }, (_, index) => edge[Math.floor(((index + 0.5) * edge.length) / count)]);
}
