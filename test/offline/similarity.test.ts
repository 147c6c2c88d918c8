import { describe, expect, it } from 'vitest';
import { clusterTexts, createTextIndex } from '../../src/engines/similarity.js';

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

describe('clusterTexts', () => {
  it('puts every text in one group, in order of first appearance', () => {
    expect(clusterTexts(texts, 0.5)).toEqual([[0, 2], [1, 4], [3]]);
  });

  it('does not chain texts through a common neighbour', () => {
    expect(clusterTexts(['alpha beta', 'beta gamma', 'gamma delta'], 0.4)).toEqual([[0, 1], [2]]);
  });

  it('keeps thousands of repeats together', () => {
    const repeats = Array.from({ length: 4000 }, (_, index) => texts[index % 2] as string);
    expect(clusterTexts(repeats, 1).map((cluster) => cluster.length)).toEqual([2000, 2000]);
  });
});
