import { createReadStream, existsSync, statSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { UserError } from '../../errors.js';
import type { ChangeChoice } from '../../review/change.js';
import type { Workspace } from '../../workspace/workspace.js';
import { appendStepSummary, printAnnotations } from '../actions.js';
import { type Context, EXIT } from '../context.js';
import { formatUsage, usageJson } from '../format.js';
import { describeFindings, describeOutcome, describeRequests, linkOf, renderStepSummary } from '../review-output.js';
import { type ReviewResult, runReview } from '../run-review.js';
import { findWorkspace } from '../workspace.js';

function chooseChange(
  { flags: { base, staged, diff }, cwd, openStdin }: Context,
  { standalone }: Workspace,
): ChangeChoice {
  if (diff && (base || staged))
    throw new UserError('--diff is the whole change, so it takes no --base or --staged. Remove one of them.');
  if (!diff && standalone) throw new UserError('There is no checkout to find a change in. Pass --diff with a file.');
  if (!diff) return { base, staged };
  if (diff === '-') return { diff: openStdin() };
  const path = resolve(cwd, diff);
  if (!existsSync(path) || statSync(path).isDirectory())
    throw new UserError(`--diff: there is no file ${diff}. Give one that holds a diff, or - for stdin.`);
  return { diff: createReadStream(path) };
}

function printResult(context: Context, result: ReviewResult): void {
  const { out, cwd } = context;
  const { model, estimate, requests, usage } = result;
  if (estimate) out.line(`Estimate for ${model}: ${formatUsage(estimate)}. Nothing was sent.`);
  else if (requests.length > 0)
    out.line(
      describeRequests(
        requests.map((path) => relative(cwd, path)),
        'run this command again',
      ),
    );
  else out.line([...describeFindings(result, out.paint), describeOutcome(result)].join('\n\n'));
  if (usage.calls > 0) context.err.line(`Used ${formatUsage(usage)}.`);
}

export async function run(context: Context): Promise<number> {
  if (context.flags.hook) return (await import('../stop-hook.js')).answerStopHook(context);
  const { workspace } = await findWorkspace(context);
  context.onInterrupt(() => context.err.line('Interrupted. Answers so far are kept.'));
  const result = await runReview(context, workspace, chooseChange(context, workspace));
  const { findings, requests, failures, estimate } = result;
  for (const failure of failures) context.err.line(`${context.err.paint.red('error:')} ${failure}`);

  if (context.flags.json) {
    if (result.fallback) context.warn(result.fallback);
    context.printJson({
      model: result.model,
      findings: findings.map(({ rule, file, line, message }) => ({
        rule: rule.id,
        file,
        line,
        message,
        text: rule.text,
        url: linkOf(rule) ?? null,
      })),
      checked: result.checked.map(({ id }) => id),
      unchecked: result.unchecked.map(({ id }) => id),
      requests,
      failures,
      usage: usageJson(result.usage),
      estimate: estimate ? usageJson(estimate) : null,
    });
  } else printResult(context, result);
  printAnnotations(
    context,
    findings.map(({ rule, file, line, message }) => ({
      level: 'warning',
      file,
      line,
      title: `braindump rule ${rule.id}`,
      message: [message, rule.text, linkOf(rule)].filter(Boolean).join('\n'),
    })),
  );
  if (!estimate) appendStepSummary(context, renderStepSummary(result));
  return requests.length > 0
    ? EXIT.waiting
    : failures.length > 0
      ? EXIT.failed
      : findings.length > 0
        ? EXIT.findings
        : EXIT.done;
}
