import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { packagePath } from '../src/support/package-path.js';

/** The URL of a module of src/ as JavaScript, for a test that needs it in a process of its own. */
export function compiled(module) {
  // One folder down, where the package's own paths hold. The next build removes it.
  const outfile = packagePath(`dist/for-tests/${module.replaceAll('/', '-')}.mjs`);
  const entryPoints = [packagePath(`src/${module}.ts`)];
  buildSync({ entryPoints, outfile, bundle: true, packages: 'external', format: 'esm', platform: 'node' });
  return pathToFileURL(outfile);
}
