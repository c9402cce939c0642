import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { cloneInto, INSTALL_TIMEOUT, REPOSITORY, run, scratchFolders } from './shell.js';

const emptyFolder = scratchFolders();

/** Two lines, one of them touched twice. */
const TRACE = '0 R 0x0\n0 W 0x8\n0 R 0x40\n';
const SCRIPT = `
import { simulate } from 'setway';
const { caches } = await simulate({
  mode: 'functional',
  machine: { caches: { l1: { size: '1KiB', ways: 2 } } },
  workload: [{ trace: 'three.trace' }],
});
console.log(JSON.stringify([caches.l1.hits, caches.l1.misses]));
`;

let clone: string;
let tarball: string;
let packed: string[];

beforeAll(async () => {
  clone = await cloneInto(emptyFolder('clone'));
  mkdirSync(join(clone, 'dist/removed'), { recursive: true });
  for (const stale of ['removed.js', 'removed/too.d.ts']) writeFileSync(join(clone, 'dist', stale), '');
  const [{ filename, files }] = JSON.parse(await run(clone, 'npm', 'pack', '--json'));
  tarball = join(clone, filename);
  packed = files.map(({ path }) => path);
}, INSTALL_TIMEOUT);

async function simulatePreset(folder: string, setway: string, preset: string) {
  const result = JSON.parse(await run(folder, setway, 'run', preset, '--set', 'limit=2k', '--json', '-'));
  expect(result.instructions, preset).toBeGreaterThan(0);
  expect(result.cycles > 0, preset).toBe(result.experiment.mode === 'timing');
}

test('the package holds the build and the licence, and no stale output, source or test', () => {
  expect(packed).toEqual(expect.arrayContaining(['dist/index.js', 'dist/index.d.ts', 'LICENSE']));
  expect(packed.filter((path) => /^(dist\/removed|src\/|test\/|scripts\/)/.test(path))).toEqual([
    'scripts/smallest-llc.ts',
    'scripts/sweep-llc-policies.ts',
  ]);
});

describe.each([
  ['npm pack', () => tarball],
  ['a git URL', () => `git+${pathToFileURL(clone)}`],
])('installed from %s', (origin, specifier) => {
  let project: string;

  beforeAll(async () => {
    project = emptyFolder(`project from ${origin}`);
    await run(project, 'npm', 'install', '--prefix', project, specifier());
  }, INSTALL_TIMEOUT);

  test('setway runs every preset', async () => {
    const presets = readdirSync(join(clone, 'configs')).filter((file) => file.endsWith('.yaml'));
    expect(presets).toContain('tiled-16.yaml');
    for (const preset of presets) {
      await simulatePreset(project, join(project, 'node_modules/.bin/setway'), basename(preset, '.yaml'));
    }
  });

  test('a script imports simulate', async () => {
    writeFileSync(join(project, 'three.trace'), TRACE);
    writeFileSync(join(project, 'script.mjs'), SCRIPT);
    expect(JSON.parse(await run(project, 'node', 'script.mjs'))).toEqual([1, 2]);
  });

  test('the types of the library are complete', async () => {
    writeFileSync(join(project, 'typed.mts'), SCRIPT);
    const tsc = join(REPOSITORY, 'node_modules/typescript/bin/tsc');
    await run(project, 'node', tsc, '--noEmit', '--strict', '--module', 'nodenext', 'typed.mts');
  });

  test(
    'with --global, setway runs a preset',
    async () => {
      const prefix = emptyFolder(`prefix from ${origin}`);
      // Without --install-links, npm installs a git URL as a link to a temporary clone that it then removes.
      await run(prefix, 'npm', 'install', '--global', '--install-links', '--prefix', prefix, specifier());
      await simulatePreset(prefix, join(prefix, 'bin/setway'), 'tiled-16');
    },
    INSTALL_TIMEOUT,
  );
});
