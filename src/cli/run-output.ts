import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { FileChange } from '../agent-files/apply.js';
import { fullName } from '../checkout/repo.js';
import type { Usage } from '../llm/usage.js';
import type { Generation } from '../pipeline/generate.js';
import type { Round } from '../pipeline/rounds.js';
import type { Run } from '../pipeline/run.js';
import type { RunReport } from '../pipeline/runner.js';
import type { Rule } from '../rulebook/rule.js';
import { count } from '../text/plain-text.js';
import { appendStepSummary } from './actions.js';
import type { Context } from './context.js';
import { formatUsage, usageJson } from './format.js';
import { offlineNote } from './offline-note.js';
import { ruleJson } from './rule-json.js';

const RULES_LISTED = 20;

function actionOf({ before, after }: FileChange): 'created' | 'updated' | 'deleted' {
  return before === undefined ? 'created' : after === undefined ? 'deleted' : 'updated';
}

function shownFile({ cwd }: Context, { workspace }: Run, { path }: FileChange): string {
  return workspace.standalone ? relative(cwd, join(workspace.root, path)) : path;
}

function undoHint({ id, text }: Rule): string {
  return `Rule ${id} was deleted by hand and will stay deleted. To undo that, put this line back in the fence: - ${text} <!-- rule:${id} -->`;
}

function printChanges({ out, stdout }: Context, { changes, rules }: Generation): void {
  const { green, yellow, red, dim } = out.paint;
  const list = (sign: string, entries: Rule[], note: (rule: Rule) => string | undefined): void => {
    for (const rule of entries.slice(0, RULES_LISTED)) {
      out.line(`${sign} ${String(rule.id).padStart(3)}  ${rule.text}${note(rule) ? dim(` (${note(rule)})`) : ''}`);
    }
    if (entries.length > RULES_LISTED) out.line(dim(`       and ${entries.length - RULES_LISTED} more`));
  };
  if (stdout.isTTY) out.line();
  list(green('+'), changes.added, () => undefined);
  list(yellow('~'), changes.reworded, (rule) =>
    rule.override?.text === rule.text
      ? 'reworded by an override'
      : rule.edited
        ? 'reworded by hand'
        : (rule.finding ?? 'reworded'),
  );
  list(yellow('~'), changes.moved, (rule) => `moved to ${rule.file}, ${rule.heading ?? 'top'}`);
  list(red('-'), changes.removed, (rule) => rule.why);
  const extras = [
    changes.adopted.length > 0 && `, ${changes.adopted.length} adopted`,
    changes.supported.length > 0 && `, ${changes.supported.length} with new evidence`,
  ].filter(Boolean);
  const changed = changes.reworded.length + changes.moved.length;
  out.line(
    `${count(rules, 'rule')}: ${changes.added.length} added, ${changed} changed, ${changes.removed.length} removed${extras.join('')}.`,
  );
}

async function printFiles(context: Context, run: Run, { files }: Generation): Promise<void> {
  const { out } = context;
  if (files.length === 0) out.line('No file changed.');
  for (const change of files) {
    const name = shownFile(context, run, change);
    out.line(
      `${run.dryRun ? `Would have ${actionOf(change)}` : actionOf(change).replace(/^./, (initial) => initial.toUpperCase())} ${name}`,
    );
    if (!run.dryRun || change.path.endsWith('provenance.json')) continue;
    const { structuredPatch } = await import('diff');
    const lines = structuredPatch(name, name, change.before ?? '', change.after ?? '', '', '', {
      context: 1,
    }).hunks.flatMap((hunk) => hunk.lines);
    for (const line of lines)
      out.line(`  ${line.startsWith('+') ? out.paint.green(line) : line.startsWith('-') ? out.paint.red(line) : line}`);
  }
}

