import { posix } from 'node:path';
import type { Rule, Rulebook } from '../rulebook/rule.js';
import { categoryOfHeading } from '../rulebook/topics.js';
import { annotate, moveByHand, putBack, recordPlace, rewordByHand, withhold } from '../rulebook/transitions.js';
import { isTopicFile } from '../workspace/paths.js';
import type { AgentFile } from './agent-file.js';
import type { AgentFiles } from './agent-files.js';
import { endOfItem } from './blocks.js';
import { fingerprintOf, locateRules, type Position, positionsIn } from './locate-rules.js';

type Positions = ReadonlyMap<number, Position>;

/** A heading in backticks limits its rules to that path. */
export function scopeOf(heading: string = ''): string | undefined {
  return /^`([^`]+?)\/?`$/.exec(heading)?.[1];
}

function followBullet(rule: Rule, { file, bullet }: Position): Rule {
  const blocks = file.section ?? [];
  const index = blocks.indexOf(bullet);
  const hasNotes = !rule.examples && endOfItem(blocks, index) > index + 1;
  const edited = annotate(putBack(rewordByHand(rule, bullet.words)), hasNotes);

  const changedFolder = rule.file !== undefined && posix.dirname(rule.file) !== posix.dirname(file.path);
  const isMoved = changedFolder || (rule.file !== undefined && rule.heading !== bullet.heading);
  const placement = { location: changedFolder ? file.location : rule.location, scope: scopeOf(bullet.heading) };
  return recordPlace(isMoved ? moveByHand(edited, placement) : edited, { file: file.path, heading: bullet.heading });
}

/** Marked bullets in a file that we never wrote are the Python braindump's, or ours from a lost provenance. */
function findAdoptions(
  { rules, layout }: Rulebook,
  files: readonly AgentFile[],
  located: Positions,
): Map<Rule, Position> {
  const ours = new Set(rules.map((rule) => rule.file));
  const ids = new Set(rules.map((rule) => rule.id));
  const claimed = new Set([...located.values()].map(({ bullet }) => bullet));
  const adoptions = new Map<Rule, Position>();
  for (const { file, bullet } of positionsIn(files.filter(({ path }) => !ours.has(path)))) {
    const { id, words: text, heading } = bullet;
    const isMadeUp = id === undefined || id < 0 || (layout !== undefined && bullet.markerLines.length === 0);
    if (isMadeUp || ids.has(id) || claimed.has(bullet) || !text) continue;
    ids.add(id);
    const place = { location: file.location, file: file.path, heading };
    const category = categoryOfHeading(heading);
    adoptions.set({ id, text, category, score: 1, evidence: [], origin: 'adopted', ...place }, { file, bullet });
  }
  return adoptions;
}

/** What more than half of the rules' bullets have in common, if anything. */
function findMajority<T>(rules: readonly Rule[], positions: Positions, read: (position: Position) => T): T | undefined {
  const found = rules.flatMap(({ id }) => positions.get(id) ?? []).map(read);
  return found.find((value) => 2 * found.filter((other) => other === value).length > rules.length);
}

/** A file was renamed if its fence is gone and most of its rules are in one other file. The rest were then deleted. */
function followRenamedFile(
  rule: Rule,
  rules: readonly Rule[],
  positions: Positions,
  fenced: ReadonlySet<string>,
): Rule {
  const { file: path } = rule;
  if (!path || rule.absence || fenced.has(path)) return rule;
  const held = rules.filter((other) => other.file === path && !other.absence);
  const renamed = findMajority(held, positions, ({ file }) => file);
  if (!renamed || isTopicFile(path) !== isTopicFile(renamed.path)) return rule;
  return recordPlace(rule, { file: renamed.path, location: isTopicFile(path) ? rule.location : renamed.location });
}

/** A heading was renamed if it is gone and most of its rules stand under one new heading. That moves no rule. */
function followRenamedHeading(rule: Rule, rules: readonly Rule[], positions: Positions): Rule {
  const position = positions.get(rule.id);
  const heading = position?.bullet.heading;
  // A new path as the heading is a decision about the rules' scope.
  if (!position || position.file.path !== rule.file || heading === rule.heading || scopeOf(heading)) return rule;
  const inFile = rules.filter((other) => other.file === rule.file && positions.has(other.id));
  const isRenamed =
    !position.file.section?.some((block) => block.kind === 'heading' && block.title === rule.heading) &&
    inFile.every((other) => other.heading !== heading) &&
    heading ===
      findMajority(
        inFile.filter((other) => other.heading === rule.heading),
        positions,
        ({ bullet }) => bullet.heading,
      );
  return isRenamed ? recordPlace(rule, { heading }) : rule;
}

/**
 * Compares the fences with what the provenance says was last written. Returns the rulebook with every difference taken
 * as a person's decision, and where each rule's bullet is, by id.
 */
export function readEdits(stored: Rulebook, agentFiles: AgentFiles): { rulebook: Rulebook; positions: Positions } {
  const files = agentFiles.all();
  const known = stored.rules.map((rule) => recordPlace(rule, { file: rule.file && agentFiles.realPathOf(rule.file) }));
  const positions = locateRules({ ...stored, rules: known }, files);
  const adoptions = findAdoptions({ ...stored, rules: known }, files, positions);
  for (const [{ id }, position] of adoptions) positions.set(id, position);

  const fenced = new Set(files.filter((file) => file.section).map((file) => file.path));
  const rules = [...known, ...adoptions.keys()]
    .sort((a, b) => a.id - b.id)
    .map((rule, _, all) => followRenamedFile(rule, all, positions, fenced))
    .map((rule, _, all) => followRenamedHeading(rule, all, positions))
    .map((rule) => {
      const position = positions.get(rule.id);
      if (position) return followBullet(rule, position);
      const isDeleted = !rule.absence && fenced.has(rule.file ?? '');
      return isDeleted ? withhold(rule, 'deleted', `its bullet was deleted from ${rule.file}`) : rule;
    });

  const ours = new Set([...positions.values()].map(({ bullet }) => bullet));
  const others = positionsIn(files).filter(({ bullet }) => !ours.has(bullet));
  const personsBullets = [...new Set(others.map(fingerprintOf))].sort();
  const nextId = Math.max(stored.nextId, (rules.at(-1)?.id ?? 0) + 1);
  return { rulebook: { ...stored, rules, nextId, personsBullets }, positions };
}
