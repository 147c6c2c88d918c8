import { describe, expect, it } from 'vitest';
import { createTextIndex } from '../../src/engines/similarity.js';

const texts = [
  'Build fixtures with `makeOrder()`.',
  'Add a changelog entry for user-facing changes.',
  'Always build a fixture with `makeOrder()`.',
  'Compare with `===`.',
  'User-facing changes need a changelog entry.',
];

describe('createTextIndex', () => {
  it('ranks by shared terms and leaves out texts that share none', () => {
    const found = createTextIndex(texts).nearest('add changelog entries', 5);
    expect(found.map(({ index }) => index)).toEqual([1, 4]);
  });

  it('finds an identifier by its parts, and code made of punctuation', () => {
    const index = createTextIndex(texts);
    expect(index.nearest('make an order', 1)[0]?.index).toBe(0);
    expect(index.nearest('`===`', 1)[0]?.index).toBe(3);
  });

  it('finds nothing in an empty index or for an empty query', () => {
    expect(createTextIndex([]).nearest('anything', 3)).toEqual([]);
    expect(createTextIndex(texts).nearest('', 3)).toEqual([]);
  });
});
