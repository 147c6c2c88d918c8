import { spawn } from 'node:child_process';
import { text } from 'node:stream/consumers';
import { UserError } from '../errors.js';

/** Git sets these for its hooks. Inherited, they would point a command in another folder at the hook's repository. */
const LOCATION_VARIABLES = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX)$/;

/** Runs git in a repository. Exit status 1 without a message, which is git's "nothing found", gives ''. */
export async function git(root: string, args: string[]): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !LOCATION_VARIABLES.test(name)));
  const child = spawn('git', args, { cwd: root, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const ended = new Promise((resolve, reject) => {
    child.on('close', resolve);
    child.on('error', () => reject(new UserError('git was not found. Install it, or put it on the PATH.')));
  });
  const [status, output, message] = await Promise.all([ended, text(child.stdout), text(child.stderr)]);
  if (status === 0 || (status === 1 && !message)) return output;
  throw new UserError(`git ${args[0]} failed in ${root}: ${message.trim()}`);
}
