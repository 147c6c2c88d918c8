import { spawn } from 'node:child_process';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { Environment } from '../environment.js';
import { UserError } from '../errors.js';

/** Git sets these for its hooks. Inherited, they would point a command in another folder at the hook's repository. */
const LOCATION_VARIABLES = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX)$/;

/** A partial clone would otherwise fetch each missing file from the network, one at a time. */
const NO_FETCHING = { GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: 'none' };

export interface GitOptions {
  env?: Environment;
  /** Gets each line of the output, which is then not collected. For output of any size. */
  onLine?(line: string): void;
  timeoutMs?: number;
  input?: string;
}

async function readLines(stream: Readable, onLine: (line: string) => void): Promise<string> {
  let rest = '';
  for await (const chunk of stream.setEncoding('utf8')) {
    const lines = (chunk as string).split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    for (const line of lines) onLine(line);
  }
  return '';
}

/** Runs git in a repository. Exit status 1 without a message, which is git's "nothing found", gives ''. */
export async function git(
  root: string,
  args: string[],
  { env, onLine, timeoutMs, input }: GitOptions = {},
): Promise<string> {
  const inherited = Object.entries(process.env).filter(([name]) => !LOCATION_VARIABLES.test(name));
  const child = spawn('git', args, {
    cwd: root,
    env: { ...Object.fromEntries(inherited), ...NO_FETCHING, ...env },
    timeout: timeoutMs,
  });
  // Git may end without reading its input.
  child.stdin.on('error', () => {}).end(input);
  const ended = new Promise((resolve, reject) => {
    child.on('close', resolve);
    child.on('error', () => reject(new UserError('git was not found. Install it, or put it on the PATH.')));
  });
  const reading = onLine ? readLines(child.stdout, onLine) : text(child.stdout);
  const [status, output, message] = await Promise.all([ended, reading, text(child.stderr)]);
  if (status === 0 || (status === 1 && !message)) return output;
  throw new UserError(
    `git ${args.find((arg) => /^[a-z-]+$/.test(arg) && arg !== '-c')} failed in ${root}: ${message.trim()}`,
  );
}

/** For a question that a shallow or partial clone may be unable to answer. */
export function tryGit(root: string, args: string[], options?: GitOptions): Promise<string | undefined> {
  return git(root, args, options).catch((error: unknown) => {
    if (error instanceof UserError) return undefined;
    throw error;
  });
}
