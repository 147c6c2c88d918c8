import { relative } from 'node:path';
import type { FileChange } from '../agent-files/apply.js';
import { splitLines, usualEnding } from '../agent-files/lines.js';
import { readHouseStyle } from '../checkout/house-style.js';
import { toStoredRulebook } from '../rulebook/provenance.js';
import type { Rulebook } from '../rulebook/rule.js';
import { layOutJson } from '../text/json-layout.js';
import { normalizePath } from '../workspace/paths.js';
import { readBytes } from '../workspace/read.js';
import type { Workspace } from '../workspace/workspace.js';

/** The change that stores a rulebook, in the repository's own line endings and layout. */
export function provenanceChange(workspace: Workspace, rulebook: Rulebook): FileChange {
  const before = readBytes(workspace.provenanceFile)?.toString('utf8');
  const text = layOutJson(toStoredRulebook(rulebook), readHouseStyle(workspace.root));
  const path = normalizePath(relative(workspace.root, workspace.provenanceFile));
  return { path, before, after: text.replaceAll('\n', usualEnding(splitLines(before ?? ''))) };
}