async function writeSummary(context: Context, report: RunReport, usage: Usage, notes: string[]): Promise<void> {
  const stepSummary = context.command === 'run' ? context.env.GITHUB_STEP_SUMMARY : undefined;
  if (!context.flags.summary && !stepSummary) return;
  const { renderSummary } = await import('../report/summary.js');
  const cost = usage.calls > 0 ? formatUsage(usage) : '$0.00, no model calls';
  const text = renderSummary({
    changes: report.generation?.changes,
    written: report.generation?.written,
    rejected: report.rejected,
    cost,
    notes,
  });
  if (context.flags.summary) {
    // Not by rename: the path may be a pipe or a device such as /dev/stdout.
    const path = resolve(context.cwd, context.flags.summary);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  if (stepSummary) appendStepSummary(context, text);
}

/** Shows how a run ended: as text or JSON, and in the summary files. `warnings` have been shown already. */
export async function reportRun(
  context: Context,
  run: Run,
  report: RunReport,
  usage: Usage,
  warnings: string[],
  round: Round | undefined,
): Promise<void> {
  const { out, err } = context;
  const { generation, requests, failures, notes, estimate } = report;
  const explanation = run.settings.model === 'offline' ? offlineNote(context, run, report) : report.explanation;
  const changes = generation?.changes;
  const hints = changes?.removed.filter((rule) => rule.absence === 'deleted').map(undoHint) ?? [];
  const total = round?.total ?? usage;
  const waiting =
    round &&
    requests.length > 0 &&
    `Round ${round.number} (${round.tasks.join(', ')}): ${count(requests.length, 'request waits', 'requests wait')} for an answer, about ${count(round.tokensLeft, 'token')} to read.`;
  const priceNote = estimate && (await (await import('../llm/prices.js')).explainPrice(run.settings.model));
  for (const failure of failures) err.line(`${err.paint.red('error:')} ${failure}`);

  if (context.flags.json) {
    context.printJson({
      repo: fullName(run.repo),
      model: run.settings.model,
      dry_run: run.dryRun,
      stages: report.stages,
      rules: generation?.rules ?? null,
      added: changes?.added.map(ruleJson) ?? [],
      changed: [...(changes?.reworded ?? []), ...(changes?.moved ?? [])].map(ruleJson),
      removed: changes?.removed.map(ruleJson) ?? [],
      files:
        generation?.files.map((change) => ({ path: shownFile(context, run, change), action: actionOf(change) })) ?? [],
      usage: usageJson(usage),
      total_usage: usageJson(total),
      round: round
        ? { number: round.number, tasks: round.tasks, requests_left: requests.length, tokens_left: round.tokensLeft }
        : null,
      estimate: estimate ? usageJson(estimate) : null,
      estimate_note: priceNote ?? null,
      requests,
      failures,
      warnings: [...warnings, ...hints],
      notes,
      explanation: explanation ?? null,
    });
  } else {
    if (generation) printChanges(context, generation);
    if (generation) await printFiles(context, run, generation);
    else if (!estimate && requests.length === 0) out.line(report.stages.at(-1)?.summary);
    for (const note of [...notes, ...hints, explanation ?? ''].filter(Boolean)) out.line(note);
    const inRounds = round ? ` in ${count(round.number, 'round')}:` : '';
    if (total.calls > 0) out.line(`${waiting ? 'So far:' : `Used${inRounds}`} ${formatUsage(total)}.`);
    if (estimate) out.line(`Estimate for ${run.settings.model}: ${formatUsage(estimate)}. Nothing was sent.`);
    if (priceNote) out.line(priceNote);
    if (waiting) {
      out.line(
        `${waiting} Each says where to put it. Answer them, then run this command again; more rounds may follow.`,
      );
      for (const path of requests) out.line(`  ${relative(context.cwd, path)}`);
    }
  }
  await writeSummary(context, report, total, [
    ...failures,
    ...(waiting ? [waiting] : []),
    ...warnings,
    ...notes,
    ...hints.map((hint) => hint.replace(/ in the fence.*/, ', as the diff shows it.')),
  ]);
}
