import { linkSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { directoryWith } from '../experiment/helpers.js';
import { loads } from '../support.js';
import { plugIn } from '../sweep/support.js';
import { refused, setwayHere } from './in-process.js';

const FILES = {
  'base.json': '{ "machine": { "caches": { "l1": { "size": 128, "ways": 2, "policy": "./mine.js" } } } }',
  'my.json': '{ "extends": "base.json", "workload": [{ "trace": "k.trace" }], "sweep": { "seed": [1, 2] } }',
  'mine.js': plugIn('', "import './part.js';"),
  'part.js': '',
  'k.trace': loads('ABA'),
  'cores/a_0.data': '0 0x10\n',
};

test.each([
  ['run --trace k.trace --json k.trace', /also uses/],
  ['run my.json --json soft', /also uses/],
  ['run my.json --html hard', /also uses/],
  ['run my.json --json base.json', /also uses/],
  ['run my.json --json part.js', /also uses/],
  ['run my.json --json both --html ./both', /also uses/],
  ['run --json my.json', /holds an experiment/],
  ['run --json study-hints', /name of a preset/],
  ['run --html other.swt.xz', /name of a trace/],
  ['describe my.json --json my.json', /also uses/],
  ['list --json k.trace', /name of a trace/],
  ['sweep my.json --out out --json soft', /also uses/],
  ['sweep my.json --out out --json out/setway-sweep.json', /also uses/],
  ['sweep my.json --dry-run --json mine.js', /also uses/],
  ['trace info k.trace --json hard', /also uses/],
  ['trace convert k.trace k.trace', /also uses/],
  ['trace convert cores cores/a_0.data', /also uses/],
  ['locality hints cores --size 128 --out cores/a_0.data', /also uses/],
  ['trace convert k.trace my.json', /name of an experiment/],
  ['trace generate stream --out gemm.c', /or a kernel/],
  ['trace convert k.trace out.din', /only read/],
  ['trace convert k.trace out.lackey.xz', /only read/],
])('setway %s is refused, and changes nothing', async (line, message) => {
  const cwd = directoryWith(FILES);
  symlinkSync('k.trace', join(cwd, 'soft'));
  linkSync(join(cwd, 'k.trace'), join(cwd, 'hard'));
  const contents = () =>
    readdirSync(cwd, { recursive: true })
      .filter((name) => name !== 'cores')
      .map((name) => [name, readFileSync(join(cwd, name), 'utf8')]);
  const before = contents();
  expect(await setwayHere(line.split(' '), cwd)).toEqual(refused(message));
  expect(contents()).toEqual(before);
});
