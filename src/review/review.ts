import type { Environment } from '../environment.js';
import { UserError } from '../errors.js';
import { groupBy } from '../group-by.js';
import type { ModelClient } from '../llm/client.js';
import type { Shortfall } from '../llm/question.js';
import { NO_USAGE, type Usage } from '../llm/usage.js';
import { rulesInForce } from '../pipeline/rules-in-force.js';
import { viewState } from '../pipeline/state.js';
import { rulesForPaths } from '../rulebook/queries.js';
import type { RuleInForce } from '../rulebook/rule.js';
import { count } from '../text/plain-text.js';
import type { Workspace } from '../workspace/workspace.js';
import { type ChangeChoice, readChange } from './change.js';
import { addedLines, parseHunks } from './hunks.js';
import { reviewOffline } from './offline.js';
import { withoutSkippedFiles } from './skipped.js';
import type { Finding, ReviewTask } from './task.js';

const MOST_ADDED_LINES = 20_000;

export interface ReviewOptions {
  workspace: Workspace;
  choice: ChangeChoice;
  env: Environment;
  warn(message: string): void;
  /** Absent for the offline check. */
  openModel?(): Promise<ModelClient>;
  /** Whether the model may see code beyond the hunks. */
  verify: boolean;
  dryRun?: boolean;
}

export interface Review extends Shortfall {
  /** By file and line. */
  findings: Finding[];
  /** Together, the rules that apply to the change. */
  checked: RuleInForce[];
  unchecked: RuleInForce[];
  files: number;
  usage: Usage;
  estimate?: Usage;
}

async function findTasks({
  workspace,
  choice,
  env,
  warn,
}: ReviewOptions): Promise<{ tasks: ReviewTask[]; changed: string[]; files: number }> {
  const { diff, untracked } = await readChange(workspace.root, choice, env);
  const all = parseHunks(diff);
  const changed = [...new Set(all.map(({ path }) => path))];
  const state = await viewState(workspace, warn, { paths: changed });
  const hunks = await withoutSkippedFiles(all, workspace, state.files.output.filename);
  const added = hunks.reduce((sum, hunk) => sum + addedLines(hunk).length, 0);
  if (added > MOST_ADDED_LINES) {
    throw new UserError(
      `The change adds ${count(added, 'line')}, and the limit is ${count(MOST_ADDED_LINES, 'line')}. Review a part of it, with --staged or a nearer --base.`,
    );
  }
  const inForce = rulesInForce(state);
  const byPath = groupBy(hunks, ({ path }) => [path]);
  const tasks: ReviewTask[] = [];
  for (const [path, own] of byPath) {
    const rules = await rulesForPaths(inForce, [path], state.rulebook.layout?.root);
    if (rules.length > 0) tasks.push(...own.map((hunk) => ({ hunk, rules, isUntracked: untracked.has(path) })));
  }
  return { tasks, changed, files: byPath.size };
}

/** Holds a change against the rules. It changes no file outside the data folder. */
export async function review(options: ReviewOptions): Promise<Review> {
  const { tasks, changed, files } = await findTasks(options);
  const applicable = [...new Set(tasks.flatMap(({ rules }) => rules))];
  const client = await options.openModel?.();
  const nothing = {
    findings: [],
    checked: [],
    unchecked: applicable,
    failures: [],
    requests: [],
    files,
    usage: NO_USAGE,
  };
  const { root, standalone } = options.workspace;
  const byModel = client && { tasks, changed, client, root: options.verify && !standalone ? root : undefined };
  if (byModel && options.dryRun)
    return { ...nothing, estimate: await (await import('./by-model.js')).estimateReview(byModel) };

  const { findings, checked, ...shortfall } = byModel
    ? await (await import('./by-model.js')).reviewByModel(byModel)
    : reviewOffline(tasks, root);
  const distinct = new Map(findings.map((finding) => [[finding.rule.id, finding.file, finding.line].join(), finding]));
  return {
    ...shortfall,
    findings: [...distinct.values()].sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1)),
    checked: applicable.filter((rule) => checked.has(rule)),
    unchecked: applicable.filter((rule) => !checked.has(rule)),
    files,
    usage: client?.meter.usage() ?? NO_USAGE,
  };
}
