import { join } from 'node:path';
import { type Result, simulate } from 'setway';
import type { Check, Comparison } from './check.js';
import { atLeast, captureNumber, readReference } from './reference-text.js';

type Protocol = 'msi' | 'mesi';

/** Our counterpart of each line of a .val file. `flushes` has none: we count them among the write-backs. */
function counterparts(result: Result, core: number, protocol: Protocol): Record<string, number> {
  const { loads, stores } = result.cores[core];
  const cache = result.caches.l1.cores[core];
  const coherence = result.coherence.cores[core];
  const memory = result.memory.cores[core];
  // The course's MSI has no upgrade message: it reads the line from memory again with a BusRdX.
  const rereads = protocol === 'msi' ? coherence.upgrades : 0;
  return {
    reads: loads,
    'read misses': cache.loadMisses,
    writes: stores,
    'write misses': cache.storeMisses,
    'total miss rate': Number((100 * cache.missRate).toFixed(2)),
    writebacks: cache.writebacks,
    'cache-to-cache transfers': coherence.transfers,
    'memory transactions': memory.reads + memory.writes + rereads,
    interventions: coherence.downgrades,
    invalidations: cache.invalidations,
    BusRdX: coherence.readsForWriting + rereads,
  };
}

async function* checks(folder: string): AsyncIterable<Check> {
  for (const protocol of ['msi', 'mesi'] as const) {
    const output = readReference(folder, `coherence-course/${protocol.toUpperCase()}_debug.val`);
    const [settings, ...sections] = output.split(/^=+ Simulation results.*$/m);
    const setting = (label: string): number => captureNumber(settings, new RegExp(`${label}: (\\d+)`));
    const cores = setting('NUMBER OF PROCESSORS');
    const result = await simulate({
      mode: 'functional',
      machine: {
        cores,
        line: setting('L1_BLOCKSIZE'),
        coherence: { protocol, via: 'snooping' },
        caches: { l1: { size: setting('L1_SIZE'), ways: setting('L1_ASSOC') } },
        network: { topology: 'bus' },
      },
      workload: [{ trace: join(folder, 'coherence-course/canneal.04t.debug'), format: 'ncsu506' }],
    });
    for (const [core, section] of atLeast(cores, 'caches', sections).entries()) {
      for (const [label, found] of Object.entries(counterparts(result, core, protocol))) {
        const expected = captureNumber(section, new RegExp(`\\. (?:number of )?${label}:\\s+([\\d.]+)`));
        yield { name: `${protocol}, core ${core}: ${label}`, expected, found };
      }
    }
  }
}

export const canneal: Comparison = { title: 'NC State 506: canneal on a snooping bus', checks };
