import { closest, distance } from 'fastest-levenshtein';

/** The one of `known` that `typed` is probably a misspelling of. */
export function findNearest(typed: string, known: readonly string[]): string | undefined {
  const nearest: string | undefined = closest(typed, known);
  return nearest && distance(typed, nearest) <= Math.max(2, nearest.length / 3) ? nearest : undefined;
}

/** The remedy for a key that is not one of `known`. */
export function suggestKey(key: string, known: readonly string[]): string {
  const typed = key.toLowerCase().replace(/[-\s]/g, '_').slice(0, 100);
  const nearest = findNearest(typed, known);
  return nearest ? `Did you mean "${nearest}"?` : `Remove it, or use one of: ${known.join(', ')}.`;
}
