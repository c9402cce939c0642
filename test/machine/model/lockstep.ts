import { expect } from 'vitest';
import { State } from '../../../src/machine/cache/tag-array.js';
import { Request } from '../../../src/machine/request.js';
import { Lookahead } from '../../../src/run/lookahead.js';
import { builtInPart } from '../../../src/run/parts.js';
import { Simulation } from '../../../src/run/simulation.js';
import { sourceFromText } from '../../../src/trace/memory-source.js';
import { linesOf } from './arbitraries.js';
import { Hierarchy } from './hierarchy.js';
import { checkCountersReconcile, checkInvariants, checkNoStoreIsLost } from './invariants.js';

const COUNTERS = [
  'accesses',
  'misses',
  'evictions',
  'writebacks',
  'backInvalidations',
  'invalidations',
  'bypasses',
  'upgrades',
];

const lineOf = (low, high) => (BigInt(high) << 32n) | BigInt(low >>> 0);

/** Expects a result to have the model's counts. */
export function expectSameCounts(result, model) {
  const pick = (counts, names) => Object.fromEntries(names.map((name) => [name, counts?.[name] ?? 0]));
  for (const [name, cache] of Object.entries(result.caches)) {
    expect(pick(cache, COUNTERS), name).toEqual(pick(model.counts[name], COUNTERS));
  }
  expect(pick(result.memory, ['reads', 'writes'])).toEqual(pick(model.counts.memory, ['reads', 'writes']));
  expect(result.coherence.transfers).toBe(model.counts.coherence?.transfers ?? 0);
}

/** Notes which line each fill of the engine displaces, for a model that follows the engine's policy. */
function recordChoices(engineCaches) {
  const queues = engineCaches.map(() => ({ displaced: [], trespassed: [] }));
  engineCaches.forEach(({ parts: { store } }, index) => {
    const lineAt = (slot) => lineOf(store.tags.low[slot], store.tags.high[slot]);
    const { choose, trespassed } = store;
    let isChoosing = false;
    store.choose = (...args) => {
      isChoosing = true;
      const slot = choose.apply(store, args);
      isChoosing = false;
      queues[index].displaced.push(slot < 0 ? 'bypass' : store.tags.isEmpty(slot) ? 'none' : lineAt(slot));
      return slot;
    };
    store.trespassed = (set, request) => {
      const slot = trespassed.call(store, set, request);
      const displaces = slot >= 0 && lineAt(slot) !== lineOf(request.lineLow, request.lineHigh);
      const isAsked = !isChoosing && request.hint === 3;
      if (isAsked) queues[index].trespassed.push(displaces ? lineAt(slot) : undefined);
      return slot;
    };
  });
  return queues;
}

/** Notes what the engine's prefetchers ask for: a list for each line that a core sends the full way. */
function recordPrefetches({ machine, schedule }) {
  const lists = [];
  for (const { port } of schedule.threads.cores) {
    const { performOnLine } = port;
    port.performOnLine = (op) => {
      lists.push([]);
      performOnLine.call(port, op);
    };
  }
  machine.caches.flat().forEach((cache, index) => {
    const { prefetch } = cache;
    cache.prefetch = (request) => {
      const isSoftware = schedule.threads.cores[request.core].port.request === request;
      if (!isSoftware) lists.at(-1).push({ cache: index, line: lineOf(request.lineLow, request.lineHigh) });
      prefetch.call(cache, request);
    };
  });
  return lists;
}

function contentsOf({ parts: { store } }) {
  const { low, high, states } = store.tags;
  const slots = [...low.keys()].filter((slot) => !store.tags.isEmpty(slot));
  return slots
    .map((slot) => `${lineOf(low[slot], high[slot])}${states[slot] & State.Dirty ? '*' : ''}`)
    .sort();
}

/**
 * Runs records through the engine and the model one at a time, in the order given, and compares what every
 * cache holds after each. `threadsEach` cores in a row form a program.
 */
export async function runInLockstep(experiment, records, options) {
  const lookahead = new Lookahead(experiment, builtInPart);
  for (let pass = 0; pass < lookahead.passes; pass++) {
    await runPass(experiment, records, options, (progress) => lookahead.partsFor(pass, progress));
  }
}

async function runPass(experiment, records, { threadsEach, followsPolicy = false }, partsFor) {
  const { cores, line: lineBytes } = experiment.machine;
  const placed = Array.from({ length: Math.ceil(cores / threadsEach) }, (_, program) => {
    const firstCore = program * threadsEach;
    const threads = [...Array(Math.min(threadsEach, cores - firstCore)).keys()];
    const source = sourceFromText(threads.map((thread) => `${thread} C 1`).join('\n'));
    return {
      replay: false,
      sources: [{ source, threads, seats: threads.map((thread) => firstCore + thread) }],
    };
  });
  const simulation = new Simulation(
    experiment,
    placed,
    partsFor((core) => simulation.schedule.threads.cores[core].accesses),
  );
  const { machine } = simulation;
  const engineCaches = machine.caches.flat();
  const queues = followsPolicy ? recordChoices(engineCaches) : undefined;
  const next = (kind) => (cache) => queues[model.caches.indexOf(cache)][kind].shift();
  const model = new Hierarchy(
    experiment.machine,
    queues && { displaced: next('displaced'), trespassed: next('trespassed') },
  );
  const batch = await sourceFromText(records.map(({ text }) => text).join('\n'))
    .inOrder()
    .next();

  const prefetches = recordPrefetches(simulation);
  for (const [index, { parts }] of followsPolicy ? engineCaches.entries() : []) {
    model.caches[index].mapSet = (line) =>
      parts.setMap.setOf(Number(BigInt.asIntN(32, line)), Number(line >> 32n));
  }
  const relocated = (line, core) => {
    if (placed.length === 1) return line;
    const request = Object.assign(new Request(), {
      lineLow: Number(BigInt.asIntN(32, line)),
      lineHigh: Number(line >> 32n),
    });
    machine.spaces.relocate(request, Math.floor(core / threadsEach));
    return lineOf(request.lineLow, request.lineHigh);
  };
  records.forEach((record, index) => {
    const core = simulation.schedule.threads.cores[record.core];
    Object.assign(core, { batch, cursor: index, end: index + 1, turnEndsAt: Number.POSITIVE_INFINITY });
    while (core.cursor === index) core.run();
    for (const line of linesOf(record, lineBytes)) {
      model.access(record.core, record.op, relocated(line, record.core), record.hint);
      for (const each of prefetches.shift() ?? [])
        model.prefetch(model.caches[each.cache], record.core, each.line);
    }
    checkInvariants(model);
    engineCaches.forEach((cache, at) => {
      const expected = model.caches[at].copies.map(({ line, dirty }) => `${line}${dirty ? '*' : ''}`).sort();
      const found = contentsOf(cache);
      if (found.join() === expected.join()) return;
      expect(found, `${cache.parts.level.name} after record ${index}: ${record.text}`).toEqual(expected);
    });
  });
  const result = simulation.finish();
  expectSameCounts(result, model);
  checkCountersReconcile(result);
  checkNoStoreIsLost(model);
}
