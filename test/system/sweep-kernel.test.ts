import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REPOSITORY, run, scratchFolders } from './shell.js';

const emptyFolder = scratchFolders();

const KERNEL = `#include "n.h"
double A[N];
void kernel(void) {
#pragma scop
  for (int i = 0; i < N; i++) A[i] = 0;
#pragma endscop
}
`;

test("a sweep runs its points again when a kernel's header has changed", async () => {
  const folder = emptyFolder('header');
  writeFileSync(join(folder, 'k.c'), KERNEL);
  const args = [
    'sweep',
    'teaching',
    '--trace',
    'k.c',
    '--set',
    'sweep.machine.caches.l1.ways=[2]',
    '--out',
    'out',
  ];
  for (const size of [32, 128]) {
    writeFileSync(join(folder, 'n.h'), `#define N ${size}\n`);
    const printed = await run(
      folder,
      process.execPath,
      join(REPOSITORY, 'dist/cli/main.js'),
      ...args,
      '--json',
    );
    expect(JSON.parse(printed).rows[0].result.cores[0].stores).toBe(size);
  }
});
