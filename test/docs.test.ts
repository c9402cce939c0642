import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../src/support/package-path.js';

const manual = readdirSync(packagePath('docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const prose = (path) => readFileSync(path, 'utf8').replace(/^```.*?^```$/gms, '');
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

test('every link in the manual leads to a file, and to a heading if it names one', () => {
  const broken = ['README.md', ...manual].flatMap((page) =>
    [...prose(packagePath(page)).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(
      ([link, file, anchor]) => {
        const target = file ? resolve(dirname(packagePath(page)), file) : packagePath(page);
        const headings = () => [...prose(target).matchAll(/^#+ (.*)$/gm)].map(([, text]) => anchorOf(text));
        return existsSync(target) && (!anchor || headings().includes(anchor)) ? [] : [`${page}: ${link}`];
      },
    ),
  );
  expect(broken).toEqual([]);
});

test('the README links to every page', () => {
  const readme = readFileSync(packagePath('README.md'), 'utf8');
  expect(manual.filter((page) => !readme.includes(`(${page})`))).toEqual([]);
});
