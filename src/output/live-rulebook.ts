import { readProvenance } from '../rulebook/provenance.js';
import type { Rulebook } from '../rulebook/rule.js';
import type { Workspace } from '../workspace/paths.js';
import { readAgentFile } from './agent-file.js';
import { FileProblem } from './fence.js';
import { readEdits } from './read-edits.js';
import { resolvePath } from './resolve-path.js';

/** The committed rulebook with people's edits since the last run, for commands that only read. Needs no stage data. */
export function readLiveRulebook(workspace: Workspace): Rulebook | undefined {
  const rulebook = readProvenance(workspace.provenanceFile);
  if (!rulebook) return undefined;
  const locations = new Map(rulebook.rules.flatMap(({ file, location }) => (file ? [[file, location] as const] : [])));
  const files = [...locations].flatMap(([path, location]) => {
    try {
      return [readAgentFile(workspace.root, resolvePath(workspace.root, path), location)];
    } catch (error) {
      // `check` reports a broken file; a reader is still served by the words last written there.
      if (error instanceof FileProblem) return [];
      throw error;
    }
  });
  readEdits(rulebook, files);
  return rulebook;
}
