import { contains, TokenList } from '../../c/tokens.js';
import type { ScalarType, Variable } from '../../c/types.js';
import type { Kernel } from '../../kernel.js';
import { everyItem, type Item, type Nest, type Work, worksIn } from '../tree.js';
import { boundsText, conditionText, formText } from './forms.js';
import { nameSupply, spell } from './text.js';

const INDENT = '  ';

/** The items as lines of C. Each loop declares a counter of its own. */
export function writeLoops(kernel: Kernel, items: readonly Item[]): string[] {
  return new LoopWriter(kernel, items).write(items);
}

export function indented(lines: readonly string[], indent = INDENT): string[] {
  return lines.map((line) => (line.startsWith('#') || line === '' ? line : indent + line));
}

class LoopWriter {
  private readonly fresh: (stem: string) => string;
  private readonly counterType: string;
  /** Scalars that the kernel declares. Their blocks are gone, so each needs a name of its own. */
  private readonly locals = new Map<Variable, string>();

  constructor(
    private readonly kernel: Kernel,
    items: readonly Item[],
  ) {
    this.fresh = nameSupply(kernel);
    const types = [...kernel.loops.values()].map(({ counter }) => counter.type as ScalarType);
    this.counterType = types.some(({ bytes, unsigned }) => bytes > 4 || (unsigned && bytes === 4))
      ? 'long'
      : 'int';
    const variables = new Set(worksIn(items).flatMap(scalarsOf));
    const taken = new Set([...kernel.loops.values()].map(({ counter }) => counter.name));
    for (const variable of variables) {
      if (!contains(kernel.region, variable.at)) continue;
      const isTaken = taken.has(variable.name) || kernel.region.scope(variable.name) !== undefined;
      this.locals.set(variable, isTaken ? this.fresh(variable.name) : variable.name);
      taken.add(variable.name);
    }
  }

  write(items: readonly Item[]): string[] {
    const inParallel = everyItem(items).flatMap((item) =>
      item.kind === 'loop' ? this.privatesOf(item) : [],
    );
    const shared = [...this.locals.keys()].filter((variable) => !inParallel.includes(variable));
    return [...this.declarations(shared), ...this.block(items, [])];
  }

  private privatesOf(nest: Nest): Variable[] {
    const own = nest.parallel ? nest.origins : [];
    return [...this.locals.keys()].filter(({ at }) => own.some(({ range }) => contains(range, at)));
  }

  private declarations(variables: readonly Variable[]): string[] {
    const { list } = this.kernel.unit;
    return variables.map((variable) => {
      const type = spell(list, variable.specifiers).replace(/\b(const|register) | const\b/g, '');
      const isConstByMacro = list.slice(variable.specifiers).some(({ text, use }) => use && text === 'const');
      return `${isConstByMacro ? (variable.type as ScalarType).name : type} ${this.locals.get(variable)};`;
    });
  }

  /** Neighbours with the same guard share one `if`. */
  private block(items: readonly Item[], names: readonly string[]): string[] {
    const runs: { guard: string; lines: string[] }[] = [];
    for (const item of items) {
      const guard = conditionText([item.guard], names);
      if (runs.at(-1)?.guard !== guard) runs.push({ guard, lines: [] });
      runs[runs.length - 1].lines.push(...this.item(item, names));
    }
    return runs.flatMap(({ guard, lines }) =>
      guard === '' ? lines : [`if (${guard}) {`, ...indented(lines), '}'],
    );
  }

  private item(item: Item, names: readonly string[]): string[] {
    if (item.kind === 'statement') return [this.statement(item, names)];
    if (item.kind === 'loop')
      return this.loop(item, names, this.privatesOf(item), item.parallel?.collapse ?? 1);
    const otherwise =
      item.otherwise.length > 0 ? ['} else {', ...indented(this.block(item.otherwise, names))] : [];
    return [
      `if (${conditionText(item.condition, names)}) {`,
      ...indented(this.block(item.body, names)),
      ...otherwise,
      '}',
    ];
  }

  /** `privates` are declared `levels` loops further in, counting this one. */
  private loop(
    nest: Nest,
    outer: readonly string[],
    privates: readonly Variable[],
    levels: number,
  ): string[] {
    const { counter, pragma } = nest.origins[0];
    const name =
      outer.includes(counter.name) || this.namesIn(nest).has(counter.name)
        ? this.fresh(counter.name)
        : counter.name;
    const names = [...outer, name];
    const [lowest, highest] = [boundsText(nest.lower, 'max', outer), boundsText(nest.upper, 'min', outer)];
    const rises = nest.step > 0;
    const sign = rises ? '+' : '-';
    const step =
      Math.abs(nest.step) === 1 ? `${name}${sign}${sign}` : `${name} ${sign}= ${Math.abs(nest.step)}`;
    const range = rises ? `${lowest}; ${name} <= ${highest}` : `${highest}; ${name} >= ${lowest}`;
    const [inner] = nest.body;
    const body =
      levels > 1 && inner?.kind === 'loop'
        ? this.loop(inner, names, privates, levels - 1)
        : [...this.declarations(privates), ...this.block(nest.body, names)];
    const words = pragma && new TokenList(this.kernel.unit.list.source, pragma.words);
    return [
      ...(words ? [`#pragma ${spell(words, { first: 0, last: words.tokens.length - 1 })}`] : []),
      `for (${this.counterType} ${name} = ${range}; ${step}) {`,
      ...indented(body),
      '}',
    ];
  }

  /** Names that a counter of this loop must not hide. */
  private namesIn(nest: Nest): Set<string> {
    const { list } = this.kernel.unit;
    const names = everyItem(nest.body).flatMap((item) => {
      if (item.kind === 'loop') return item.origins[0].pragma?.words.map(({ text }) => text) ?? [];
      if (item.kind === 'branch') return [];
      const { range, names: variables } = item.origin;
      const isRenamed = (variable: Variable | undefined): boolean =>
        variable !== undefined && (item.counters.has(variable) || this.locals.has(variable));
      return list
        .slice(range)
        .filter((_, index) => !isRenamed(variables.get(range.first + index)))
        .map(({ text }) => text);
    });
    return new Set(names);
  }

  private statement({ origin, subscripts, counters }: Work, names: readonly string[]): string {
    const replacements = new Map<number, { last: number; text: string }>();
    for (const [index, variable] of origin.names) {
      const form = counters.get(variable);
      let text = form ? formText(form, names) : (this.locals.get(variable) ?? variable.name);
      if (!/^\w+$/.test(text)) text = `(${text})`;
      const type = (variable.type as ScalarType).name;
      const isPlainInt = type === 'int' && this.counterType === 'int';
      if (form && !isPlainInt) text = `((${type})${text})`;
      if (text !== variable.name) replacements.set(index, { last: index, text });
    }
    const changed = [...replacements.keys()];
    for (const [access, { written }] of origin.accesses.entries()) {
      for (const [dimension, range] of written.entries()) {
        if (!range || !changed.some((index) => contains(range, index))) continue;
        replacements.set(range.first, {
          last: range.last,
          text: formText(subscripts[access][dimension], names),
        });
      }
    }
    return `${spell(this.kernel.unit.list, origin.range, replacements)};`;
  }
}

function scalarsOf({ origin, counters }: Work): Variable[] {
  return [...origin.scalarsRead, ...origin.scalarsWritten].filter((variable) => !counters.has(variable));
}
