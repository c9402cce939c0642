import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../support/package-path.js';

/** The kernels that ship with the package. */
export function shippedKernels(): string[] {
  return readdirSync(packagePath('kernels'))
    .flatMap((file) => /^(.*)\.c$/.exec(file)?.[1] ?? [])
    .sort();
}

/** The comment on a shipped kernel's first line. */
export function kernelSummary(name: string): string {
  return /^\/\* (.*?)\.? \*\//.exec(readFileSync(packagePath(`kernels/${name}.c`), 'utf8'))?.[1] ?? '';
}

/** The file of a shipped kernel if `name` is one, such as `gemm`, and nothing is at `path`; otherwise `path`. */
export function locateKernel(name: string, path = name): string {
  return !existsSync(path) && shippedKernels().includes(name) ? packagePath(`kernels/${name}.c`) : path;
}
