import { closest, distance } from 'fastest-levenshtein';

/** The remedy for a key that is not one of `known`. */
export function suggestKey(key: string, known: readonly string[]): string {
  const typed = key.toLowerCase().replace(/[-\s]/g, '_').slice(0, 100);
  const nearest = closest(typed, known);
  return distance(typed, nearest) <= Math.max(2, nearest.length / 3)
    ? `Did you mean "${nearest}"?`
    : `Remove it, or use one of: ${known.join(', ')}.`;
}
