import { declaredBy, isDeclaration } from './declarations.js';
import { ANNOTATIONS, ASSIGNMENTS } from './keywords.js';
import { unlessRefused } from './source-text.js';
import { parseSyntax, type Syntax } from './syntax.js';
import { contains, nestingOf, only, type Range, type TokenList } from './tokens.js';
import { extend, type Scope, type Variable } from './types.js';

/** A function's definition. */
export interface Definition extends Range {
  readonly name: string;
  readonly body: Range;
}

export interface ParsedFunction {
  readonly parameters: readonly Variable[];
  readonly body: Syntax;
}

/**
 * The whole preprocessed file. A declaration is parsed only when a name in it is looked up, so the compiler's
 * extensions in headers, and in functions that have nothing to do with the kernel, do no harm.
 */
export class Unit {
  readonly definitions: Definition[] = [];
  private readonly declarationsByName = new Map<string, Range[]>();
  private readonly occurrences = new Map<string, number[]>();
  private readonly functions = new Map<Definition, ParsedFunction>();
  private readonly changes = new Map<Variable, readonly number[]>();
  /** By the first token of the declaration, so that a variable is the same object wherever it is met. */
  private readonly declared = new Map<number, readonly Variable[]>();

  constructor(readonly list: TokenList) {
    let first = 0;
    for (let index = 0; index < list.tokens.length; index++) {
      const { kind, text } = list.tokens[index];
      if (kind === 'name') append(this.occurrences, text, index);
    }
    for (let index = 0; index < list.tokens.length; index++) {
      const name = list.text(index - 1);
      const opens = index;
      if (nestingOf(list.tokens[index]) > 0) index = list.closerOf(index);
      if (list.text(opens) === '(' && list.text(index + 1) === '{' && !ANNOTATIONS.has(name)) {
        const body = { first: index + 1, last: list.closerOf(index + 1) };
        this.definitions.push({ name, first, last: body.last, body });
        index = body.last;
      } else if (list.text(index) === ';') this.noteDeclaration({ first, last: index });
      else continue;
      first = index + 1;
    }
  }

  /** The indexes of the tokens that spell the name. */
  mentionsOf(name: string, within?: Range): readonly number[] {
    return (this.occurrences.get(name) ?? []).filter(
      (index) => (!within || contains(within, index)) && !/^(\.|->)$/.test(this.list.text(index - 1)),
    );
  }

  definitionAround(index: number): Definition | undefined {
    return this.definitions.find((definition) => contains(definition, index));
  }

  definitionOf(name: string): Definition | undefined {
    return this.definitions.find((definition) => definition.name === name);
  }

  parse(definition: Definition): ParsedFunction {
    let parsed = this.functions.get(definition);
    if (parsed) return parsed;
    const syntax = parseSyntax(this.list, definition);
    const body = syntax.children.at(-1);
    if (body?.type !== 'CompoundStatement') throw this.list.found(definition, ', expected a function');
    const parameters: Variable[] = [];
    for (const parameter of parameterListOf(syntax)?.children ?? []) {
      const scope = extend(this.globalsBefore(definition.first), parameters);
      parameters.push(
        ...this.declare(parameter, scope, 'parameter').filter(({ role }) => role === 'parameter'),
      );
    }
    parsed = { parameters, body };
    this.functions.set(definition, parsed);
    return parsed;
  }

  declare(syntax: Syntax, scope: Scope, role: Variable['role']): readonly Variable[] {
    const variables = this.declared.get(syntax.first) ?? declaredBy(this.list, syntax, scope, role);
    this.declared.set(syntax.first, variables);
    return variables;
  }

  /** The names in force at a token, and the statements around it, outermost first. */
  surroundingsOf(index: number): { scope: Scope; enclosing: readonly Syntax[] } {
    const definition = this.definitionAround(index);
    if (!definition) return { scope: this.globalsBefore(index), enclosing: [] };
    const { parameters, body } = this.parse(definition);
    const globals = this.globalsBefore(definition.first);
    const visible = new Map(parameters.map((parameter) => [parameter.name, parameter]));
    const scopeSoFar = (): Scope => extend(globals, [...visible.values()]);
    const enclosing: Syntax[] = [];
    for (let syntax: Syntax | undefined = body; syntax && contains(syntax, index); ) {
      enclosing.push(syntax);
      for (const child of syntax.children) {
        if (
          child.first >= index ||
          !isDeclaration(this.list, child, (name) => visible.get(name) ?? globals(name))
        )
          continue;
        for (const variable of this.declared.get(child.first) ?? this.declare(child, scopeSoFar(), 'local')) {
          if (variable.at <= index) visible.set(variable.name, variable);
        }
      }
      syntax = syntax.children.find((child) => contains(child, index));
    }
    return { scope: scopeSoFar(), enclosing };
  }

