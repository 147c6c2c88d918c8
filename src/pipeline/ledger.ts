import { join } from 'node:path';
import { type UsedIds, unmergedOf } from '../rulebook/ids.js';
import { identityOf } from '../rulebook/match.js';
import type { Rulebook } from '../rulebook/rule.js';
import { readCache } from '../workspace/read.js';
import type { Workspace } from '../workspace/workspace.js';
import { writeCache } from '../workspace/write.js';

/** What runs in this clone have seen and the provenance may lack. Losing it harms nothing that is committed. */
interface Ledger {
  issued: UsedIds['issued'];
  /** The provenance lists people's bullets only as of its last change. */
  personsBullets: string[];
}

const fileOf = ({ dataDir }: Workspace, part: keyof Ledger): string =>
  join(dataDir, part === 'issued' ? 'issued-ids.json' : 'persons-bullets.json');

export function readLedger(workspace: Workspace): Ledger {
  const [issued, personsBullets] = [
    readCache(fileOf(workspace, 'issued')),
    readCache(fileOf(workspace, 'personsBullets')),
  ];
  return {
    issued: Array.isArray(issued) ? issued : [],
    personsBullets: Array.isArray(personsBullets) ? personsBullets : [],
  };
}

export function writeLedger(workspace: Workspace, rulebook: Rulebook): void {
  const { issued } = readLedger(workspace);
  const present = rulebook.rules.map((rule) => ({ id: rule.id, ...identityOf(rule) }));
  writeCache(fileOf(workspace, 'issued'), [...unmergedOf(issued, rulebook), ...present]);
  writeCache(fileOf(workspace, 'personsBullets'), rulebook.personsBullets);
}
