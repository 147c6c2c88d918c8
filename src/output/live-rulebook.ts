import { readProvenance } from '../rulebook/provenance.js';
import { type Rulebook, writtenRules } from '../rulebook/rule.js';
import type { Workspace } from '../workspace/paths.js';
import { AgentFiles } from './agent-files.js';
import { readEdits } from './read-edits.js';

/** Returns whether a bullet is missing. `check` reports a broken file; here its rules keep the words last written there. */
function addEdits(rulebook: Rulebook, root: string, listed: readonly string[]): boolean {
  const written = writtenRules(rulebook);
  const files = new AgentFiles(root, { root: '.', filename: 'AGENTS.md', markers: true, ...rulebook.layout, also: [] });
  files.scan(rulebook, listed);
  readEdits(rulebook, files.all());
  return written.some((rule) => rule.absence);
}

/** The committed rulebook with people's edits since the last run, for commands that only read. Needs no stage data. */
export async function readLiveRulebook({ provenanceFile, root, standalone }: Workspace): Promise<Rulebook | undefined> {
  const rulebook = readProvenance(provenanceFile);
  if (!rulebook || !addEdits(rulebook, root, []) || standalone) return rulebook;
  // A missing bullet may have gone to a file that is not on record. Only then is git worth its start-up time.
  const { readCheckout } = await import('../workspace/tree.js');
  const { agentFiles } = await readCheckout(root, [rulebook.layout?.filename ?? 'AGENTS.md']);
  const again = readProvenance(provenanceFile);
  if (again) addEdits(again, root, agentFiles);
  return again;
}
