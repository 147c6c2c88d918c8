import { isObject, type Json } from '../text/json-shape.js';

// Git joins two provenance files line by line. That can repeat an id or a whole list, and put a rule in the wrong list.

const LIST_OR_ID = /"(rules|unwritten|\d+)"(?=\s*:\s*\{)/g;

/** One rule as provenance.json lists it, not yet checked. */
export interface Listing {
  id: string;
  rule: unknown;
  isUnderRules: boolean;
  /** Where its id stands in the text. */
  offset: number;
}

/** Every rule in the text of a provenance that is valid JSON, in the order of the lists. */
export function listingsIn(text: string): Listing[] {
  // JSON.parse keeps only the last of two equal keys, so each gets its offset as a suffix.
  const stored = JSON.parse(text.replace(LIST_OR_ID, (_key, name, offset) => `"${name}@${offset}"`)) as Json;
  return Object.entries(stored).flatMap(([list, rules]) => {
    if (!/^(?:rules|unwritten)@/.test(list) || !isObject(rules)) return [];
    return Object.entries(rules).map(([key, rule]) => {
      const [, id = key, offset = text.indexOf(`"${key}"`)] = /^(\d+)@(\d+)$/.exec(key) ?? [];
      return { id, rule, isUnderRules: list.startsWith('rules'), offset: Number(offset) };
    });
  });
}

export function repeatsKey(text: string): boolean {
  const keys = text.match(LIST_OR_ID) ?? [];
  return new Set(keys).size < keys.length;
}

/** Whether a program that reads this provenance as plain JSON would miss a rule, or take it for the wrong kind. */
export function isJumbled(text: string): boolean {
  return (
    repeatsKey(text) ||
    listingsIn(text).some(({ rule, isUnderRules }) => isUnderRules === Boolean((rule as Json).absence))
  );
}
