import { join } from 'node:path';
import { parseAgentFile } from '../agent-files/agent-file.js';
import {
  applyChanges,
  assertWritable,
  type FileChange,
  finishInterruptedWrite,
  hasInterruptedWrite,
} from '../agent-files/apply.js';
import { type Bullet, markerFor } from '../agent-files/blocks.js';
import { decodeFile, encodingOf } from '../agent-files/encoding.js';
import { splitLines, usualEnding } from '../agent-files/lines.js';
import { mergeFences, mergeLists, type Renumber } from '../agent-files/merge-fences.js';
import { statOf } from '../agent-files/resolve-path.js';
import { findMerge, readVersion, splitConflicts } from '../checkout/merge-sides.js';
import { UserError } from '../errors.js';
import { identityOf } from '../rulebook/match.js';
import { type MergedRulebook, mergeRulebooks, type Sides } from '../rulebook/merge-branches.js';
import { type Override, parseOverrides } from '../rulebook/overrides.js';
import { parseProvenance } from '../rulebook/provenance.js';
import { type Rule, type Rulebook, writtenRules } from '../rulebook/rule.js';
import { followOverrideLine, rehome } from '../rulebook/transitions.js';
import { comparable, resemblance } from '../rulebook/wording.js';
import { lockWorkspace } from '../workspace/lock.js';
import { readBytes } from '../workspace/read.js';
import { HOME_FOLDER } from '../workspace/workspace.js';
import { provenanceChange } from './provenance-file.js';
import type { Project } from './run.js';

// The provenance is our file, so a git conflict in it is ours to resolve, along with the ids that point into it.

const PROVENANCE = `${HOME_FOLDER}/provenance.json`;
const OVERRIDES = `${HOME_FOLDER}/rule_overrides.jsonl`;

type Versions = (path: string) => Promise<Sides<string | undefined>>;

interface Merge extends MergedRulebook {
  root: string;
  sides: Sides<Rulebook>;
  /** A file as each side committed it, as far as git knows. */
  versionsOf: Versions;
  /** A file in the working tree, with each side of its conflicts. */
  split(text: string): { kept: string; other: string };
}

