import { describe, expect, it } from 'vitest';
import { expandList } from '../../src/support/range.js';

const expand = (text: string): string[] => expandList(text, (expected) => new Error(expected));

describe('a range in a list', () => {
  it.each([
    ['4KiB..32KiB', '4KiB 8KiB 16KiB 32KiB'],
    ['100, 512k .. 2MiB,7', '100 512k 1MiB 2MiB 7'],
    ['8..32', '8 16 32'],
    ['512..1KiB', '512B 1KiB'],
    ['1e3..4e3', '1000 2000 4000'],
    ['1..64 x4', '1 4 16 64'],
    ['0..30 +10', '0 10 20 30'],
    ['1MiB..2MiB +512KiB', '1MiB 1.5MiB 2MiB'],
    ['8..8', '8'],
    ['1.5,double', '1.5 double'],
  ])('%s stands for %s', (text, values) => {
    expect(expand(text)).toEqual(values.split(' '));
  });

  it.each([
    ['4KiB..', 'a range such as'],
    ['4KiB..lots', 'a range such as'],
    ['64..8', 'the smaller end'],
    ['0..8', 'a start above 0'],
    ['1..8 x1', 'a factor above 1'],
    ['1..8 +0', 'a step above 0'],
    ['4KiB..48KiB', 'such as 32KiB or 64KiB'],
    ['1..1G +1', 'at most 10,000 values'],
  ])('%s is refused', (text, message) => {
    expect(() => expand(text)).toThrow(message);
  });
});
