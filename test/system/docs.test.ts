import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { REPOSITORY, run, scratchFolders } from './shell.js';

const emptyFolder = scratchFolders();
const pages = ['README.md', ...readdirSync(join(REPOSITORY, 'docs')).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md'))
  .map((page) => {
    const text = readFileSync(join(REPOSITORY, page), 'utf8');
    const blocks = [...text.matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(([, language, code]) => ({
      language,
      code,
      file: /^(?:#|\/\/) ([\w-]+\.\w+)\n/.exec(code)?.[1],
    }));
    return { page, blocks };
  });

const bin = emptyFolder('bin');
symlinkSync(join(REPOSITORY, 'dist/cli/main.js'), join(bin, 'setway'));
symlinkSync(join(REPOSITORY, 'node_modules/.bin/tsx'), join(bin, 'tsx'));

/** The package's own scripts are run by CI, and by the test of a fresh clone. */
const isCommand = ({ language, code }) => language === 'sh' && !/^(\w+=\S+ )?npm /.test(code);
const isScript = ({ language, code, file }) => language === 'ts' && !file && /from 'setway'/.test(code);

test.each(pages.filter(({ blocks }) => blocks.some((block) => isCommand(block) || isScript(block))))(
  'the commands and scripts of $page run in an empty folder',
  async ({ page, blocks }) => {
    const folder = emptyFolder(page.replace('/', '-'));
    const installed = join(folder, 'node_modules/setway');
    mkdirSync(dirname(installed));
    symlinkSync(REPOSITORY, installed);
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    const shell = (commands) =>
      run(folder, 'bash', '-eo', 'pipefail', '-c', `PATH=${bin}:$PATH\n${commands}`);
    for (const block of blocks) {
      if (isCommand(block)) await expect(shell(block.code), block.code).resolves.toBeTypeOf('string');
      else if (block.file || isScript(block))
        writeFileSync(join(folder, block.file ?? 'script.ts'), block.code);
      if (isScript(block)) expect(await shell('tsx script.ts'), block.code).not.toBe('');
    }
  },
);
