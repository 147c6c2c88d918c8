import { join } from 'node:path';
import type { FileChange } from '../../agent-files/apply.js';
import { readInOwnEncoding } from '../../agent-files/encoding.js';
import { splitLines, usualEnding } from '../../agent-files/lines.js';
import { mergeLists } from '../../agent-files/merge-fences.js';
import { type Override, parseOverrides } from '../../rulebook/overrides.js';
import { type Merge, OVERRIDES } from './sides.js';

/** Keeps both sides' lines, and points the other side's at the new ids of the rules that they meant. */
export async function mergeOverrides({
  root,
  sides,
  renumbered,
  versionsOf,
  split,
}: Merge): Promise<{ change?: FileChange; digests: Map<string, string> }> {
  const file = readInOwnEncoding(join(root, OVERRIDES));
  const digests = new Map<string, string>();
  if (!file) return { digests };
  const { text: before, encoding } = file;
  const versions = await versionsOf(OVERRIDES);
  const parts = split(before, versions);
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
