import { join } from 'node:path';
import { applyChanges, assertWritable, finishInterruptedWrite, hasInterruptedWrite } from '../../agent-files/apply.js';
import { mergeRulebooks } from '../../rulebook/merge-branches.js';
import { followOverrideLine } from '../../rulebook/transitions.js';
import { lockWorkspace } from '../../workspace/lock.js';
import { readBytes } from '../../workspace/read.js';
import { provenanceChange } from '../provenance-file.js';
import type { Project } from '../run.js';
import { mergeAgentFile, restoreLostBullets } from './agent-files.js';
import { mergeOverrides } from './overrides.js';
import { filesOf, findSides, type Merge, OVERRIDES } from './sides.js';

// The provenance is our file, so a git conflict in it is ours to resolve, along with the ids that point into it.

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
