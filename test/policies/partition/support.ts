import { resolveExperiment } from '../../../src/experiment/load.js';
import { placeThreads } from '../../../src/run/seating.js';
import { Simulation } from '../../../src/run/simulation.js';
import { sourceFromText } from '../../../src/trace/memory-source.js';
import { at, lines } from '../../support.js';

/** A machine whose cores share one set of so many ways. */
export const oneSet = (ways, partition, cores = 2) => ({
  cores,
  caches: { llc: lines(ways, { sharedBy: 'all', partition }) },
});

/** A trace in which threads load lines in just this order: `0:AB 1:C` has thread 0 load A and B, and then 1 load C. */
export function inTurn(script) {
  const turn = ([thread, , ...letters]) => letters.map((letter) => `${thread} R ${at(letter)}\n`);
  return script.split(' ').flatMap(turn).join('');
}

export const byCore = (cache, field) => cache.cores.map((core) => core[field]);

/**
 * Runs programs, and reports each line that leaves an instance of `llc` because of another: whose it was, whose
 * the other is, and how many lines its owner had in the set. Programs are told by the engine's own address spaces.
 */
export async function displacements(input, programs) {
  const experiment = await resolveExperiment(input);
  const sources = programs.map((text) => ({ sources: [sourceFromText(text)], replay: false }));
  const simulation = new Simulation(experiment, await placeThreads(experiment, sources));
  const { spaces, caches } = simulation.machine;
  const events = [];
  for (const { parts } of caches.at(-1)) {
    const { store, mounted } = parts;
    const { tags } = store;
    // Both return the slot that a request is about to take or empty.
    for (const method of ['choose', 'trespassed']) {
      const pick = store[method].bind(store);
      store[method] = (set, request, mayBypass) => {
        const slot = pick(set, request, mayBypass);
        if (slot < 0 || tags.isEmpty(slot)) return slot;
        const loser = spaces.programOf(tags.high[slot]);
        const inSet = tags.high.subarray(set * tags.ways, (set + 1) * tags.ways);
        const held = inSet.filter((high) => high >= 0 && spaces.programOf(high) === loser).length;
        events.push({
          loser,
          taker: spaces.programOf(request.lineHigh),
          held,
          state: mounted.partition.state(),
        });
        return slot;
      };
    }
  }
  while (await simulation.schedule.step());
  return { events, result: simulation.finish() };
}
