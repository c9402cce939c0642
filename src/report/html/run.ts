import { stringify } from 'yaml';
import type { Result } from '../../run/result/result.js';
import { renderPage } from './document.js';
import type { Page } from './page.js';
import { cycleBlocks } from './run/cycles.js';
import { machineText, workloadText } from './run/facts.js';
import { headlineBlocks } from './run/headline.js';
import { hierarchyChart } from './run/hierarchy.js';
import { latencyBlocks } from './run/latency.js';
import { missBlocks, outcomeChart } from './run/misses.js';
import { mixBlocks } from './run/mix.js';
import { messageBlocks, networkBlocks } from './run/network.js';
import { occupancyBlocks } from './run/occupancy.js';
import { partBlocks } from './run/parts.js';
import { programBlocks } from './run/programs.js';
import { counterTables } from './run/tables.js';
import { timeSeriesBlocks } from './run/time-series.js';

export function runReport(result: Result): Promise<string> {
  return renderPage(runPage(result));
}

export function runPage(result: Result): Page {
  const sections: Page['sections'] = [
    { title: 'Summary', blocks: headlineBlocks(result) },
    { title: 'Traffic', blocks: [hierarchyChart(result), ...networkBlocks(result)] },
    { title: 'Cycles', blocks: [...cycleBlocks(result), ...latencyBlocks(result)] },
    { title: 'Misses', blocks: [outcomeChart(result), ...missBlocks(result)] },
    { title: 'Programs', blocks: programBlocks(result) },
    { title: 'Sharing', blocks: mixBlocks(result) },
    { title: 'Over time', blocks: timeSeriesBlocks(result) },
    { title: 'Occupancy', blocks: occupancyBlocks(result) },
    { title: 'Partitions and policies', blocks: partBlocks(result) },
    { title: 'Counters', blocks: [...messageBlocks(result), ...counterTables(result)] },
    {
      title: 'Experiment',
      blocks: [{ kind: 'code', text: stringify(result.experiment, { aliasDuplicateObjects: false }) }],
    },
  ];
  return {
    title: workloadText(result),
    subtitle: `${machineText(result)} · setway ${result.host.setway}`,
    sections: sections.filter(({ blocks }) => blocks.length > 0),
  };
}
