import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { git } from '../../checkout/git.js';
import { viewState } from '../../pipeline/state.js';
import { writtenRules } from '../../rulebook/rule.js';
import { readPackaged } from '../../workspace/read.js';
import { repositoryWorkspace } from '../../workspace/workspace.js';
import { writeAtomic } from '../../workspace/write.js';
import type { Context } from '../context.js';
import { ruleJson } from '../rule-json.js';
import { run as lookup } from './lookup.js';
import { run as review } from './review.js';
import { run as runStages } from './stages.js';

const EXAMPLE = 'examples/shop';
const BREACH = { path: 'src/cart/expiry.ts', line: 'export const expiresAt = Date.now() + 3600_000;' };

export async function run(context: Context): Promise<number> {
  const { out } = context;
  const root = mkdtempSync(join(tmpdir(), 'braindump-demo-'));
  context.onExit(() => rmSync(root, { recursive: true, force: true }));
  const checkout: Record<string, string> = JSON.parse(readPackaged(`${EXAMPLE}/files.json`));
  for (const [path, text] of Object.entries(checkout)) writeAtomic(join(root, path), text);
  await git(root, ['init', '--quiet']);

  // The empty environment keeps the user's model, tokens and collectors out of it.
  const inDemo: Context = { ...context, cwd: root, env: {}, interactive: false, flags: {} };
  const muted = { ...out, line() {} };
  const show = context.flags.json ? muted : out;
  const heading = (command: string): void => show.line(`\n${out.paint.bold(`$ ${command}`)}`);
  show.line(
    'This history is invented, and so are its project and its people. The run is real, offline, and in a temporary folder.',
  );
  heading('braindump run');
  const input = fileURLToPath(new URL(`../../../${EXAMPLE}`, import.meta.url));
  const status = await runStages({ ...inDemo, command: 'run', out: show, flags: { yes: true, input } });

  const rules = writtenRules((await viewState(repositoryWorkspace(root), context.warn)).rulebook);
  const paths = [...new Set(rules.flatMap((rule) => rule.file ?? []))].sort();
  const files = Object.fromEntries(paths.map((path) => [path, readFileSync(join(root, path), 'utf8')]));
  // `review --staged` needs no commit, and so none of the user's git identity, hooks or signing key.
  writeAtomic(join(root, BREACH.path), `${BREACH.line}\n`);
  await git(root, ['add', '--force', BREACH.path]);
  const reviewing: Context = { ...inDemo, command: 'review', flags: { staged: true, json: context.flags.json } };
  if (context.flags.json) {
    await review({
      ...reviewing,
      printJson: (result) => context.printJson({ invented: true, rules: rules.map(ruleJson), files, review: result }),
    });
    return status;
  }
  for (const [path, text] of Object.entries(files)) {
    heading(`cat ${path}`);
    out.line(text.trimEnd());
  }
  const id = String(rules[0]?.id);
  heading(`braindump lookup ${id}`);
  await lookup({ ...inDemo, command: 'lookup', args: [id] });
  heading(`echo '${BREACH.line}' > ${BREACH.path} && git add ${BREACH.path}`);
  heading('braindump review --staged');
  await review(reviewing);
  return status;
}
