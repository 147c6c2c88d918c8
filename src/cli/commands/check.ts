import { checkProject } from '../../pipeline/check.js';
import { count } from '../../text/plain-text.js';
import { printAnnotations } from '../actions.js';
import { type Context, EXIT } from '../context.js';
import { openProject } from '../project.js';
import { findWorkspace } from '../workspace.js';

export async function run(context: Context): Promise<number> {
  const { out, flags } = context;
  const { workspace } = await findWorkspace(context);
  const { rules, findings } = await checkProject(await openProject(context, workspace));

  if (flags.json) context.printJson({ rules, findings });
  else {
    for (const { file, line, problem, remedy } of findings)
      out.line(`${out.paint.bold(`${file}:${line}`)}: ${problem}. ${remedy}`);
    out.line(
      `Checked ${count(rules, 'rule')}: ${findings.length > 0 ? count(findings.length, 'finding') : 'no findings'}.`,
    );
  }
  printAnnotations(
    context,
    findings.map(({ kind, file, line, problem, remedy }) => ({
      level: 'error',
      file,
      line,
      title: `braindump ${kind}`,
      message: `${problem}. ${remedy}`,
    })),
  );
  return findings.length > 0 ? EXIT.findings : EXIT.done;
}
