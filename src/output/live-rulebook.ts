import { readProvenance } from '../rulebook/provenance.js';
import type { Rulebook } from '../rulebook/rule.js';
import type { Workspace } from '../workspace/paths.js';
import { AgentFiles } from './agent-files.js';
import { readEdits } from './read-edits.js';

/** `check` reports a broken file; here its rules just keep the words last written there. */
function withEdits(stored: Rulebook, root: string, listed: readonly string[]): Rulebook {
  const rulebook = structuredClone(stored);
  const files = new AgentFiles(root, { root: '.', filename: 'AGENTS.md', markers: true, ...stored.layout, also: [] });
  files.scan(rulebook, listed);
  readEdits(rulebook, files.all());
  return rulebook;
}

/** The committed rulebook with people's edits since the last run, for commands that only read. Needs no stage data. */
export async function readLiveRulebook({ provenanceFile, root, standalone }: Workspace): Promise<Rulebook | undefined> {
  const stored = readProvenance(provenanceFile);
  if (!stored) return undefined;
  const rulebook = withEdits(stored, root, []);
  const absent = ({ rules }: Rulebook): number => rules.filter((rule) => rule.absence).length;
  if (standalone || absent(rulebook) <= absent(stored)) return rulebook;
  // A missing bullet may have gone to a file that is not on record. Only then is git worth its start-up time.
  const { readCheckout } = await import('../workspace/tree.js');
  return withEdits(stored, root, (await readCheckout(root, [stored.layout?.filename ?? 'AGENTS.md'])).agentFiles);
}
