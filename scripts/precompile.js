// Builds the command for a quick start, as one script with V8's bytecode beside it. Loading and compiling it as
// modules takes several times as long as Node's own start.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

/** The code that this command runs is what is kept as bytecode. */
const WARM_UP = ['run', 'desktop', '--set', 'limit=1k'];

/** Under another Node than the one that built it, there is no bytecode, and the source is compiled. */
const launcher = (name) => `#!/usr/bin/env node
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { Script } = require('node:vm');
const stem = require('node:path').join(__dirname, '${name}');
const filename = stem + '.js';
const bytecode = [stem, process.version, process.platform, process.arch].join('-') + '.bytecode';
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
if (process.env.SETWAY_PRECOMPILE) process.on('exit', () => writeFileSync(bytecode, script.createCachedData()));
script.runInThisContext()(require, require('node:url').pathToFileURL(filename).href);
`;

const keepImportApart = {
  name: 'import-module',
  setup: ({ onResolve }) =>
    onResolve({ filter: /\/import-module\.js$/ }, () => ({ path: './import-module.js', external: true })),
};

/** `options` are esbuild's. Returns the paths read and written. */
export async function precompile(root, options) {
  const bundled = (entry, more) =>
    build({ ...options, entryPoints: [entry], write: false, format: 'cjs', ...more });
  const importer = await bundled('src/support/import-module.ts');
  const { outputFiles, metafile } = await bundled('src/cli/main.ts', {
    supported: { 'dynamic-import': false },
    minifyWhitespace: true,
    define: { 'import.meta.url': '__url' },
    banner: { js: "(function (require, __url) { 'use strict';" },
    footer: { js: '})' },
    plugins: [keepImportApart],
  });
  const { text } = outputFiles[0];
  // V8 checks only the length of the source, so the name ties the bytecode to it.
  const name = `main-${createHash('sha256').update(text).digest('hex').slice(0, 12)}`;
  const files = {
    'package.json': '{ "type": "commonjs" }\n',
    'import-module.js': importer.outputFiles[0].text,
    [`${name}.js`]: text,
    'main.js': launcher(name),
  };
  const pathOf = (file) => join(root, 'dist/cli', file);
  for (const [file, content] of Object.entries(files)) writeFileSync(pathOf(file), content);

  const env = { ...process.env, SETWAY_PRECOMPILE: '1' };
  const { status, stderr } = spawnSync(process.execPath, [pathOf('main.js'), ...WARM_UP], { env });
  if (status !== 0) throw new Error(`the built command fails: ${stderr}`);
  const bytecode = `${[name, process.version, process.platform, process.arch].join('-')}.bytecode`;
  return { inputs: Object.keys(metafile.inputs), outputs: [...Object.keys(files), bytecode].map(pathOf) };
}
