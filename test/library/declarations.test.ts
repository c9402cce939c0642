import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

test('the published types import no package but the dependencies', () => {
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const reached = new Set(['dist/index.d.ts']);
  const strays = [];
  for (const file of reached) {
    for (const [, name] of readFileSync(file, 'utf8').matchAll(/(?:from |import[ (])['"]([^'"]+)['"]/g)) {
      if (name.startsWith('.')) reached.add(join(dirname(file), name.replace(/\.js$/, '.d.ts')));
      else if (!Object.hasOwn(dependencies, name)) strays.push(`${file}: ${name}`);
    }
  }
  expect(reached.size).toBeGreaterThan(20);
  expect(strays).toEqual([]);
});
