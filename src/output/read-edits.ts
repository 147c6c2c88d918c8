import { posix } from 'node:path';
import { type Rule, type Rulebook, reinstate, withhold } from '../rulebook/rule.js';
import { categoryOfHeading } from '../rulebook/topics.js';
import { comparable, resemblance } from '../rulebook/wording.js';
import type { AgentFile } from './agent-file.js';
import { type Bullet, bulletsOf, endOfItem } from './blocks.js';

export interface Position {
  file: AgentFile;
  bullet: Bullet;
}

const ALIKE_ANYWHERE = 0.6;
const ALIKE_UNDER_SAME_HEADING = 0.4;

/** Finds each rule's bullet, surest signs first, so that a copied or made-up marker misleads nothing. */
function locateRules(rules: readonly Rule[], files: readonly AgentFile[], markers: boolean): Map<Rule, Position> {
  const located = new Map<Rule, Position>();
  const free = new Set(files.flatMap((file) => bulletsOf(file.section ?? []).map((bullet) => ({ file, bullet }))));
  const words = new Map([...free].map(({ bullet }) => [bullet, comparable(bullet.words)]));
  const pair = (strength: (rule: Rule, position: Position, ruleWords: string) => number | boolean): void => {
    const pairs = rules.flatMap((rule) => {
      if (located.has(rule)) return [];
      const ruleWords = comparable(rule.text);
      return [...free].flatMap((position) => {
        const value = Number(strength(rule, position, ruleWords));
        return value > 0 ? [{ rule, position, value: value + (position.file.path === rule.file ? 0.05 : 0) }] : [];
      });
    });
    for (const { rule, position } of pairs.sort((a, b) => b.value - a.value)) {
      if (!located.has(rule) && free.delete(position)) located.set(rule, position);
    }
  };
  const isInPlace = (rule: Rule, { file, bullet }: Position): boolean =>
    file.path === rule.file && bullet.heading === rule.heading;
  const hasFence = new Set(files.filter((file) => file.section).map((file) => file.path));

  pair((rule, { bullet }, ruleWords) => bullet.id === rule.id && words.get(bullet) === ruleWords);
  pair((rule, { bullet }, ruleWords) => words.get(bullet) === ruleWords && (rule.absence ? 0.5 : 1));
  pair((rule, { bullet }) => {
    if (bullet.id !== rule.id || !bullet.words) return false;
    const likeness = resemblance(rule.text, bullet.words);
    return rule.absence ? likeness >= ALIKE_UNDER_SAME_HEADING : 1 + likeness;
  });
  pair((rule, position) => {
    if (rule.absence || position.bullet.id !== undefined || !hasFence.has(rule.file ?? '')) return false;
    const likeness = resemblance(rule.text, position.bullet.words);
    return likeness >= (!markers && isInPlace(rule, position) ? ALIKE_UNDER_SAME_HEADING : ALIKE_ANYWHERE) && likeness;
  });
  if (!markers)
    pair((rule, position) => !rule.absence && isInPlace(rule, position) && fillsGap(rule, position, located));
  return located;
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

function isBeside(path: string, other: string): boolean {
  return posix.dirname(path) === posix.dirname(other);
}

function noteEdits(rule: Rule, { file, bullet }: Position): void {
  const blocks = file.section ?? [];
  const index = blocks.indexOf(bullet);
  if (comparable(bullet.words) !== comparable(rule.text)) {
    rule.minedText ??= rule.text;
    rule.text = bullet.words;
    rule.edited = true;
  }
  if (rule.edited && comparable(rule.text) === comparable(rule.minedText ?? '')) {
    Object.assign(rule, { edited: undefined, minedText: undefined });
  }
  // Notes under a bullet would lose their meaning without it, and a bullet put back by hand is wanted.
  const hasNotes = !rule.examples && endOfItem(blocks, index) > index + 1;
  const wasPutBack = rule.absence !== undefined && rule.absence !== 'deleted' && rule.absence !== 'dropped';
  if (hasNotes || wasPutBack) rule.edited = true;

  const changedFolder = rule.file !== undefined && !isBeside(rule.file, file.path);
  if (changedFolder) rule.location = file.location;
  if (changedFolder || (rule.file && rule.heading !== bullet.heading)) {
    Object.assign(rule, { moved: true, scope: /^`([^`]+?)\/?`$/.exec(bullet.heading ?? '')?.[1] });
  }
  Object.assign(rule, { file: file.path, heading: bullet.heading });
  if (rule.absence !== 'dropped') reinstate(rule);
}

/** Marked bullets in a file that we never wrote are the Python braindump's, or ours from a lost provenance. */
function adoptRules(rulebook: Rulebook, files: readonly AgentFile[], located: Map<Rule, Position>): void {
  const ours = new Set(rulebook.rules.map((rule) => rule.file));
  const ids = new Set(rulebook.rules.map((rule) => rule.id));
  const claimed = new Set([...located.values()].map(({ bullet }) => bullet));
  for (const file of files.filter(({ path }) => !ours.has(path))) {
    for (const bullet of bulletsOf(file.section ?? [])) {
      const { id = -1, words, heading } = bullet;
      const isMadeUp = id < 0 || (rulebook.layout !== undefined && bullet.markerLines.length === 0);
      if (isMadeUp || ids.has(id) || claimed.has(bullet) || !words) continue;
      const category = categoryOfHeading(heading);
      const rule: Rule = {
        id,
        text: words,
        category,
        score: 1,
        sources: [],
        origin: 'adopted',
        location: file.location,
        file: file.path,
        heading,
      };
      ids.add(id);
      rulebook.rules.push(rule);
      rulebook.nextId = Math.max(rulebook.nextId, id + 1);
      located.set(rule, { file, bullet });
    }
  }
  rulebook.rules.sort((a, b) => a.id - b.id);
}

/**
 * One half of the three-way merge: compares the fences with what the rulebook says was last written, and records
 * every difference in the rulebook as a person's decision. Returns where each rule's bullet is, by id.
 */
export function readEdits(rulebook: Rulebook, files: readonly AgentFile[]): Map<number, Position> {
  const located = locateRules(rulebook.rules, files, rulebook.layout?.markers ?? true);
  adoptRules(rulebook, files, located);
  const fenced = new Set(files.filter((file) => file.section).map((file) => file.path));
  // A file that was renamed still shows which of its bullets were deleted.
  for (const [rule, { file }] of located) if (rule.file && isBeside(rule.file, file.path)) fenced.add(rule.file);
  for (const rule of rulebook.rules) {
    const position = located.get(rule);
    if (position) noteEdits(rule, position);
    else if (!rule.absence && fenced.has(rule.file ?? ''))
      withhold(rule, 'deleted', `its bullet was deleted from ${rule.file}`);
  }
  return new Map([...located].map(([rule, position]) => [rule.id, position]));
}
