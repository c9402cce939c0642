// Joins src/ into a few files. Loading some hundreds of modules one by one takes longer than a small run.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { precompile } from './precompile.js';

/** The library, and what a sweep's threads and Slurm tasks start from. */
const MODULES = ['index', 'sweep/local/worker', 'sweep/slurm/task'];

/** Lets the CommonJS packages that are bundled load Node's own modules. */
const REQUIRE =
  "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);";

/** Returns the paths written. The package's `dependencies` stay outside; all else that is imported goes in. */
export async function bundle(root) {
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const common = { absWorkingDir: root, bundle: true, metafile: true, logLevel: 'warning' };
  const node = {
    ...common,
    // This also inlines constants, which V8 would load from their module at each use.
    minifySyntax: true,
    platform: 'node',
    target: 'node20',
    external: Object.keys(dependencies),
  };
  const forNode = await build({
    ...node,
    entryPoints: MODULES.map((entry) => `src/${entry}.ts`),
    outbase: 'src',
    outdir: 'dist',
    // One folder down, like src/support/package-path.ts, which finds the package from where it is.
    chunkNames: 'chunks/[name]-[hash]',
    splitting: true,
    format: 'esm',
    banner: { js: REQUIRE },
  });
  // A decoding thread starts sooner from one file.
  const decoder = await build({
    ...node,
    entryPoints: ['src/trace/worker/main.ts'],
    outfile: 'dist/decoder/main.js',
    format: 'esm',
    banner: { js: REQUIRE },
  });
  const command = await precompile(root, node);
  const forBrowser = await build({
    ...common,
    entryPoints: ['src/report/html/browser/main.ts'],
    outfile: 'dist/report/page.js',
    target: 'es2022',
  });
  const charts = join(root, 'dist/report/echarts.js');
  copyFileSync(join(root, 'node_modules/echarts/dist/echarts.min.js'), charts);

  const inputs = [...Object.keys(forNode.metafile.inputs), ...command.inputs];
  const bundled = inputs.flatMap((path) => /^node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []);
  const notices = join(root, 'dist/THIRD-PARTY-NOTICES.txt');
  writeFileSync(
    notices,
    [...new Set([...bundled, 'echarts', 'zrender'])].map((name) => noticeOf(root, name)).join('\n'),
  );
  const outputs = [forNode, decoder, forBrowser].flatMap(({ metafile }) => Object.keys(metafile.outputs));
  return [charts, notices, ...command.outputs, ...outputs.map((path) => join(root, path))];
}

function noticeOf(root, name) {
  const folder = join(root, 'node_modules', name);
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)(\.|$)/i.test(file));
  return [`== ${name} ==\n`, ...files.map((file) => readFileSync(join(folder, file), 'utf8'))].join('\n');
}
