import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { experimentJsonSchema } from '../../src/experiment/json-schema.js';
import { loadExperiment } from '../../src/experiment/load.js';
import { presetFile, presetNames, presetSummary } from '../../src/experiment/presets.js';
import { packagePath } from '../../src/support/package-path.js';
import { machineOf } from './helpers.js';

const shipped = JSON.parse(readFileSync(packagePath('configs/experiment.schema.json'), 'utf8'));
const validate = new Ajv({ strictTypes: true, code: { optimize: false } }).compile(shipped);

test('the shipped schema is current; `npm run schema` writes it', () => {
  expect(shipped).toEqual(experimentJsonSchema());
});

test('the schema allows null, and refuses an unknown key and a wrong value', () => {
  expect(validate({ extends: 'desktop', machine: { network: null, caches: { l2: null } } })).toBe(true);
  const machines = [{ coers: 2 }, { cores: 0 }, { coherence: 'mosi' }, { caches: { l1: { sise: 1 } } }];
  expect(machines.some((machine) => validate({ machine }))).toBe(false);
});

test.each(presetNames())('%s fits the schema and has a summary and a workload', async (name) => {
  expect(validate(parse(readFileSync(presetFile(name), 'utf8')))).toBe(true);
  expect(presetSummary(name)).toMatch(/^[A-Z].{20,}/);
  expect((await loadExperiment(name)).workload.length).toBeGreaterThan(0);
});

test.each(presetNames())('%s takes another number of cores and another network', async (name) => {
  for (const [cores, topology] of [
    [1, 'mesh'],
    [128, 'mesh'],
    [6, 'bus'],
    [128, 'crossbar'],
  ]) {
    const machine = await machineOf(name, `machine.cores=${cores}`, `machine.network.topology=${topology}`);
    expect(machine).toMatchObject({ cores, network: { topology } });
  }
});

test("champsim has the sets and ways of ChampSim's champsim_config.json", async () => {
  const geometry = Object.values((await machineOf('champsim')).caches).map(({ size, ways }) => [
    size / 64 / ways,
    ways,
  ]);
  expect(geometry).toEqual([
    [64, 8],
    [64, 12],
    [1024, 8],
    [2048, 16],
  ]);
});
