import { checkProject, type Finding } from '../../pipeline/check.js';
import { count, stripInvisible } from '../../text/plain-text.js';
import { type Context, EXIT } from '../context.js';
import { openProject } from '../project.js';
import { findWorkspace } from '../workspace.js';

function annotation({ kind, file, line, problem, remedy }: Finding): string {
  const escaped = (text: string, special: RegExp): string =>
    stripInvisible(text).replace(special, encodeURIComponent).replaceAll('##[', '## [');
  return `::error file=${escaped(file, /[%\n:,]/g)},line=${line},title=braindump ${kind}::${escaped(`${problem}. ${remedy}`, /[%\n]/g)}\n`;
}

export async function run(context: Context): Promise<number> {
  const { out, flags, env } = context;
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
  // The runner reads both streams, and JSON must stay alone on its own.
  if (env.GITHUB_ACTIONS === 'true')
    (flags.json ? context.stderr : context.stdout).write(findings.map(annotation).join(''));
  return findings.length > 0 ? EXIT.findings : EXIT.done;
}