  /** At the level of the file. */
  declarationsOf(name: string): Variable[] {
    const variables = (this.declarationsByName.get(name) ?? []).flatMap((range) => this.globalsOf(range));
    return variables.filter((variable) => variable.name === name);
  }

  /** Every mention of the variable, its declaration aside. */
  usesOf(variable: Variable): readonly number[] {
    return this.mentionsWhere(variable, (index) => index > (this.definitionAround(index)?.body.first ?? 0));
  }

  /** The uses that assign to the variable, step it or take its address. */
  changesOf(variable: Variable): readonly number[] {
    const changes =
      this.changes.get(variable) ?? this.mentionsWhere(variable, (index) => this.isChange(index));
    this.changes.set(variable, changes);
    return changes;
  }

  /** The test comes first, so that a function is parsed only if it matters. */
  private mentionsWhere(variable: Variable, test: (index: number) => boolean): number[] {
    const within = variable.role === 'global' ? undefined : this.definitionAround(variable.at);
    return this.mentionsOf(variable.name, within).filter(
      (index) =>
        index > variable.at &&
        test(index) &&
        this.surroundingsOf(index + 1).scope(variable.name) === variable,
    );
  }

  private isChange(index: number): boolean {
    const { list } = this;
    let { first, last } = only(index);
    while (list.text(first - 1) === '(' && list.text(last + 1) === ')') [first, last] = [first - 1, last + 1];
    const [before, after] = [list.text(first - 1), list.text(last + 1)];
    if (after === '[') return false;
    const followsOperand = list.tokens[first - 2]?.kind !== 'symbol' || list.text(first - 2) === ']';
    if (before === '&') return !followsOperand;
    return ASSIGNMENTS.has(after) || [before, after].some((text) => text === '++' || text === '--');
  }

  /** A header's declaration that cannot be parsed declares nothing, and is missed only if the kernel needs it. */
  private globalsOf(declaration: Range): readonly Variable[] {
    const parse = (): readonly Variable[] =>
      this.declare(parseSyntax(this.list, declaration), this.globalsBefore(declaration.first), 'global');
    const isInHeader = this.list.tokens[declaration.first].inHeader;
    const variables =
      this.declared.get(declaration.first) ?? (isInHeader ? (unlessRefused(parse) ?? []) : parse());
    this.declared.set(declaration.first, variables);
    return variables;
  }

  /** Looking only backwards, as C does, also keeps a declaration from resting on itself. */
  private globalsBefore(end: number): Scope {
    return (name) => {
      let found: Variable | undefined;
      for (const range of this.declarationsByName.get(name.replace('struct ', '')) ?? []) {
        if (range.last >= end || found?.role === 'type' || found?.initializer) break;
        found = this.globalsOf(range).find((variable) => variable.name === name) ?? found;
      }
      return found;
    };
  }

  /** Notes the names that the declaration may introduce, which leaves out parameters and members. */
  private noteDeclaration(range: Range): void {
    const { list } = this;
    if (list.text(range.first) === '_Static_assert') return;
    for (let index = range.first; index <= range.last; index++) {
      const { kind, text } = list.tokens[index];
      const isEnum = list.text(index - 1) === 'enum' || list.text(index - 2) === 'enum';
      if (text === '[' || (text === '{' && !isEnum) || (text === '(' && list.text(index + 1) !== '*')) {
        index = list.closerOf(index);
      } else if (kind === 'name' && this.declarationsByName.get(text)?.at(-1) !== range) {
        append(this.declarationsByName, text, range);
      }
    }
  }
}

function parameterListOf(syntax: Syntax): Syntax | undefined {
  const declarator = syntax.children.find(({ type }) => type.endsWith('Declarator'));
  return (
    (declarator && parameterListOf(declarator)) ??
    syntax.children.find(({ type }) => type === 'ParameterList')
  );
}

function append<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  const items = lists.get(key);
  if (items) items.push(item);
  else lists.set(key, [item]);
}
