import { rmSync } from 'node:fs';
import { relative } from 'node:path';
import { toGitHubTime } from '../history/time.js';
import { applyChanges, assertWritable, type FileChange } from '../output/apply.js';
import { splitLines, usualEnding } from '../output/lines.js';
import { planAgentFiles } from '../output/plan.js';
import { compareRulebooks, type RuleChanges } from '../rulebook/changes.js';
import { differsInSubstance, formatProvenance } from '../rulebook/provenance.js';
import { writtenRules } from '../rulebook/rule.js';
import { normalizePath } from '../workspace/paths.js';
import { count } from '../workspace/plain-text.js';
import { readBytes } from '../workspace/read.js';
import { fullName } from '../workspace/repo.js';
import { type CurrentRules, readCurrentRules } from './current-rules.js';
import { group, groupBasis } from './group.js';
import { recordIds } from './ids.js';
import { rereadingFlag } from './mark.js';
import type { Run, StageOutcome } from './run.js';
import { readStage, requireStage, saveStage } from './stage-data.js';

export interface Generation extends StageOutcome {
  rules: number;
  changes: RuleChanges;
  files: FileChange[];
  warnings: string[];
}

/** Our own write changes the rulebook, which must not make the stages that led to it look out of date. */
async function restamp(run: Run, before: CurrentRules): Promise<void> {
  const { workspace } = run;
  const after = await readCurrentRules(run);
  const synthesis = readStage(workspace, 'synthesize');
  if (synthesis?.rulebook === before.digest)
    saveStage(workspace, 'synthesize', { ...synthesis, rulebook: after.digest });
  const selection = requireStage(workspace, 'group');
  const { rulebook } = await groupBasis(run, after, selection.data);
  saveStage(workspace, 'group', { ...selection, rulebook, data: { ...selection.data, rulebook: after.rulebook } });
}

export async function generate(run: Run, current: CurrentRules): Promise<Generation> {
  const { workspace } = run;
  let selection = requireStage(workspace, 'group');
  if (selection.rulebook !== (await groupBasis(run, current, selection.data)).rulebook) {
    // People have decided something since the rules were grouped, and that comes first.
    await group(run, await readCurrentRules(run), selection.data);
    selection = requireStage(workspace, 'group');
  }

  const { stored, files, positions } = current;
  const plan = planAgentFiles({
    stored,
    files,
    positions,
    next: { ...selection.data.rulebook, repo: fullName(run.repo) },
  });
  const changes = [...plan.changes];
  if (differsInSubstance(stored, plan.rulebook)) {
    const before = readBytes(workspace.provenanceFile)?.toString('utf8');
    const generatedAt = toGitHubTime(run.now().getTime());
    const after = formatProvenance({ ...plan.rulebook, generatedAt }).replaceAll(
      '\n',
      usualEnding(splitLines(before ?? '')),
    );
    changes.push({ path: normalizePath(relative(workspace.root, workspace.provenanceFile)), before, after });
  }
  assertWritable(workspace.root, changes);

  const written = writtenRules(plan.rulebook);
  const summary = `${count(written.length, 'rule')} in ${count(new Set(written.map((rule) => rule.file)).size, 'file')}`;
  const isSkipped = changes.length === 0 && readStage(workspace, 'generate')?.inputs === selection.digest;
  if (!run.dryRun && !isSkipped) {
    applyChanges(workspace, changes);
    recordIds(workspace, plan.rulebook);
    if (changes.length > 0) await restamp(run, current);
    const { whole, unjudged, rereading } = requireStage(workspace, 'synthesize').data;
    if (rereading && whole && unjudged.length === 0) rmSync(rereadingFlag(workspace), { force: true });
    const inputs = requireStage(workspace, 'group').digest;
    saveStage(workspace, 'generate', {
      inputs,
      finishedAt: run.now().toISOString(),
      summary,
      complete: true,
      data: { personsBullets: plan.rulebook.personsBullets },
    });
  }
  return {
    summary,
    skipped: isSkipped,
    rules: written.length,
    changes: compareRulebooks(stored, plan.rulebook),
    files: changes,
    warnings: [...selection.data.warnings, ...plan.warnings],
  };
}
