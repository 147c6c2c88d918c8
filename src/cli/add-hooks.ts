import { isUtf8 } from 'node:buffer';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { STOP_HOOKS } from '../agent-files/agents.js';
import type { FileChange } from '../agent-files/apply.js';
import { FileProblem } from '../agent-files/fence.js';
import { withStopHook } from '../agent-files/hook-settings.js';
import { resolvePath } from '../agent-files/resolve-path.js';
import { readHouseStyle } from '../checkout/house-style.js';
import { type Environment, findExecutable } from '../environment.js';
import { UserError } from '../errors.js';
import { readBytes } from '../workspace/read.js';

/** The settings files to change so that the agents in use review their changes. Throws before anything is written. */
export function planStopHooks(root: string, env: Environment): (FileChange & { advice?: string })[] {
  const all = Object.entries(STOP_HOOKS);
  // An agent counts if the repository shows signs of it, or else if it is installed.
  const shown = all.filter(([, { signs }]) => signs.some((sign) => existsSync(join(root, sign))));
  const inUse = shown.length > 0 ? shown : all.filter(([program]) => findExecutable(program, env));
  if (inUse.length === 0) {
    throw new UserError(
      '--hook found neither Claude Code nor Codex in use. Create the folder .claude or .codex, and run it again.',
    );
  }
  const program = existsSync(join(root, 'node_modules/.bin/braindump')) ? 'npx --no braindump' : 'braindump';
  return inUse.flatMap(([, { file, advice }]) => {
    const path = resolvePath(root, file, false);
    const bytes = readBytes(join(root, path), path);
    if (bytes && !isUtf8(bytes)) throw new FileProblem(path, 1, 'the file is not UTF-8', 'Save it as UTF-8.');
    const before = bytes?.toString('utf8');
    // Where braindump is missing or too old to know the command, the agent must still be able to stop.
    const after = withStopHook(before, path, `${program} review --hook || exit 0`, readHouseStyle(root).indent);
    return after === before ? [] : { path, before, after, advice };
  });
}
