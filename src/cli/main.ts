import { CommanderError } from 'commander';
import { errorCode, errorMessage, UserError } from '../workspace/errors.js';
import { EXIT } from './context.js';
import { createProgram, type Dispatch } from './program.js';
import { formatJson, openChannel } from './terminal.js';

const DISK_REMEDIES: Record<string, string> = {
  ENOSPC: 'The disk is full. Free some space',
  EDQUOT: 'The disk quota is used up. Free some space',
  EFBIG: 'A file outgrew the size this system allows. Raise the limit',
  EACCES: 'Permission was denied. Check the owner and mode of that path',
  EPERM: 'Permission was denied. Check the owner and mode of that path',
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

export async function main(): Promise<void> {
  const { env, stdout, stderr } = process;
  const [out, err] = await Promise.all([openChannel(stdout, env), openChannel(stderr, env)]);
  // A reader such as `head` may leave early; the work goes on.
  for (const stream of [stdout, stderr]) stream.on('error', () => {});

  const dispatch: Dispatch = async (load, command, args, flags) => {
    const { run } = await load();
    const interactive = Boolean(stderr.isTTY && process.stdin.isTTY) && !env.CI;
    const printJson = (value: unknown): void => void stdout.write(`${formatJson(value)}\n`);
    process.exitCode = await run({ command, args, flags, env, cwd: process.cwd(), interactive, out, err, printJson });
  };
  const withHint = (text: string): string =>
    /Give |Did you mean/.test(text) ? text : `${text}. See \`braindump --help\`.`;
  try {
    await createProgram(dispatch, (text) => err.line(withHint(text))).parseAsync();
  } catch (error) {
    if (!(error instanceof CommanderError))
      err.line(`${err.paint.red('error:')} ${explain(error, Boolean(env.BRAINDUMP_DEBUG))}`);
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.done : EXIT.failed;
  }
}
