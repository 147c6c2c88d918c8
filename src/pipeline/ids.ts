import { join } from 'node:path';
import { findMatches, type Identity, identityOf } from '../rulebook/match.js';
import type { Rulebook } from '../rulebook/rule.js';
import type { Workspace } from '../workspace/paths.js';
import { readCache } from '../workspace/read.js';
import { writeCache } from '../workspace/write.js';

type Issued = Identity & { id: number };

const ledgerFile = (workspace: Workspace): string => join(workspace.dataDir, 'issued-ids.json');

/** Ids that were written once but never reached this provenance, as when their pull request is not merged. */
function readUnmerged(workspace: Workspace, rulebook: Rulebook): Issued[] {
  const present = new Set(rulebook.rules.map((rule) => rule.id));
  const ledger = readCache<Issued[]>(ledgerFile(workspace));
  return Array.isArray(ledger) ? ledger.filter(({ id }) => !present.has(id)) : [];
}

export function recordIds(workspace: Workspace, rulebook: Rulebook): void {
  const issued = rulebook.rules.map((rule) => ({ id: rule.id, ...identityOf(rule) }));
  writeCache(ledgerFile(workspace), [...readUnmerged(workspace, rulebook), ...issued]);
}

/** Gives a new rule the id it had before, or else one that nothing has had. `reserved` are numbers people have written. */
export function createIdSource(
  workspace: Workspace,
  rulebook: Rulebook,
  reserved: ReadonlySet<number>,
): (rule: Identity) => number {
  const unmerged = readUnmerged(workspace, rulebook);
  const taken = new Set([...reserved, ...unmerged.map(({ id }) => id)]);
  return (rule) => {
    const [match] = findMatches([rule], unmerged)[0] ?? [];
    let id = match && unmerged.splice(match.index, 1)[0]?.id;
    if (id === undefined) for (id = rulebook.nextId; taken.has(id); ) id++;
    rulebook.nextId = Math.max(rulebook.nextId, id + 1);
    return id;
  };
}
