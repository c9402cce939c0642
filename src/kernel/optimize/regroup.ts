import { ANNOTATIONS, QUALIFIERS } from '../c/keywords.js';
import { type Range, type Token, tokenize } from '../c/tokens.js';
import type { Deferred, ScalarType, Variable } from '../c/types.js';
import type { Unit } from '../c/unit.js';
import type { Kernel } from '../kernel.js';
import type { ArrayGroup } from './result.js';
import { type Edit, edited, nameSupply, spell } from './write/text.js';

const MAX_NAME_LENGTH = 32;

/** Turns each group into one array of structs throughout the file, where all uses of its arrays can be seen. */
export function regroup(
  kernel: Kernel,
  candidates: readonly (readonly string[])[],
): { source: string; groups: ArrayGroup[] } {
  const { unit } = kernel;
  const fresh = nameSupply(kernel);
  const written = tokenize(unit.list.source.text);
  const edits: Edit[] = [];
  const moved = new Set<Variable>();
  /** By the declaration that they follow. */
  const added = new Map<Range, string[]>();
  const groups = candidates.map((arrays): ArrayGroup => {
    const members = kernel.arrays.filter(({ variable }) => arrays.includes(variable.name));
    const variables = members.map(({ variable }) => variable);
    const last = variables[variables.length - 1];
    const reason = variables.map((variable) => obstacleTo(unit, variable, last, written)).find(Boolean);
    if (reason) return { arrays, reason };
    const joined = arrays.join('_');
    const name = fresh(joined.length <= MAX_NAME_LENGTH ? joined : `${arrays[0]}_group`);
    for (const variable of variables) {
      moved.add(variable);
      for (const use of unit.usesOf(variable)) {
        const { to } = unit.list.tokens[endOfSubscripts(unit, variable, use) as number];
        edits.push(
          { ...unit.list.spanOf({ first: use, last: use }), text: name },
          { from: to, to, text: `.${variable.name}` },
        );
      }
    }
    const widestFirst = members.toSorted(
      (a, b) => (b.element as ScalarType).bytes - (a.element as ScalarType).bytes,
    );
    const declaration = declarationOf(
      unit,
      name,
      widestFirst.map(({ variable }) => variable),
    );
    added.set(last.declaration, [...(added.get(last.declaration) ?? []), declaration]);
    return { arrays, name };
  });
  for (const { declaration, specifiers } of moved) {
    const others = unit.list
      .split({ first: specifiers.last + 1, last: declaration.last - 1 }, ',')
      .filter(({ first }) => ![...moved].some(({ declarator }) => declarator.first === first));
    const remaining = `${spell(unit.list, specifiers)} ${others.map((range) => spell(unit.list, range)).join(', ')};`;
    const lines = [...(others.length > 0 ? [remaining] : []), ...(added.get(declaration) ?? [])];
    edits.push(replacing(unit, declaration, lines));
  }
  return { source: edited(unit.list.source.text, edits), groups };
}

