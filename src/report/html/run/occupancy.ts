import { Layout } from '../../../machine/layout.js';
import type { Result } from '../../../run/result/result.js';
import { sum } from '../../../support/collections.js';
import { choice, linesOrHeat, MAX_SERIES, turnedOff } from '../blocks.js';
import type { Axis, BarChart, Block } from '../page.js';
import { activeCores, programNames } from './facts.js';
import { timelineOf } from './timeline.js';

const AXIS: Axis = { title: 'Share of capacity (%)', format: 'percent' };
const CAPTION = 'A line counts for the program that brought it in. Capacity is that of all instances.';

export function occupancyBlocks(result: Result): Block[] {
  const names = programNames(result);
  const cores = activeCores(result);
  const coresOf = names.map((_, program) => cores.filter((core) => core.program === program));
  const levels = new Layout(result.experiment.machine).levels.map(({ name, instances, sets, ways }) => {
    const shareOf = (program: number, linesOf: (core: number) => number): number =>
      sum(coresOf[program].map(({ index }) => linesOf(index))) / (instances * sets * ways);
    const atEnd = names.map((_, program) =>
      shareOf(program, (core) => result.caches[name].cores[core].occupancy),
    );
    return { name, shareOf, atEnd };
  });
  const isCrowded = names.length > MAX_SERIES;
  const timeline = timelineOf(result);
  const bars = { kind: 'bars', caption: CAPTION } as const;

  const byCache = levels.toReversed().map(({ name, shareOf, atEnd }) => {
    const blocks: Block[] = [];
    const axis = { ...AXIS, title: `Share of ${name} capacity (%)` };
    if (isCrowded) {
      const categories = names.map((_, program) => String(program));
      const title = `${name} occupancy at the end`;
      blocks.push({
        ...bars,
        title,
        upright: true,
        categoryTitle: 'Program',
        categories,
        axis,
        series: [{ name: '', values: atEnd }],
      });
    }
    if (timeline !== undefined) {
      const series = names.map((programName, program) => ({
        name: isCrowded ? String(program) : programName,
        values: timeline.states((sample) => shareOf(program, (core) => sample.caches[name].occupancy[core])),
      }));
      const { x, xAxis } = timeline;
      const title = `${name} occupancy over time`;
      blocks.push(linesOrHeat({ kind: 'lines', marks: 'areas', title, xAxis, x, axis, series }, 'Program'));
    }
    return { name, blocks };
  });
  const allCaches: BarChart = {
    ...bars,
    title: 'Occupancy by program at the end',

    stacked: true,
    categoryTitle: 'Cache',
    categories: levels.map(({ name }) => name),
    axis: { ...AXIS, max: 1 },
    series: names.map((name, program) => ({ name, values: levels.map(({ atEnd }) => atEnd[program]) })),
  };
  return [
    ...(isCrowded ? [] : [allCaches]),
    ...choice('Cache', byCache),
    ...(timeline === undefined ? [turnedOff('occupancy over time', 'interval: 10k')] : []),
  ];
}
