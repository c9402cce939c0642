import { formatNumber } from '../../support/units.js';
import { isDeclaration } from '../c/declarations.js';
import type { Expression } from '../c/expression.js';
import { unlessRefused } from '../c/source-text.js';
import type { Syntax } from '../c/syntax.js';
import { contains, only, type Range } from '../c/tokens.js';
import { extend, type Variable } from '../c/types.js';
import type { LoopOrigin, StatementOrigin } from '../kernel.js';
import { LIMITS } from '../limits.js';
import type { Condition, Loop, Node, Reference, Statement } from '../program.js';
import { Domain } from '../sets/domain.js';
import { ALWAYS, fitted } from '../sets/forms.js';
import { TooHard } from '../sets/omega.js';
import { type Access, effectsOf } from './accesses.js';
import type { Arrays } from './arrays.js';
import type { Context } from './evaluator.js';
import { readLoopHeader } from './loop-header.js';
import type { OpenMp } from './openmp.js';
import type { Region } from './region.js';
import type { Sizes } from './sizes.js';

/** Its array gets a number once all arrays are known. */
type OpenReference = Omit<Reference, 'array'> & { array: number };

/** Turns the statements of the kernel into nodes. Code that cannot run is left out. */
export class Lowering {
  readonly references: { readonly reference: OpenReference; readonly variable: Variable }[] = [];
  readonly statements = new Map<Statement, StatementOrigin>();
  readonly loops = new Map<Loop, LoopOrigin>();

  constructor(
    private readonly sizes: Sizes,
    private readonly region: Region,
    private readonly arrays: Arrays,
    private readonly openMp: OpenMp,
  ) {}

  run(): Node[] {
    return this.block(this.region.statements, {
      scope: this.region.scope,
      domain: Domain.TOP,
      bindings: new Map(),
    });
  }

  private block(items: readonly Syntax[], outer: Context): Node[] {
    const nodes: Node[] = [];
    let context = outer;
    for (const item of items) {
      if (context.domain.isEmpty) this.openMp.skip(item);
      if (item.type === '{' || item.type === '}' || context.domain.isEmpty) continue;
      try {
        context = this.item(item, context, nodes);
      } catch (error) {
        if (!(error instanceof TooHard)) throw error;
        throw this.sizes.unit.list.found(
          item,
          `, with more than the limit of ${LIMITS.cases} cases, or numbers too large to analyse`,
        );
      }
    }
    return nodes;
  }

  /** Adds to `nodes`, and returns the context for what follows in the block. */
  private item(syntax: Syntax, context: Context, nodes: Node[]): Context {
    const { list } = this.sizes.unit;
    if (isDeclaration(list, syntax, context.scope)) return this.declaration(syntax, context, nodes);
    if (syntax.type === 'ExpressionStatement' || syntax.type === 'Declaration') {
      const range = { first: syntax.first, last: syntax.last - 1 };
      return range.last < range.first ? context : this.statement(range, context, nodes);
    }
    const last = syntax.children.slice(-1);
    if (syntax.type === 'CompoundStatement') nodes.push(...this.block(syntax.children, context));
    else if (syntax.type === 'ForStatement') nodes.push(...this.loop(syntax, context));
    else if (syntax.type === 'IfStatement') nodes.push(...this.branch(syntax, context));
    else if (syntax.type === 'LabeledStatement') return this.item(last[0], context, nodes);
    else throw list.found(only(syntax.first), ', expected for, if, a declaration or an assignment');
    return context;
  }

  private loop(syntax: Syntax, outer: Context): Node[] {
    const { evaluator, unit } = this.sizes;
    const { counter, range, around, within, context } = readLoopHeader(evaluator, syntax, outer);
    const line = unit.list.lineOf(syntax);
    const pragma = this.openMp.takePragma(syntax.first);
    const body = guarded(within, context.domain.depth, line, this.block(syntax.children.slice(-1), context));
    if (body.length === 0 && !pragma) return [];
    let loop: Loop = { kind: 'loop', counter: counter.name, ...range, line, body };
    if (pragma) loop = { ...loop, parallel: this.openMp.scheduleOf(pragma, loop, outer.scope) };
    this.loops.set(loop, { counter, pragma, range: syntax });
    return guarded(around, outer.domain.depth, line, [loop]);
  }

