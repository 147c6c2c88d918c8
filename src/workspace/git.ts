import { errorMessage, UserError } from './errors.js';

/** Runs git in a repository. Exit status 1 without a message, which is git's "nothing found", gives ''. */
export async function git(root: string, args: string[]): Promise<string> {
  const { simpleGit } = await import('simple-git');
  try {
    // Waiting for the exit event instead adds 50 ms to every call.
    return await simpleGit({ baseDir: root, completion: { onClose: true, onExit: false } }).raw(args);
  } catch (error) {
    const message = errorMessage(error).trim();
    if (message.includes('ENOENT')) throw new UserError('git was not found. Install it, or put it on the PATH.');
    throw new UserError(`git ${args[0]} failed in ${root}: ${message}`);
  }
}
