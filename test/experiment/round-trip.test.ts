import Ajv from 'ajv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { experimentJsonSchema } from '../../src/experiment/json-schema.js';
import { loadExperiment, resolveExperiment } from '../../src/experiment/load.js';
import { presetNames } from '../../src/experiment/presets.js';
import { InputError } from '../../src/support/errors.js';
import { loadText } from './helpers.js';

const CHANGES = {
  mode: ['functional'],
  warmup: ['1k', '0 instructions'],
  limit: ['9007199254740991', '3M instructions'],
  interval: ['7', '1k cycles'],
  workload: ['[]', '[{ trace: [a b, "#c"], replay: true }, { trace: "-", format: din }]'],
  'machine.cores': [1, 2, 6, 16, 36],
  'machine.line': [16, 128],
  'machine.coherence': ['msi', '{ via: snooping }', '{ via: directory }', '{ directoryLatency: 3 }'],
  'machine.network': ['null', '{ topology: bus }', '{ topology: crossbar }', '{ topology: mesh, rows: 3 }'],
  'machine.memory': ['{ controllers: 3 }', '{ controllers: [0, 0] }', '{ dram: {} }', '{ dram: null }'],
  'machine.caches.l2': [
    'null',
    '{ sharedBy: 2 }',
    '{ ways: full }',
    '{ inclusion: exclusive }',
    '{ ports: 2 }',
  ],
  'machine.caches.llc': ['null', '{ policy: plru }', '{ sharedBy: all, banks: 2, tiles: [1, 0] }'],
  'machine.caches.null': ['{ size: 3MiB, ways: 3, sharedBy: all, write: through }'],
};
const change = fc.constantFrom(
  ...Object.entries(CHANGES).flatMap(([key, values]) => values.map((value) => `${key}=${value}`)),
);

test('a resolved experiment, saved as JSON or YAML, loads again as itself and fits the schema', async () => {
  const validate = new Ajv({ code: { optimize: false } }).compile(experimentJsonSchema());
  const roundTrip = async (preset, set) => {
    const experiment = await loadExperiment(preset, { set }).catch((error) => {
      if (!(error instanceof InputError)) throw error;
    });
    fc.pre(experiment !== undefined);
    const json = JSON.stringify(experiment);
    for (const loading of [loadText(json), loadText(stringify(experiment))].concat(
      resolveExperiment(experiment),
    )) {
      // As text, because the order of the caches matters.
      expect(JSON.stringify(await loading)).toBe(json);
    }
    expect(validate(experiment)).toBe(true);
  };
  const property = fc.asyncProperty(
    fc.constantFrom(...presetNames()),
    fc.array(change, { maxLength: 6 }),
    roundTrip,
  );
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test('any value at any key ends in an experiment or a refusal', async () => {
  const keys = [
    ...Object.keys(CHANGES),
    'machine',
    'machine.caches',
    'machine.caches.l2.policy',
    'workload.0',
  ];
  const settle = async (key, value) => {
    const set = [`${key}=${JSON.stringify(value)}`];
    const outcome = await loadExperiment('tiled-16', { set }).catch((error) => error);
    expect(outcome instanceof InputError || outcome.machine.cores > 0).toBe(true);
  };
  const property = fc.asyncProperty(fc.constantFrom(...keys), fc.jsonValue({ maxDepth: 2 }), settle);
  await fc.assert(property, { seed: 1, numRuns: 100 });
});
