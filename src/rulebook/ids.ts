import { findMatches, type Identity } from './match.js';
import type { Rulebook } from './rule.js';

/** Numbers that a new rule must not get, beside those in the rulebook. */
export interface UsedIds {
  /** Rules that earlier runs here wrote. One may have never reached this provenance, as its pull request is open. */
  issued: readonly (Identity & { id: number })[];
  /** Numbers that people typed into markers and overrides. */
  reserved: ReadonlySet<number>;
}

export function unmergedOf(issued: UsedIds['issued'], { rules }: Rulebook): UsedIds['issued'][number][] {
  const present = new Set(rules.map(({ id }) => id));
  return issued.filter(({ id }) => !present.has(id));
}

/** `take` gives a new rule the id that it had before, or else one that nothing has had. */
export function createIdIssuer(
  rulebook: Rulebook,
  { issued, reserved }: UsedIds,
): { nextId: number; take(rule: Identity): number } {
  const unmerged = unmergedOf(issued, rulebook);
  const taken = new Set([...reserved, ...unmerged.map(({ id }) => id)]);
  return {
    nextId: rulebook.nextId,
    take(rule) {
      const [match] = findMatches([rule], unmerged)[0] ?? [];
      let id = match && unmerged.splice(match.index, 1)[0]?.id;
      if (id === undefined) for (id = this.nextId; taken.has(id); ) id++;
      this.nextId = Math.max(this.nextId, id + 1);
      return id;
    },
  };
}
