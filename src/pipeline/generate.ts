import { rmSync } from 'node:fs';
import { applyChanges, assertWritable, type FileChange } from '../agent-files/apply.js';
import { type FileChanges, planAgentFiles } from '../agent-files/changes.js';
import { findUnseenFiles } from '../agent-files/unseen.js';
import { readHouseStyle } from '../checkout/house-style.js';
import { fullName } from '../checkout/repo.js';
import { toGitHubTime } from '../history/time.js';
import type { Limits } from '../plan/inputs.js';
import { compareRulebooks, type RuleChanges } from '../rulebook/changes.js';
import { isJumbled } from '../rulebook/listings.js';
import { differsInSubstance } from '../rulebook/provenance.js';
import { type Rule, type Rulebook, writtenRules } from '../rulebook/rule.js';
import { recordWriting } from '../rulebook/transitions.js';
import { count } from '../text/plain-text.js';
import { readText } from '../workspace/read.js';
import { shownPath } from '../workspace/workspace.js';
import { viewSelection } from './group.js';
import { writeLedger } from './ledger.js';
import { rereadingFlag } from './mark.js';
import type { Planning } from './planning.js';
import { provenanceChange } from './provenance-file.js';
import type { Project, Run, StageOutcome } from './run.js';
import type { State } from './state.js';
import { carrySynthesisOver } from './synthesize.js';
import { recordView } from './views.js';

export interface Generation extends StageOutcome {
  rules: number;
  written: Rule[];
  changes: RuleChanges;
  files: FileChange[];
  warnings: string[];
}

/** The plan as changes to the agent files and the provenance. Throws if one of them would be unsafe. */
function planFiles({ workspace }: Project, state: State, next: Rulebook, now: Date): FileChanges {
  const planned = planAgentFiles({ ...state, next, house: readHouseStyle(workspace.root) });
  const needsWriting =
    differsInSubstance(state.stored, planned.rulebook) || isJumbled(readText(workspace.provenanceFile) ?? '{}');
  if (!needsWriting) return planned;
  const generatedAt = toGitHubTime(now.getTime());
  // A rule from before the day was recorded had been written by the provenance's last change at the latest.
  const earlier = new Map(writtenRules(state.stored).map(({ id }) => [id, state.stored.generatedAt]));
  const rules = planned.rulebook.rules.map((rule) =>
    recordWriting(rule, (earlier.get(rule.id) ?? generatedAt).slice(0, 10)),
  );
  const rulebook = { ...planned.rulebook, rules, generatedAt };
  return { ...planned, rulebook, changes: [...planned.changes, provenanceChange(workspace, rulebook)] };
}

export async function generate(run: Run, planning: Planning, limits: Limits): Promise<Generation> {
  const { workspace } = run;
  const { state, mined } = planning;
  const plan = planning.plan(limits);
  const { changes, rulebook, warnings } = planFiles(
    run,
    state,
    { ...plan.rulebook, repo: fullName(run.repo) },
    run.now(),
  );
  assertWritable(workspace.root, changes);

  const written = writtenRules(rulebook);
  const summary = `${count(written.length, 'rule')} in ${count(new Set(written.map((rule) => rule.file)).size, 'file')}`;
  if (!run.dryRun) applyChanges(workspace, changes);
  writeLedger(workspace, rulebook);
  if (differsInSubstance(state.stored, rulebook)) carrySynthesisOver(workspace, state.rulebook, rulebook);
  if (mined.rereading && mined.whole && mined.unjudged.length === 0) rmSync(rereadingFlag(workspace), { force: true });
  const { skipped } = recordView(run, 'generate', { summary, outcome: viewSelection(planning, limits).outcome });

  const unseen = await findUnseenFiles(state.files, rulebook, state.checkout, changes);
  const overridesName = shownPath(workspace, workspace.overridesFile);
  const orphans = state.orphans.map(
    ({ line, id }) => `${overridesName}:${line}: there is no rule ${id}, so this line does nothing.`,
  );
  return {
    summary,
    skipped: skipped && changes.length === 0,
    rules: written.length,
    written,
    changes: compareRulebooks(state.stored, rulebook),
    files: changes,
    warnings: [...orphans, ...plan.warnings, ...warnings, ...unseen.map(({ message }) => message)],
  };
}
