import { ANNOTATIONS, QUALIFIERS, TAG_WORDS, TYPE_WORDS } from './keywords.js';
import type { Syntax } from './syntax.js';
import type { Range, TokenList } from './tokens.js';
import {
  extend,
  INT,
  namesType,
  type Scope,
  scalarOf,
  standardType,
  type Type,
  type Variable,
} from './types.js';

const SPECIFIER = /^(PrimitiveType|TypeIdentifier|(Struct|Union|Enum)Specifier)$/;

/** Without knowing the types, the parser may take `f(x);` or `a * b;` for a declaration, and the reverse. */
export function isDeclaration(list: TokenList, syntax: Syntax, scope: Scope): boolean {
  const isParsedSo = /^(Declaration|TypeDefinition|\w+Specifier)$/.test(syntax.type);
  if (!isParsedSo && syntax.type !== 'ExpressionStatement') return false;
  const word = list.text(syntax.first);
  const startsWithType = TYPE_WORDS.has(word) || TAG_WORDS.has(word) || namesType(scope, word);
  if (startsWithType && !isParsedSo) throw list.found(syntax, ', expected a plainer declaration');
  const isQualified = QUALIFIERS.has(word) || ANNOTATIONS.has(word);
  return isParsedSo && (startsWithType || isQualified || list.tokens[syntax.first + 1]?.kind === 'name');
}

/** All that a declaration, a parameter or a member introduces: variables, types, tags and enumerators. */
export function declaredBy(
  list: TokenList,
  syntax: Syntax,
  outer: Scope,
  role: Variable['role'],
): Variable[] {
  const parts = SPECIFIER.test(syntax.type) ? [syntax] : syntax.children;
  const position = parts.findIndex(({ type }) => SPECIFIER.test(type));
  if (position < 0) return [];
  const specifier = parts[position];
  const declared: Variable[] = [];
  const base = typeOf(list, specifier, syntax, outer, declared);
  let scope = extend(outer, declared);
  for (const part of parts.slice(position + 1)) {
    if (!/Declarator$|Identifier$/.test(part.type)) continue;
    const hasInitializer = part.type === 'InitDeclarator';
    const named = applyDeclarator(list, hasInitializer ? part.children[0] : part, base, scope);
    if (!named) continue;
    const variable: Variable = {
      ...named,
      name: list.text(named.at),
      role: syntax.type === 'TypeDefinition' ? 'type' : role,
      declaration: syntax,
      specifiers: { first: syntax.first, last: specifier.last },
      declarator: part,
      initializer: hasInitializer ? { first: part.children[0].last + 2, last: part.last, scope } : undefined,
    };
    declared.push(variable);
    scope = extend(outer, declared);
  }
  return declared;
}

/** The type in a cast or in `sizeof`, if it is a plain one. */
export function typeNamed(list: TokenList, range: Range, scope: Scope): Type | undefined {
  const words = list
    .slice(range)
    .map(({ text }) => text)
    .filter((word) => !QUALIFIERS.has(word));
  if (words.length > 0 && words.every((word) => TYPE_WORDS.has(word))) return scalarOf(words);
  const name = words.join(' ');
  return scope(name)?.type ?? standardType(name);
}

function typeOf(
  list: TokenList,
  specifier: Syntax,
  declaration: Range,
  scope: Scope,
  declared: Variable[],
): Type {
  const mentions = (...words: string[]): boolean =>
    list.slice(declaration).some(({ text }) => words.includes(text));
  if (mentions('vector_size', '__vector_size__', 'mode', '__mode__') && mentions(...ANNOTATIONS)) {
    return { kind: 'unsupported', what: 'of a vector type' };
  }
  if (specifier.type === 'PrimitiveType') {
    return scalarOf(
      list
        .slice(specifier)
        .map(({ text }) => text)
        .filter((word) => TYPE_WORDS.has(word)),
    );
  }
  const named = (name: string): Type =>
    scope(name)?.type ?? standardType(name) ?? { kind: 'unsupported', what: `of the unknown type ${name}` };
  if (specifier.type === 'TypeIdentifier') return named(list.text(specifier.last));

  const tag = specifier.children.find(({ type }) => type === 'TypeIdentifier');
  const name = tag && `struct ${list.text(tag.last)}`;
  const body = specifier.children.find(({ type }) => type.endsWith('List'));
  if (specifier.type === 'EnumSpecifier') {
    declareEnumerators(list, body?.children ?? [], scope, declared);
    return INT;
  }
  if (specifier.type === 'UnionSpecifier') return { kind: 'unsupported', what: 'a union' };
  if (!body) return named(name ?? 'struct');

  const fields = body.children.filter(({ type }) => type !== '{' && type !== '}');
  const members = fields.map((field) =>
    declaredBy(list, field, scope, 'member').filter(({ role }) => role === 'member'),
  );
  const isAnnotated = list
    .slice({ first: specifier.first + 1, last: specifier.last + 1 })
    .some(({ text }) => ANNOTATIONS.has(text) || text === ':');
  const type: Type =
    isAnnotated || members.length === 0 || members.some((some) => some.length === 0)
      ? { kind: 'unsupported', what: 'a struct with bit-fields, attributes or unnamed members' }
      : { kind: 'struct', members: members.flat() };
  if (tag && name) declared.push({ name, type, role: 'type', ...placeOf(tag) });
  return type;
}

function declareEnumerators(
  list: TokenList,
  parts: readonly Syntax[],
  outer: Scope,
  declared: Variable[],
): void {
  let initializer: Variable['initializer'];
  let increment = 0;
  for (const { type, first, last } of parts) {
    if (type !== 'Enumerator') continue;
    if (last > first) {
      initializer = { first: first + 2, last, scope: extend(outer, declared) };
      increment = 0;
    }
    const place = placeOf({ first, last: first });
    declared.push({
      name: list.text(first),
      type: INT,
      role: 'enumerator',
      initializer,
      increment,
      ...place,
    });
    increment++;
  }
}

function placeOf(range: Range): Pick<Variable, 'at' | 'declaration' | 'specifiers' | 'declarator'> {
  return { at: range.last, declaration: range, specifiers: range, declarator: range };
}

/** Declarators read from the outside in: each wraps the type, and the innermost is the name. */
function applyDeclarator(
  list: TokenList,
  declarator: Syntax,
  base: Type,
  scope: Scope,
): { at: number; type: Type } | undefined {
  if (declarator.type.endsWith('Identifier')) return { at: declarator.last, type: base };
  const inner = declarator.children.find(({ type }) => /Declarator$|Identifier$/.test(type));
  if (!inner) return undefined;
  let type = base;
  if (declarator.type === 'PointerDeclarator') type = { kind: 'pointer', of: base };
  else if (declarator.type === 'FunctionDeclarator') type = { kind: 'function' };
  else if (declarator.type === 'ArrayDeclarator') {
    let first = inner.last + 2;
    while (QUALIFIERS.has(list.text(first))) first++;
    const length = first < declarator.last ? { first, last: declarator.last - 1, scope } : undefined;
    type = { kind: 'array', of: base, length };
  } else if (declarator.type !== 'ParenthesizedDeclarator')
    type = { kind: 'unsupported', what: 'a C++ reference' };
  return applyDeclarator(list, inner, type, scope);
}
