import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { UserError } from '../../errors.js';
import { viewState } from '../../pipeline/state.js';
import { gatherReport } from '../../report/gather.js';
import { renderReport } from '../../report/page.js';
import { count } from '../../text/plain-text.js';
import { createRedactor } from '../../text/secrets.js';
import { type Context, EXIT } from '../context.js';
import { findWorkspace } from '../workspace.js';

export async function run(context: Context): Promise<number> {
  const { flags, cwd, env, out, err } = context;
  const { workspace } = await findWorkspace(context);
  const path = flags.output ? resolve(cwd, flags.output) : join(workspace.dataDir, 'report.html');
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UserError(`${path} is a folder. Give --output a file, such as report.html.`);
  }
  const report = await gatherReport(
    workspace,
    await viewState(workspace, context.warn, { needsCheckout: true }),
    createRedactor(env),
  );
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, renderReport(report));

  const { rules, nearMisses, hasStageData } = report;
  if (flags.json) {
    context.printJson({ path, rules: rules.length, near_misses: nearMisses.length, stage_data: hasStageData });
    return EXIT.done;
  }
  err.line(
    `${count(rules.length, 'rule')} and ${count(nearMisses.length, 'near miss', 'near misses')}. Open this in a browser:`,
  );
  out.line(path);
  if (!hasStageData)
    err.line("After `braindump run` here, the report also has the comments' words and all near misses.");
  return EXIT.done;
}
