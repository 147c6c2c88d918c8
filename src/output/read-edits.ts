import { posix } from 'node:path';
import { type Rule, type Rulebook, reinstate, withhold } from '../rulebook/rule.js';
import { categoryOfHeading } from '../rulebook/topics.js';
import { comparable } from '../rulebook/wording.js';
import { type AgentFile, isTopicFile } from './agent-file.js';
import { bulletsOf, endOfItem } from './blocks.js';
import { fingerprintOf, locateRules, type Position, positionsIn } from './locate-rules.js';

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

/** A fence that is gone while most of its rules turn up in one other file was renamed, and still shows what was deleted. */
function followRenames(
  rules: readonly Rule[],
  located: ReadonlyMap<Rule, Position>,
  fenced: ReadonlySet<string>,
): void {
  for (const path of new Set(rules.flatMap(({ file }) => (file && !fenced.has(file) ? file : [])))) {
    const held = rules.filter((rule) => rule.file === path && !rule.absence);
    const found = held.flatMap((rule) => located.get(rule)?.file ?? []);
    const renamed = found.find((file) => 2 * found.filter((other) => other === file).length > held.length);
    if (!renamed || isTopicFile(path) !== isTopicFile(renamed.path)) continue;
    for (const rule of held)
      Object.assign(rule, { file: renamed.path, location: isTopicFile(path) ? rule.location : renamed.location });
  }
}

/**
 * One half of the three-way merge: compares the fences with what the rulebook says was last written, and records
 * every difference in the rulebook as a person's decision. Returns where each rule's bullet is, by id.
 */
export function readEdits(rulebook: Rulebook, files: readonly AgentFile[]): Map<number, Position> {
  const located = locateRules(rulebook, files);
  adoptRules(rulebook, files, located);
  const fenced = new Set(files.filter((file) => file.section).map((file) => file.path));
  followRenames(rulebook.rules, located, fenced);
  for (const rule of rulebook.rules) {
    const position = located.get(rule);
    if (position) noteEdits(rule, position);
    else if (!rule.absence && fenced.has(rule.file ?? ''))
      withhold(rule, 'deleted', `its bullet was deleted from ${rule.file}`);
  }
  const ours = new Set([...located.values()].map(({ bullet }) => bullet));
  rulebook.personsBullets = [
    ...new Set(positionsIn(files).flatMap((position) => (ours.has(position.bullet) ? [] : fingerprintOf(position)))),
  ].sort();
  return new Map([...located].map(([rule, position]) => [rule.id, position]));
}
