import { relative } from 'node:path';
import { UserError } from '../../errors.js';
import { count } from '../../text/plain-text.js';
import { readLatestTrace } from '../../trace/store.js';
import { type Branch, summarizeTrace, type Totals } from '../../trace/summary.js';
import { type Context, EXIT } from '../context.js';
import { formatAge, formatUsage, usageJson } from '../format.js';
import { findWorkspace } from '../workspace.js';

function formatDuration(milliseconds: number): string {
  if (milliseconds < 1000) return `${milliseconds} ms`;
  return milliseconds < 120_000 ? `${(milliseconds / 1000).toFixed(1)} s` : `${(milliseconds / 60_000).toFixed(1)} min`;
}

function describeSpending({ usage, retries }: Totals): string[] {
  return [usage.calls > 0 && formatUsage(usage), retries > 0 && count(retries, 'retry', 'retries')].flatMap(
    (part) => part || [],
  );
}

function layOut(branches: Branch[], indent?: string): { label: string; branch: Branch }[] {
  return branches.flatMap((branch, index) => {
    const [corner, rail] =
      indent === undefined ? ['', ''] : index < branches.length - 1 ? ['├─ ', '│  '] : ['└─ ', '   '];
    const label = `${indent ?? ''}${corner}${branch.name}${branch.count > 1 ? ` ×${branch.count}` : ''}`;
    return [{ label, branch }, ...layOut(branch.children, (indent ?? '') + rail)];
  });
}

function printTree({ out }: Context, tree: Branch[]): void {
  const rows = layOut(tree);
  const width = Math.max(...rows.map(({ label }) => label.length));
  for (const { label, branch } of rows) {
    const howMany = (amount: number, state: string): string => (branch.count > 1 ? `${amount} ${state}` : state);
    const notes = [
      branch.failed > 0 && out.paint.red(howMany(branch.failed, 'failed')),
      branch.unfinished > 0 && out.paint.yellow(howMany(branch.unfinished, 'unfinished')),
      branch.note && out.paint.dim(branch.note),
      ...(branch.children.length === 0 ? describeSpending(branch.totals) : []),
    ];
    const duration = formatDuration(branch.milliseconds).padStart(8);
    out.line(`${label.padEnd(width)}  ${duration}  ${notes.filter(Boolean).join(', ')}`.trimEnd());
  }
}

export async function run(context: Context): Promise<number> {
  const { out } = context;
  const { workspace } = await findWorkspace(context);
  const trace = readLatestTrace(workspace.dataDir);
  if (!trace) throw new UserError('No run has left a trace here yet. Run `braindump run` first.');
  const { path, spans, exportError } = trace;
  const { tree, totals, firstFailure, stoppedIn } = summarizeTrace(spans);
  const startedAt = new Date(spans[0]?.start ?? 0).toISOString();

  if (context.flags.json) {
    context.printJson({
      path,
      started_at: startedAt,
      totals: { requests: totals.requests, retries: totals.retries, ...usageJson(totals.usage) },
      first_failure: firstFailure ?? null,
      stopped_in: stoppedIn ?? null,
      export_error: exportError ?? null,
      spans,
    });
    return EXIT.done;
  }
  out.line(`${out.paint.bold(`Started ${formatAge(startedAt)}`)}  ${out.paint.dim(relative(context.cwd, path))}\n`);
  printTree(context, tree);
  out.line(`\nGitHub: ${count(totals.requests, 'request')}`);
  out.line(`Model: ${totals.usage.calls > 0 ? formatUsage(totals.usage) : 'no calls'}`);
  if (totals.retries > 0) out.line(`Retries: ${totals.retries}`);
  if (firstFailure)
    out.line(`${out.paint.red('First failure')}, in ${firstFailure.path.join(' > ')}: ${firstFailure.message}`);
  if (stoppedIn)
    out.line(`${out.paint.yellow('Unfinished')}: the run was stopped, or is still busy, in ${stoppedIn.join(' > ')}`);
  if (exportError) out.line(`${out.paint.yellow('Not sent to the collector')}: ${exportError}`);
  return EXIT.done;
}
