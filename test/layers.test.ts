import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';

/** From the top. docs/architecture.md gives each one's job. */
const LAYERS =
  'index.ts cli library report sweep run experiment locality kv kernel workloads machine policies trace support'.split(
    ' ',
  );

const files = readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.ts'));
const rankOf = (file) => LAYERS.indexOf(file.split(sep)[0]);

/** With `types`, also the imports that are gone at run time. */
function importsOf(file, types) {
  const text = readFileSync(join('src', file), 'utf8');
  const found = text.matchAll(/(?:(?:import|export)\s+(type\s)?[^;']*?from |import\()'(\.[^']*)\.js'/g);
  return [...found]
    .filter(([, type]) => types || !type)
    .map(([, , path]) => join(dirname(file), `${path}.ts`));
}

test('every folder of src is a layer, and imports only from those below it', () => {
  expect(files.filter((file) => rankOf(file) < 0)).toEqual([]);
  const edges = files.flatMap((file) => importsOf(file, true).map((other) => [file, other]));
  expect(edges.length).toBeGreaterThan(files.length);
  expect(edges.filter(([file, other]) => rankOf(other) < rankOf(file))).toEqual([]);
});

test('no file loads itself, by any way round', () => {
  const cleared = new Set();
  function cycleFrom(file, way) {
    if (way.includes(file)) return [...way.slice(way.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    const cycle = importsOf(file, false)
      .map((other) => cycleFrom(other, [...way, file]))
      .find(Boolean);
    cleared.add(file);
    return cycle;
  }
  expect(files.map((file) => cycleFrom(file, [])).filter(Boolean)).toEqual([]);
});