function tryParse(text: string | undefined): Rulebook | undefined {
  try {
    return text === undefined ? undefined : parseProvenance(text.replace(/^\uFEFF/, ''), PROVENANCE);
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

function filesOf(...rulebooks: Rulebook[]): string[] {
  const paths = rulebooks.flatMap(({ rules, companions }) => [
    ...rules.flatMap(({ file }) => file ?? []),
    ...companions,
  ]);
  return [...new Set(paths)].sort();
}

/** Undefined unless a merge left conflict markers in our files, or a provenance that lacks one side's work. */
async function findSides(root: string, current: string): Promise<Omit<Merge, keyof MergedRulebook> | undefined> {
  const conflict = splitConflicts(current);
  const commits = await findMerge(root, PROVENANCE);
  if (!conflict && !commits) return undefined;
  const read = async (path: string): Promise<(string | undefined)[]> =>
    Promise.all([commits?.base, commits?.ours, commits?.theirs].map((commit) => readVersion(root, commit, path)));
  const [atBase, ...committed] = (await read(PROVENANCE)).map(tryParse);
  const [ours, theirs] = committed.every(Boolean) ? committed : [conflict?.ours, conflict?.theirs].map(tryParse);
  if (!ours || !theirs) return undefined;
  const isSame = (a: Rulebook | undefined, b: Rulebook): boolean =>
    a !== undefined && JSON.stringify(a) === JSON.stringify(b);
  const taken = conflict ? undefined : tryParse(current);
  const isOneSide = isSame(taken, ours) || isSame(taken, theirs);
  // Git, or a person, can join the lines of both sides and so leave one id with two meanings.
  const hasCollision = (): boolean =>
    atBase !== undefined &&
    mergeRulebooks({ base: atBase, kept: ours, other: theirs }, new Set()).rulebook.nextId > (taken?.nextId ?? 0);
  const isUnmerged = !isSame(atBase, ours) && !isSame(atBase, theirs) && (isOneSide || hasCollision());
  const hasMarkers = (path: string): boolean =>
    Boolean(statOf(root, path)?.isFile() && splitConflicts(String(readBytes(join(root, path)))));
  if (!conflict && !isUnmerged && ![OVERRIDES, ...filesOf(ours, theirs)].some(hasMarkers)) return undefined;

  const keepsTheirs = isOneSide ? isSame(taken, theirs) : commits?.isTheirsPublished;

  const order = <T>(own: T, others: T): { kept: T; other: T } =>
    keepsTheirs ? { kept: others, other: own } : { kept: own, other: others };
  // Without git's help, the rules that both sides have in the same words are the base.
  const shared = ours.rules.filter(({ id, text }) =>
    theirs.rules.some((rule) => rule.id === id && identityOf(rule).wordings.includes(text)),
  );
  return {
    root,
    sides: { base: atBase ?? { ...ours, rules: shared }, ...order(ours, theirs) },
    async versionsOf(path) {
      const [base, own, others] = await read(path);
      return { base, ...order(own, others) };
    },
    split(text) {
      const { ours = text, theirs = text } = splitConflicts(text) ?? {};
      return order(ours, theirs);
    },
  };
}

/** Keeps both sides' lines, and points the other side's at the new ids of the rules that they meant. */
async function mergeOverrides({
  root,
  sides,
  renumbered,
  versionsOf,
  split,
}: Merge): Promise<{ change?: FileChange; digests: Map<string, string> }> {
  const bytes = readBytes(join(root, OVERRIDES));
  const digests = new Map<string, string>();
  if (!bytes) return { digests };
  const encoding = encodingOf(bytes);
  const before = decodeFile(bytes, encoding);
  const versions = await versionsOf(OVERRIDES);
  const parts = split(before);
  const lines = mergeLists(
    { base: splitLines(versions.base ?? ''), kept: splitLines(parts.kept), other: splitLines(parts.other) },
    (line) => line.trim(),
  );
  const text =
    parts.kept === parts.other
      ? before
      : lines.map((line) => (/[\r\n]$/.test(line) ? line : line + usualEnding(lines))).join('');

  const means = (side: 'kept' | 'other', { id, drop, digest }: Override): boolean => {
    const rule = sides[side].rules.find((each) => each.id === id);
    const isApplied = drop ? rule?.absence === 'dropped' : rule?.override?.line === digest;
    return isApplied || parseOverrides(versions[side] ?? '', OVERRIDES).some((line) => line.digest === digest);
  };
  let after = text;
  const copies: string[] = [];
  for (const override of parseOverrides(text, OVERRIDES).toReversed()) {
    const [id, [start, end] = [0, 0]] = [renumbered.get(override.id ?? -1), override.idSpan];
    if (id === undefined || !means('other', override)) continue;
    const renamed = after.slice(0, start) + id + after.slice(end);
    digests.set(
      override.digest,
      parseOverrides(renamed, OVERRIDES).find(({ idSpan }) => idSpan?.[0] === start)?.digest ?? '',
    );
    // Both sides wrote the same line, each about its own rule.
    if (means('kept', override)) copies.push(splitLines(renamed)[override.line - 1]?.trim() ?? '');
    else after = renamed;
  }
  for (const line of new Set(copies))
    after += (/[\r\n]$/.test(after) ? '' : usualEnding(lines)) + line + usualEnding(lines);
  return { change: after === before ? undefined : { path: OVERRIDES, before, after, encoding }, digests };
}

async function mergeAgentFile(
  path: string,
  { root, sides, renumbered, twins, rulebook, versionsOf, split }: Merge,
): Promise<FileChange | undefined> {
  const bytes = statOf(root, path)?.isFile() ? readBytes(join(root, path)) : undefined;
  if (!bytes) return undefined;
  const encoding = encodingOf(bytes);
  const before = decodeFile(bytes, encoding);
  const [parts, versions] = [split(before), await versionsOf(path)];
  // We write a companion whole, so either side will do until the rules are written.
  if (rulebook.companions.includes(path) && path.includes('/braindump'))
    return { path, before, after: parts.kept, encoding };

  const likeness = (side: 'kept' | 'other', { id, words }: Bullet): number => {
    const rule = sides[side].rules.find((each) => each.id === id);
    return (
      Number(comparable(versions[side] ?? '').includes(`${comparable(words)} ${markerFor(id ?? 0)}`)) +
      resemblance(rule?.text ?? '', words)
    );
  };
  let isRenumbered = false;
  const idFor: Renumber = (bullet) => {
    const { id = -1, words } = bullet;
    if (!(renumbered.has(id) || twins.has(id)) || likeness('other', bullet) < likeness('kept', bullet))
      return bullet.id;
    const next = renumbered.get(id) ?? id;
    const isUnedited = comparable(words) === comparable(sides.other.rules.find((rule) => rule.id === id)?.text ?? '');
    const isSpare =
      twins.has(id) &&
      isUnedited &&
      comparable(words) !== comparable(rulebook.rules.find((rule) => rule.id === next)?.text ?? '');
    isRenumbered ||= isSpare || next !== id;
    return isSpare ? null : next;
  };
  const hasConflict = parts.kept !== parts.other;
  if (!hasConflict && !parseAgentFile(path, '.', before).fence) return undefined;
  const after = mergeFences(path, { base: hasConflict ? versions.base : undefined, ...parts }, idFor);
  return hasConflict || isRenumbered ? { path, before, after, encoding } : undefined;
}

/** A rule that one side added has lost its bullet if someone took the other side's file whole. Nobody deleted it. */
async function restoreLostBullets(
  { root, sides, rulebook, versionsOf }: Merge,
  changes: readonly FileChange[],
): Promise<Rule[]> {
  const inBase = new Set(writtenRules(sides.base).map(({ id }) => id));
  const restored = rulebook.rules.map(async (rule) => {
    if (!rule.file || rule.absence || inBase.has(rule.id)) return rule;
    const holdsIt = (text: string = ''): boolean => comparable(text).includes(comparable(rule.text));
    const now =
      changes.find(({ path }) => path === rule.file)?.after ?? readBytes(join(root, rule.file))?.toString('utf8');
    const { kept, other } = await versionsOf(rule.file);
    const isLost = !holdsIt(now) && !now?.includes(markerFor(rule.id)) && (holdsIt(kept) || holdsIt(other));
    return isLost ? rehome(rule, rule) : rule;
  });
  return Promise.all(restored);
}

/** Merges two branches' provenance, fences and overrides after git could not. Writes all of them or none. */
export async function resolveMerge({ workspace }: Project, say: (message: string) => void): Promise<void> {
  const { root, standalone, provenanceFile } = workspace;
  const current = standalone ? undefined : readBytes(provenanceFile)?.toString('utf8');
  const found = current && (await findSides(root, current));
  if (!found) return;
  const unlock = await lockWorkspace(workspace.dataDir);
  try {
    if (hasInterruptedWrite(workspace)) {
      finishInterruptedWrite(workspace);
      if (readBytes(provenanceFile)?.toString('utf8') !== current) return;
    }
    const paths = filesOf(found.sides.kept, found.sides.other);
    const typed = [OVERRIDES, ...paths].flatMap((path) => [
      ...(readBytes(join(root, path))
        ?.toString()
        .matchAll(/(?:rule: ?|"id"\s*:\s*"?)(\d{1,15})/g) ?? []),
    ]);
    const merge: Merge = { ...found, ...mergeRulebooks(found.sides, new Set(typed.map(([, id]) => Number(id)))) };
    const overrides = await mergeOverrides(merge);
    const changes = [
      overrides.change,
      ...(await Promise.all(paths.map((path) => mergeAgentFile(path, merge)))),
    ].flatMap((change) => change ?? []);
    const moved = new Set(merge.renumbered.values());
    const rules = (await restoreLostBullets(merge, changes)).map((rule) =>
      moved.has(rule.id) ? followOverrideLine(rule, overrides.digests) : rule,
    );
    const all = [...changes, provenanceChange(workspace, { ...merge.rulebook, rules })].filter(
      ({ before, after }) => before !== after,
    );
    if (all.length === 0) return;
    assertWritable(root, all);
    applyChanges(workspace, all);
    const ids = [...merge.renumbered].map(([from, to]) => ` One side's rule ${from} is now rule ${to}.`);
    say(
      `Merged the rules of two branches in ${all.map(({ path }) => path).join(', ')}.${ids.join('')} Look them over, then \`git add\` them.`,
    );
  } finally {
    unlock();
  }
}
