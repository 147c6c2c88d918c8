import { join } from 'node:path';
import { parseAgentFile } from '../../agent-files/agent-file.js';
import type { FileChange } from '../../agent-files/apply.js';
import { type Bullet, markerFor } from '../../agent-files/blocks.js';
import { readInOwnEncoding } from '../../agent-files/encoding.js';
import { mergeFences, type Renumber } from '../../agent-files/merge-fences.js';
import { statOf } from '../../agent-files/resolve-path.js';
import { type Rule, writtenRules } from '../../rulebook/rule.js';
import { rehome } from '../../rulebook/transitions.js';
import { comparable, resemblance } from '../../rulebook/wording.js';
import { readBytes } from '../../workspace/read.js';
import type { Merge } from './sides.js';

export async function mergeAgentFile(
  path: string,
  { root, sides, renumbered, twins, rulebook, versionsOf, split }: Merge,
): Promise<FileChange | undefined> {
  const file = statOf(root, path)?.isFile() && readInOwnEncoding(join(root, path));
  if (!file) return undefined;
  const { text: before, encoding } = file;
  const versions = await versionsOf(path);
  const parts = split(before, versions);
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
  const chosen = (['kept', 'other'] as const).find((side) => hasConflict && parts[side] === before);
  const after = mergeFences(path, { base: hasConflict ? versions.base : undefined, ...parts }, idFor, chosen);
  return hasConflict || isRenumbered ? { path, before, after, encoding } : undefined;
}

/** A rule that one side added has lost its bullet if someone took the other side's file whole. Nobody deleted it. */
export async function restoreLostBullets(
  { root, sides, rulebook, versionsOf }: Merge,
  changes: readonly FileChange[],
): Promise<Rule[]> {
  const inBase = new Set(writtenRules(sides.base).map(({ id }) => id));
  const restored = rulebook.rules.map(async (rule) => {
    if (!rule.file || rule.absence || inBase.has(rule.id)) return rule;
    const holdsIt = (text: string = ''): boolean => comparable(text).includes(comparable(rule.text));
    const now =
      changes.find(({ path }) => path === rule.file)?.after ?? readBytes(join(root, rule.file))?.toString('utf8');
    if (holdsIt(now) || now?.includes(markerFor(rule.id))) return rule;
    const { kept, other } = await versionsOf(rule.file);
    return holdsIt(kept) || holdsIt(other) ? rehome(rule, rule) : rule;
  });
  return Promise.all(restored);
}
