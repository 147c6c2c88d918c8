import { groupBy } from '../group-by.js';
import { type Rule, type Rulebook, writtenRules } from '../rulebook/rule.js';
import { comparable, resemblance } from '../rulebook/wording.js';
import type { AgentFile } from './agent-file.js';
import { type Bullet, bulletsOf } from './blocks.js';

export interface Position {
  file: AgentFile;
  bullet: Bullet;
  /** The rule is in force there, but nothing outside a fence is ever changed. */
  isOutside?: boolean;
}

const ALIKE_ANYWHERE = 0.6;
const ALIKE_UNDER_SAME_HEADING = 0.4;

/** FNV-1a, since loading node:crypto would add a tenth to the time of a lookup. Stored, so it must not change. */
export function fingerprintOf({ file, bullet }: Position): string {
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(`${file.path}\n${comparable(bullet.words)}`))
    hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

function positionsOutside(files: readonly AgentFile[]): Position[] {
  return files.flatMap((file) => bulletsOf(file.outside).map((bullet) => ({ file, bullet, isOutside: true })));
}

/** Gives a rule that has no bullet yet one that already has its very words, so that it is not written twice. */
export function claimBullets(
  next: Rulebook,
  files: readonly AgentFile[],
  positions: ReadonlyMap<number, Position>,
): Map<number, Position> {
  const claimed = new Map(positions);
  const waiting = groupBy(writtenRules(next), (rule) => (positions.has(rule.id) ? [] : [comparable(rule.text)]));
  const taken = new Set([...positions.values()].map(({ bullet }) => bullet));
  for (const position of waiting.size > 0 ? [...positionsIn(files), ...positionsOutside(files)] : []) {
    const { file, bullet } = position;
    // Without a marker, the same words in another folder are that folder's own.
    const rule = waiting
      .get(comparable(bullet.words))
      ?.find(({ id, location }) => !claimed.has(id) && (bullet.id !== undefined || location === file.location));
    if (rule && !taken.has(bullet)) claimed.set(rule.id, position);
  }
  return claimed;
}

export function positionsIn(files: readonly AgentFile[]): Position[] {
  return files.flatMap((file) => bulletsOf(file.section ?? []).map((bullet) => ({ file, bullet })));
}

/**
 * Each rule's bullet, by id. The same words count before a marker does, since markers get copied and made up.
 * `otherWords` are known to be those of a rule that this rulebook lacks, as after a merge.
 */
export function locateRules(
  { rules, layout, personsBullets }: Rulebook,
  files: readonly AgentFile[],
  otherWords: ReadonlySet<string>,
): Map<number, Position> {
  const markers = layout?.markers ?? true;
  const located = new Map<Rule, Position>();
  const free = new Set(positionsIn(files));
  const byWords = groupBy(free, ({ bullet }) => [comparable(bullet.words)]);
  const pair = (
    strength: (rule: Rule, position: Position) => number | boolean,
    among: (rule: Rule) => Position[] = () => [...free],
  ): void => {
    const pairs = rules.flatMap((rule) =>
      (located.has(rule) ? [] : among(rule)).flatMap((position) => {
        const value = Number(strength(rule, position));
        return value > 0 ? [{ rule, position, value: value + (position.file.path === rule.file ? 0.05 : 0) }] : [];
      }),
    );
    for (const { rule, position } of pairs.sort((a, b) => b.value - a.value)) {
      if (!located.has(rule) && free.delete(position)) located.set(rule, position);
    }
  };
  const isInPlace = (rule: Rule, { file, bullet }: Position): boolean =>
    file.path === rule.file && bullet.heading === rule.heading;
  const hasFence = new Set(files.filter((file) => file.section).map((file) => file.path));

  const fingerprints = new Set(personsBullets);
  const isPersons = (position: Position): boolean => fingerprints.size > 0 && fingerprints.has(fingerprintOf(position));
  const lostItsFile = (rule: Rule): boolean => !rule.absence && !hasFence.has(rule.file ?? '');

  pair(
    (rule, position) => {
      // A copy that was there before the rule's file was deleted is not where the rule went.
      if (lostItsFile(rule) && isPersons(position)) return false;
      return (
        1 +
        Number(!rule.absence) +
        2 * Number(position.bullet.id === rule.id) +
        4 * Number(position.file.path === rule.file)
      );
    },
    (rule) => byWords.get(comparable(rule.text)) ?? [],
  );
  for (const position of free)
    if (isPersons(position) || otherWords.has(comparable(position.bullet.words))) free.delete(position);
  pair((rule, { bullet }) => {
    if (bullet.id !== rule.id || !bullet.words) return false;
    const likeness = resemblance(rule.text, bullet.words);
    // If the rule's own fence is gone, this may be another project's marker with the same number.
    return rule.absence || lostItsFile(rule) ? likeness >= ALIKE_UNDER_SAME_HEADING : 1 + likeness;
  });
  pair((rule, position) => {
    if (rule.absence || position.bullet.id !== undefined || !hasFence.has(rule.file ?? '')) return false;
    const likeness = resemblance(rule.text, position.bullet.words);
    return likeness >= (!markers && isInPlace(rule, position) ? ALIKE_UNDER_SAME_HEADING : ALIKE_ANYWHERE) && likeness;
  });
  if (!markers)
    pair((rule, position) => !rule.absence && isInPlace(rule, position) && fillsGap(rule, position, located));
  const lost = rules.filter((rule) => !rule.absence && !located.has(rule));
  for (const position of lost.length > 0 ? positionsOutside(files) : []) {
    const { id, words } = position.bullet;
    const rule = lost.find(
      (each) =>
        !located.has(each) &&
        (each.id === id ? resemblance(each.text, words) >= ALIKE_UNDER_SAME_HEADING : words === each.text),
    );
    if (rule) located.set(rule, position);
  }
  return new Map([...located].map(([{ id }, position]) => [id, position]));
}

/** Without markers, a bullet rewritten from scratch is known by its place: rules are written in id order. */
function fillsGap(rule: Rule, { file, bullet }: Position, located: ReadonlyMap<Rule, Position>): boolean {
  if (bullet.id !== undefined) return false;
  const siblings = bulletsOf(file.section ?? []).filter((other) => other.heading === bullet.heading);
  const idAt = (index: number): number | undefined =>
    [...located].find(([, position]) => position.bullet === siblings[index])?.[0].id;
  const index = siblings.indexOf(bullet);
  const isLast = index === siblings.length - 1;
  const above = index === 0 ? 0 : idAt(index - 1);
  const below = isLast ? Number.POSITIVE_INFINITY : idAt(index + 1);
  if (above === undefined || below === undefined || rule.id < above || rule.id > below) return false;
  // The end of a list is also where people add bullets of their own.
  return !isLast || resemblance(rule.text, bullet.words) > 0;
}
