import { existsSync } from 'node:fs';
import { CommanderError } from 'commander';
import { errorCode, errorMessage, UserError } from '../errors.js';
import { EXIT, type Io } from './context.js';
import { createProgram, type Dispatch } from './program.js';
import { type Channel, formatJson, openChannel } from './terminal.js';

const DISK_REMEDIES: Record<string, string> = {
  ENOSPC: 'The disk is full. Free some space',
  EDQUOT: 'The disk quota is used up. Free some space',
  EFBIG: 'A file outgrew the size this system allows. Raise the limit',
  EACCES: 'Permission was denied. Check the owner and mode of that path',
  EPERM: 'Permission was denied. Check the owner and mode of that path',
  EBUSY: 'Another program has that file open. Close it',
  EROFS: 'The disk is read-only. Work in a writable copy',
  ENOTDIR: 'A file is in the place of a folder. Move it away',
  EEXIST: 'A file is in the place of a folder. Move it away',
  EISDIR: 'A folder is in the place of a file. Move it away',
};

function explain(error: unknown, debug: boolean): string {
  if (debug && error instanceof Error) return error.stack ?? error.message;
  if (error instanceof UserError) return error.message;
  const remedy = DISK_REMEDIES[errorCode(error) ?? ''];
  if (remedy) return `${errorMessage(error)}. ${remedy}, then run again; finished work is kept.`;
  return `${errorMessage(error)}. This is unexpected: try --fresh, and report it with the output of BRAINDUMP_DEBUG=1.`;
}

/** Follows the help that a bare `braindump` prints. */
async function suggestFirstStep(cwd: string, err: Channel): Promise<void> {
  const { findRepositoryRoot, repositoryWorkspace } = await import('../workspace/workspace.js');
  const root = findRepositoryRoot(cwd);
  if (root && existsSync(repositoryWorkspace(root).home)) return;
  err.line();
  err.line(
    root
      ? 'braindump is not set up in this repository. Run `braindump init` first, then `braindump run`.'
      : 'To see what braindump does, run `braindump demo`. To use it, run `braindump init` in a git repository.',
  );
}

/** Runs one command line, and resolves to its exit status. */
export async function runProgram(argv: string[], io: Io, cleanUps: (() => void)[] = []): Promise<number> {
  const { env, stdout, stderr } = io;
  const [out, err] = await Promise.all([openChannel(stdout, env), openChannel(stderr, env)]);
  let status: number = EXIT.done;
  // To a coding agent, a hook's status 2 means "do not stop". Our own failure must never say that.
  const failed = argv.includes('--hook') && !argv.includes('init') ? EXIT.done : EXIT.failed;
  const dispatch: Dispatch = async (load, command, args, flags) => {
    const { run } = await load();
    status = await run({
      ...io,
      ...{ command, args, flags, out, err },
      interactive: Boolean(stderr.isTTY && io.openStdin().isTTY) && !env.CI,
      printJson: (value) => stdout.write(`${formatJson(value)}\n`),
      warn: (message) => err.line(`${err.paint.yellow('warning:')} ${message}`),
      onExit: (cleanUp) => cleanUps.push(cleanUp),
    });
  };
  const withHint = (text: string): string =>
    /Give |Did you mean/.test(text) ? text : `${text.replace(/\.$/, '')}. See \`braindump --help\`.`;
  try {
    await createProgram(dispatch, io, (text) => err.line(withHint(text))).parseAsync(argv, { from: 'user' });
    return status;
  } catch (error) {
    if (argv.length === 0) await suggestFirstStep(io.cwd, err);
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : failed;
    err.line(`${err.paint.red('error:')} ${explain(error, Boolean(env.BRAINDUMP_DEBUG))}`);
    return failed;
  } finally {
    for (const cleanUp of cleanUps.splice(0)) cleanUp();
  }
}

export async function main(): Promise<void> {
  const { env, stdout, stderr } = process;
  // A reader such as `head` may leave early; the work goes on.
  for (const stream of [stdout, stderr]) stream.on('error', () => {});
  const cleanUps: (() => void)[] = [];
  process.once('exit', () => {
    for (const cleanUp of cleanUps) cleanUp();
  });
  function onInterrupt(say: () => void): void {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => [say(), process.exit(EXIT.interrupted)]);
  }
  const io = { env, cwd: process.cwd(), openStdin: () => process.stdin, stdout, stderr, onInterrupt };
  process.exitCode = await runProgram(process.argv.slice(2), io, cleanUps);
}
