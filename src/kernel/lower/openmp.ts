import type { Pragma } from '../c/preprocess.js';
import { contains, type Range, TokenList } from '../c/tokens.js';
import type { Scope } from '../c/types.js';
import type { Loop, Schedule } from '../program.js';
import { isConstant } from '../sets/forms.js';
import type { Region } from './region.js';
import type { Sizes } from './sizes.js';

const COPYING_CLAUSES = new Set(['private', 'firstprivate', 'lastprivate', 'reduction']);
const IDLE_CLAUSES = new Set([
  'shared',
  'default',
  'proc_bind',
  'simd',
  'simdlen',
  'safelen',
  'aligned',
  ',',
]);

/** Reads the kernel's OpenMP. What cannot be simulated is an obstacle only to a run with several threads. */
export class OpenMp {
  obstacle: string | undefined;
  private readonly unread: Set<Pragma>;

  constructor(
    private readonly sizes: Sizes,
    pragmas: readonly Pragma[],
  ) {
    this.unread = new Set(
      pragmas.filter(({ words }) => words[0]?.text === 'omp' && words[1]?.text !== 'simd'),
    );
  }

  /** The `parallel for` before the token, if there is one. */
  takePragma(before: number): Pragma | undefined {
    for (const pragma of this.unread) {
      const [, first, second] = pragma.words;
      if (pragma.before !== before || first?.text !== 'parallel' || second?.text !== 'for') continue;
      this.unread.delete(pragma);
      return pragma;
    }
    return undefined;
  }

  scheduleOf(pragma: Pragma, loop: Loop, scope: Scope): Schedule {
    const list = new TokenList(this.sizes.unit.list.source, pragma.words);
    let schedule: Schedule = {};
    for (let index = 3; index < pragma.words.length; index++) {
      const clause = list.text(index);
      const inside = list.text(index + 1) === '(' ? list.inside(index + 1) : undefined;
      const [first, second] = inside ? list.split(inside, ',').map((range) => list.slice(range)) : [];
      if (clause === 'schedule') {
        const chunk = second && this.sizes.constantOf(second, scope);
        if (first?.at(-1)?.text !== 'static' || (second && !(chunk && chunk > 0))) {
          this.object(pragma, 'expected schedule(static) or schedule(static, CHUNK)');
        } else if (chunk) schedule = { ...schedule, chunk };
      } else if (clause === 'collapse') {
        const collapse = this.sizes.constantOf(first ?? [], scope) ?? 0;
        if (isRectangle(loop, collapse)) schedule = collapse > 1 ? { ...schedule, collapse } : schedule;
        else
          this.object(
            pragma,
            'expected collapse over a perfect nest whose bounds do not depend on each other',
          );
      } else if (COPYING_CLAUSES.has(clause) && inside) {
        const array = list
          .slice(inside)
          .find(({ kind, text }) => kind === 'name' && scope(text)?.type.kind === 'array');
        if (array)
          this.object(pragma, `which gives each thread a copy of ${array.text}; expected only scalars there`);
      } else if (!IDLE_CLAUSES.has(clause)) this.object(pragma, `whose clause ${clause} is not simulated`);
      if (inside) index = inside.last + 1;
    }
    return schedule;
  }

  /** Code that never runs needs no OpenMP. */
  skip(dead: Range): void {
    for (const pragma of this.unread) if (contains(dead, pragma.before)) this.unread.delete(pragma);
  }

  /** Objects to every pragma in or around the kernel that was not taken. */
  finish(region: Region): void {
    for (const pragma of this.unread) {
      const isWithin = pragma.before >= region.first && pragma.from < region.end.from;
      if (isWithin || region.enclosing.some(({ first }) => first === pragma.before)) {
        this.object(pragma, 'expected only "#pragma omp parallel for" before a loop of the kernel');
      }
    }
  }

  private object(pragma: Pragma, why: string): void {
    const { source } = this.sizes.unit.list;
    this.obstacle ??= source.message(pragma, `found ${source.quote(pragma)}, ${why}`);
  }
}

function isRectangle(outermost: Loop, count: number): boolean {
  const depth = outermost.lower[0].coefficients.length;
  let loop = outermost;
  for (let level = 1; level < count; level++) {
    const [inner, ...rest] = loop.body;
    if (inner?.kind !== 'loop' || rest.length > 0) return false;
    const bounds = [...inner.lower, ...inner.upper];
    if (
      !bounds.every(({ coefficients }) =>
        isConstant({ constant: 0, coefficients: coefficients.slice(depth) }),
      )
    )
      return false;
    loop = inner;
  }
  return count >= 1;
}
