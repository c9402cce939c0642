import {
  choice,
  either,
  type Field,
  field,
  listOf,
  section,
  type ValueKind,
  whole,
} from '../support/fields.js';
import {
  EXPECTED_HINT,
  formatRange,
  type HintName,
  type HintRule,
  parseHint,
  parseRange,
} from './hint-rule.js';
import { MAX_VALUES } from './tree.js';

const plainHints = choice(['evict-me', 'bypass', 'trespass', 'none']);

const hintName: ValueKind<HintName> = {
  expected: EXPECTED_HINT,
  jsonSchema: { anyOf: [plainHints.jsonSchema, { type: 'string', pattern: '^priority:[1-9][0-9]*$' }] },
  read(written) {
    const name = typeof written === 'string' ? written.toLowerCase() : '';
    return parseHint(name) && (name as HintName);
  },
  nearest: plainHints.nearest,
};

const addresses: ValueKind<string> = {
  expected: 'a 64-bit address such as 0x1000, a range such as 0x1000..0x2000 that ends after its start',
  jsonSchema: { anyOf: [{ type: 'integer', minimum: 0 }, { type: 'string' }] },
  read(written) {
    const range = parseRange(written);
    return range && formatRange(range);
  },
};

function selector<Item>(item: ValueKind<Item>, description: string): Field<Item | Item[] | undefined> {
  return field(either(item, listOf(item, 'of these', MAX_VALUES)), description).optional();
}

export const hintRule: Field<HintRule> = section(
  {
    hint: field(hintName, 'The hint to give; none takes away that of the trace'),
    pc: selector(addresses, 'Addresses of instructions, or half-open ranges of them'),
    address: selector(addresses, 'Addresses of the first byte accessed, or half-open ranges of them'),
    thread: selector(whole(0, 2 ** 31 - 1), 'Thread numbers, as the trace has them'),
    program: selector(whole(0, 2 ** 31 - 1), 'Places in the workload, from 0'),
  },
  'Gives a hint to the accesses that match all its selectors',
);
