import type { Catalogue, CatalogueEntry, KeyDescription } from '../experiment/catalogue.js';
import type { OptionDeclaration } from '../policies/part.js';
import { alternatives } from '../support/nearest.js';
import { formatTable } from './table.js';

/** The text of `setway list`. */
export function formatCatalogue(catalogue: Catalogue): string {
  return Object.entries(catalogue)
    .map(([kind, entries]) => `${kind}\n${formatTable([], entries.flatMap(entryRows)).replace(/^/gm, '  ')}`)
    .join('\n\n');
}

function entryRows({ name, summary, citation, options, counters, state }: CatalogueEntry): string[][] {
  const reported = (verb: string, meanings: CatalogueEntry['state'] = {}): string[] =>
    Object.entries(meanings).map(([key, meaning]) => `  ${verb} ${key}: ${meaning}`);
  const details = [
    ...(citation ? [`[${citation}]`] : []),
    ...Object.entries(options).map(([key, option]) => `  ${key}: ${option.summary}${remarks(option)}`),
    ...reported('counts', counters),
    ...reported('shows', state),
  ];
  return [[name, summary], ...details.map((detail) => ['', detail])];
}

function remarks(option: OptionDeclaration | KeyDescription): string {
  const { default: value } = option;
  const shown = typeof value === 'object' ? JSON.stringify(value).replaceAll(',', ', ') : value;
  const absent = option.type === undefined && !option.required ? '' : 'required';
  const all = [
    option.type === undefined ? option.choices && alternatives(option.choices) : range(option),
    value === undefined || shown === '{}' ? absent : `default ${shown}`,
  ].filter(Boolean);
  return all.length === 0 ? '' : ` (${all.join('; ')})`;
}

function range(option: OptionDeclaration): string {
  if (option.type === 'boolean') return 'true or false';
  if (option.type === 'choice') return alternatives(option.choices);
  return `${option.type === 'integers' ? 'a list, each ' : ''}${option.min} to ${option.max}`;
}