/** `last` is the group's last array, whose declaration the group takes over. */
function obstacleTo(
  unit: Unit,
  variable: Variable,
  last: Variable,
  written: readonly Token[][],
): string | undefined {
  const { list } = unit;
  const { name, role, declaration } = variable;
  const lineOf = ({ from }: Token): number => list.source.locate(from).line;
  const isAsWritten = (index: number): boolean => {
    const { from, to, text, inHeader } = list.tokens[index];
    return !inHeader && list.source.text.slice(from, to) === text;
  };
  if (role === 'parameter') return `${name} is a parameter, so its callers decide its layout`;
  if (lengthsOf(variable) === undefined) return `${name} is not declared as an array with all its sizes`;
  if (variable.initializer) return `${name} has an initializer`;
  const isSpecial = ({ text }: Token): boolean =>
    text !== 'static' && (QUALIFIERS.has(text) || ANNOTATIONS.has(text) || text === '{');
  const isPlain =
    isAsWritten(variable.at) &&
    !list.tokens[declaration.last].use &&
    !list.slice(declaration).some(isSpecial);
  if (!isPlain)
    return `the declaration of ${name} on line ${lineOf(list.tokens[variable.at])} is not a plain one`;
  const storageOf = (other: Variable): string =>
    `${unit.surroundingsOf(other.at).enclosing.findLast(({ type }) => type === 'CompoundStatement')?.first} ${other.role === 'local' && isStatic(unit, other)}`;
  if (storageOf(variable) !== storageOf(last))
    return `${name} and ${last.name} are declared in different scopes`;

  const uses = unit.usesOf(variable);
  for (const use of uses) {
    const end = endOfSubscripts(unit, variable, use);
    const line = lineOf(list.tokens[use]);
    let before = use - 1;
    while (list.text(before) === '(') before--;
    const isAddress =
      list.text(before) === '&' && list.tokens[before - 1].kind === 'symbol' && list.text(before - 1) !== ']';
    if (end === undefined || isAddress) return `line ${line} uses ${name} other than by its elements`;
    if (use <= last.declaration.last) return `line ${line} uses ${name} before ${last.name} is declared`;
    if (!isAsWritten(use) || !isAsWritten(end)) return `line ${line} uses ${name} through a macro`;
  }
  const other = role === 'global' ? unit.declarationsOf(name).find((twin) => twin !== variable) : undefined;
  if (other) return `line ${lineOf(list.tokens[other.at])} declares ${name} again`;

  // A directive, or code that #if leaves out, would be left with a name that is gone.
  const active = new Set(unit.mentionsOf(name).map((index) => list.tokens[index].from));
  for (const line of written) {
    const stray = line.find(
      ({ text, from }, position) =>
        text === name &&
        !active.has(from) &&
        !/^(\.|->)$/.test(line[position - 1]?.text) &&
        (line[1]?.text !== 'define' || line[position + 1]?.text === '['),
    );
    if (stray) return `line ${lineOf(stray)} names ${name} where it cannot be rewritten`;
  }
  return undefined;
}

function isStatic({ list }: Unit, { specifiers }: Variable): boolean {
  return list.slice(specifiers).some(({ text }) => text === 'static');
}

/** Undefined unless all are given. */
function lengthsOf({ type }: Variable): Deferred[] | undefined {
  const lengths: Deferred[] = [];
  let part = type;
  for (; part.kind === 'array' && part.length; part = part.of) lengths.push(part.length);
  return part.kind === 'scalar' ? lengths : undefined;
}

/** The last bracket of a use with a subscript for every dimension. */
function endOfSubscripts({ list }: Unit, variable: Variable, use: number): number | undefined {
  let end = use;
  for (const _ of lengthsOf(variable) ?? []) {
    if (list.text(end + 1) !== '[') return undefined;
    end = list.closerOf(end + 1);
  }
  return end;
}

function declarationOf(unit: Unit, name: string, members: readonly Variable[]): string {
  const { list } = unit;
  const fields = members.map((member) => {
    const { first, last } = member.specifiers;
    const rank = lengthsOf(member)?.length ?? 0;
    const isArrayTypedef = list.slice(member.declarator).filter(({ text }) => text === '[').length < rank;
    return `${isArrayTypedef ? elementOf(member).name : spell(list, { first, last }).replace(/\bstatic | static\b/, '')} ${member.name};`;
  });
  const lengths = members.map((member) => (lengthsOf(member) ?? []).map((length) => spell(list, length)));
  const dimensions = lengths[0].map((_, index) =>
    [...new Set(lengths.map((own) => own[index]))].reduce((a, b) => `(${a}) > (${b}) ? (${a}) : (${b})`),
  );
  const storage = members.some((member) => isStatic(unit, member)) ? 'static ' : '';
  return `${storage}struct { ${fields.join(' ')} } ${name}${dimensions.map((length) => `[${length}]`).join('')};`;
}

function elementOf({ type }: Variable): ScalarType {
  let part = type;
  while (part.kind === 'array') part = part.of;
  return part as ScalarType;
}

/** A declaration that nothing replaces takes its line with it. */
function replacing({ list }: Unit, { first, last }: Range, lines: readonly string[]): Edit {
  const { text } = list.source;
  const { from } = list.tokens[first].use ?? list.tokens[first];
  const { to } = list.tokens[last];
  const lead = text.slice(from - list.source.locate(from).column + 1, from);
  const isFirstOnLine = lead.trim() === '';
  if (lines.length > 0) return { from, to, text: lines.join(isFirstOnLine ? `\n${lead}` : ' ') };
  const isAlone = isFirstOnLine && text[to] === '\n';
  return {
    from: isAlone ? from - lead.length : from,
    to: isAlone || text[to] === ' ' ? to + 1 : to,
    text: '',
  };
}
