import { join } from 'node:path';
import { UserError } from '../errors.js';
import { readSource } from '../review/skipped.js';
import { decodeText } from '../text/decode.js';
import { digest } from '../text/digest.js';
import { isObject, isText, type Json } from '../text/json-shape.js';
import { clip, stripInvisible } from '../text/plain-text.js';
import { readCache } from '../workspace/read.js';
import type { Workspace } from '../workspace/workspace.js';
import { writeCache } from '../workspace/write.js';
import { type Context, EXIT } from './context.js';
import { describeFindings, describeRequests } from './review-output.js';
import { runReview } from './run-review.js';
import { findWorkspace } from './workspace.js';

/** Claude Code cuts a hook's output at 10,000 characters. */
const LONGEST_REASON = 8000;
const REMEMBERED = 2000;

async function readEvent({ openStdin }: Context): Promise<Json> {
  const stdin = openStdin();
  const text = stdin.isTTY ? '' : decodeText(Buffer.concat(await stdin.toArray()), 'standard input');
  try {
    const event: unknown = JSON.parse(text.trim() || '{}');
    return isObject(event) ? event : {};
  } catch {
    throw new UserError('--hook expects the JSON of a Stop event on standard input.');
  }
}

/** Of these things to say, those that this session has not heard. An agent stops after every turn, and once is enough. */
function takeUnheard<Item>(
  { dataDir }: Workspace,
  session: unknown,
  items: readonly Item[],
  identify: (item: Item) => unknown,
): Item[] {
  const file = join(dataDir, 'handed-back.json');
  const heard = readCache<string[]>(file) ?? [];
  const digests = items.map((item) => digest(session, identify(item)));
  // A second line like one that was reported is news.
  const keys = digests.map((own, at) => `${own}:${digests.slice(0, at).filter((each) => each === own).length}`);
  const unheard = keys.filter((key) => !heard.includes(key));
  if (unheard.length > 0) writeCache(file, [...heard, ...unheard].slice(-REMEMBERED));
  return items.filter((_, at) => unheard.includes(keys[at] as string));
}

/** Hands new findings back to an agent that is about to stop. `runProgram` keeps a failure here from blocking it. */
export async function answerStopHook(context: Context): Promise<number> {
  const event = await readEvent(context);
  // The agent is going on because of a hook already, or is one that braindump itself started.
  if (event.stop_hook_active || event.loop_count || context.env.BRAINDUMP_NESTED) return EXIT.done;
  const inAgentsFolder = { ...context, cwd: isText(event.cwd) ? String(event.cwd) : context.cwd, interactive: false };
  const { workspace } = await findWorkspace(inAgentsFolder);
  const result = await runReview(inAgentsFolder, workspace, { base: context.flags.base, staged: context.flags.staged });
  for (const failure of result.failures) context.warn(failure);

  const requests = takeUnheard(workspace, event.session_id, result.requests, (path) => path);
  const findings = takeUnheard(workspace, event.session_id, result.findings, ({ rule, file, line }) => [
    rule.text,
    file,
    readSource(workspace.root, file)?.[line - 1],
  ]);
  const command = context.flags.model ? `braindump review --model ${context.flags.model}` : 'braindump review';
  const parts = [
    ...(requests.length > 0
      ? [
          `Check your changes against this repository's rules. ${describeRequests(requests, `run \`${command}\` and mend what it finds`)}`,
        ]
      : []),
    ...(findings.length > 0
      ? [
          `These changes break the repository's rules. Mend each, or say why the rule does not apply. \`${command}\` lists them again.`,
        ]
      : []),
    ...describeFindings({ ...result, findings }),
  ];
  if (parts.length > 0)
    context.printJson({ decision: 'block', reason: clip(stripInvisible(parts.join('\n\n')), LONGEST_REASON) });
  return EXIT.done;
}
