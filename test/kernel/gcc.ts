import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Calls `use` with a folder that holds these files, and removes it afterwards. */
export function withFiles(files, use) {
  const folder = mkdtempSync(join(tmpdir(), 'setway-kernel-'));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The lines that a C program prints. */
export function output(source, ...flags) {
  return withFiles({ 'test.c': source }, (folder) => {
    const program = join(folder, 'test');
    execFileSync('gcc', ['-O0', '-w', ...flags, join(folder, 'test.c'), '-o', program, '-lm']);
    return execFileSync(program, { encoding: 'utf8', maxBuffer: 1 << 26 })
      .trim()
      .split('\n');
  });
}