  private branch(syntax: Syntax, context: Context): Node[] {
    const { evaluator, unit } = this.sizes;
    const condition = evaluator.condition(
      evaluator.parse(unit.list.inside(syntax.first + 1), context.scope),
      context,
    );
    const [, , yes, , no] = syntax.children;
    const whenTrue = { ...context, domain: context.domain.where(condition) };
    const whenFalse = { ...context, domain: context.domain.unless(condition) };
    const body = this.block([yes], whenTrue);
    const otherwise = no ? this.block([no], whenFalse) : [];
    if (whenTrue.domain.isEmpty || whenFalse.domain.isEmpty) return [...body, ...otherwise];
    return guarded(condition, context.domain.depth, unit.list.lineOf(syntax), body, otherwise);
  }

  private declaration(syntax: Syntax, outer: Context, nodes: Node[]): Context {
    const { unit } = this.sizes;
    const variables = unit.declare(syntax, outer.scope, 'local');
    const isStatic = unit.list.slice(syntax).some(({ text }) => text === 'static' || text === 'extern');
    if (isStatic || variables.some(({ type, role }) => type.kind !== 'scalar' || role !== 'local')) {
      throw unit.list.found(
        syntax,
        ', expected only plain numbers to be declared in the kernel; move it before #pragma scop',
      );
    }
    let context = { ...outer, scope: extend(outer.scope, variables) };
    for (const { declarator, initializer } of variables) {
      if (initializer) context = this.statement(declarator, context, nodes);
    }
    return context;
  }

  private statement(range: Range, context: Context, nodes: Node[]): Context {
    const expression = this.sizes.evaluator.parse(range, context.scope);
    const effects = effectsOf(expression, context, this.sizes, this.arrays);
    const references = effects.accesses.map((access) => this.reference(access));
    const line = this.sizes.unit.list.lineOf(range);
    const parts = [{ condition: ALWAYS, references: [] as Reference[] }];
    for (const [index, { condition }] of effects.accesses.entries()) {
      if (condition !== parts[parts.length - 1].condition) parts.push({ condition, references: [] });
      parts[parts.length - 1].references.push(references[index]);
    }
    for (const part of parts) {
      const statement: Statement = { kind: 'statement', line, references: part.references };
      if (part === parts[0]) this.statements.set(statement, { ...effects, range, references });
      nodes.push(...guarded(part.condition, context.domain.depth, line, [statement]));
    }
    return this.afterAssignment(expression, context);
  }

  /** An integer that the kernel sets in just one place, such as the end of a tile, stands for its formula. */
  private afterAssignment(expression: Expression, context: Context): Context {
    if (expression.kind !== 'assignment' || expression.operator !== '=' || expression.left.kind !== 'name')
      return context;
    const { at, name } = expression.left;
    const variable = context.scope(name);
    if (variable?.type.kind !== 'scalar' || !variable.type.integer) return context;
    const { evaluator, unit } = this.sizes;
    if (unit.changesOf(variable).some((index) => index !== at && contains(this.region, index)))
      return context;
    const value = unlessRefused(() => evaluator.converted(expression.right, variable.type, context));
    return value ? { ...context, bindings: new Map(context.bindings).set(variable, value) } : context;
  }

  private reference({ variable, range, written: _, condition: __, ...access }: Access): Reference {
    const { list } = this.sizes.unit;
    const id = this.references.length;
    if (id >= LIMITS.references) {
      throw list.found(range, `, beyond the limit of ${formatNumber(LIMITS.references)} array references`);
    }
    const span = list.spanOf(range);
    const reference = {
      id,
      array: -1,
      ...access,
      ...list.source.locate(span.from),
      text: list.source.excerpt(span),
    };
    this.references.push({ reference, variable });
    return reference;
  }
}

function guarded(
  condition: Condition,
  depth: number,
  line: number,
  body: Node[],
  otherwise: Node[] = [],
): Node[] {
  if (condition.some((forms) => forms.length === 0) || body.length + otherwise.length === 0) return body;
  const cases = condition.map((forms) => forms.map((form) => fitted(form, depth)));
  return [{ kind: 'branch', condition: cases, line, body, otherwise }];
}
