import Ajv from 'ajv';
import { expect, test, vi } from 'vitest';
import { catalogue } from '../../src/experiment/catalogue.js';
import { experimentJsonSchema } from '../../src/experiment/json-schema.js';
import { formatCatalogue } from '../../src/report/catalogue.js';
import { loadText, refusalOf } from './helpers.js';

vi.mock('../../src/policies/replacement/index.js', () => {
  const bits = { type: 'integer', default: 2, min: 1, max: 8, summary: 'Bits a line' };
  const aging = {
    name: 'aging',
    summary: 'Ages lines',
    citation: 'Nobody 2000',
    options: {
      bits,
      chance: { type: 'number', default: 0.5, min: 0, max: 1, summary: 'Chance of ageing' },
      strict: { type: 'boolean', default: false, summary: 'Ages on hits too' },
      insert: { type: 'choice', default: 'old', choices: ['old', 'new'], summary: 'Age of a new line' },
    },
    refuse: ({ sets, ways }, options) =>
      options.bits > ways ? `${sets} sets of ${ways} are too few` : undefined,
  };
  const other = { name: 'other', summary: 'Has bits too', options: { bits } };
  return { REPLACEMENT_POLICIES: [{ name: 'lru', summary: 'Plain' }, aging, other] };
});

const POLICY = 'machine.caches.l1.policy';
const load = (policy, ...set) =>
  loadText(`machine:\n  caches:\n    l1: { size: 1KiB, ways: 4, policy: ${policy} }`, { set });
const policyOf = async (...written) => (await load(...written)).machine.caches.l1.policy;

test('a part has a value for every option, and --set reaches them through its name', async () => {
  expect(await policyOf('AGING', `${POLICY}.bits=3`, `${POLICY}.insert=New`)).toEqual({
    name: 'aging',
    bits: 3,
    chance: 0.5,
    strict: false,
    insert: 'new',
  });
});

test('inherited options stay with their part and do not pass to another', async () => {
  const parent = '{ name: aging, bits: 4, strict: true }';
  expect(await policyOf(parent, `${POLICY}=Aging`)).toMatchObject({ bits: 4, strict: true });
  expect(await policyOf(parent, `${POLICY}=other`)).toEqual({ name: 'other', bits: 2 });
  expect(await policyOf(parent, `${POLICY}.name=lru`)).toEqual({ name: 'lru' });
  expect(await policyOf(parent, `${POLICY}.bits=3`, `${POLICY}=other`)).toEqual({ name: 'other', bits: 3 });
});

test.each([
  ['{ name: aging, bit: 3 }', /choice is bits$/],
  ['{ name: aging, bits: 9 }', /policy.bits: found 9.*choice is 8$/],
  ['{ name: aging, chance: 1.5 }', /from 0 to 1/],
  ['{ name: aging, bits: 5 }', /my.yaml:3: .*4 sets of 4 are too few/],
  ['{ bits: 2 }', /unknown key "bits"/],
])('the policy %s is refused', async (policy, problem) => {
  expect(await refusalOf(load(policy))).toMatch(problem);
});

test('the list and the schema follow the declaration', () => {
  const text = formatCatalogue(catalogue());
  expect(text).toContain('bits: Bits a line (1 to 8; default 2)');
  expect(text).toContain('Nobody 2000');
  const validate = new Ajv({ code: { optimize: false } }).compile(experimentJsonSchema());
  const accepts = (policy) => validate({ machine: { caches: { l1: { policy } } } });
  expect(['aging', { name: 'aging', bits: 8 }, { bits: 3 }].map(accepts)).toEqual([true, true, true]);
  expect(['none', { name: 'aging', bits: 9 }, { name: 'lru', bits: 3 }].some(accepts)).toBe(false);
});
