import { UserError } from '../../errors.js';
import { isObject } from '../../text/json-shape.js';
import type { GitHubClient } from './client.js';

function nameOf(repository: unknown): string | undefined {
  const name = isObject(repository) ? repository.full_name : undefined;
  return typeof name === 'string' && /^[\w.-]+\/[\w.-]+$/.test(name) ? name : undefined;
}

/** What the user should know when a download suggests that `repo` is not the name they want. */
export async function findRepoNotice(
  client: GitHubClient,
  repo: string,
  isEmpty: boolean,
): Promise<string | undefined> {
  if (!isEmpty && !client.wasRedirected) return undefined;
  let details: unknown;
  try {
    details = (await client.get('')).body;
  } catch (error) {
    // The download itself is done, and a missing hint is no reason to fail it.
    if (!(error instanceof UserError)) throw error;
  }
  if (isEmpty && isObject(details) && details.fork) {
    const parent = nameOf(details.parent) ?? 'OWNER/NAME';
    return `${repo} is a fork, and no reviews were found in it. To read those of the original, set repo = "${parent}" in .braindump/config.toml.`;
  }
  const name = nameOf(details);
  if (name && name.toLowerCase() !== repo.toLowerCase()) {
    return `${repo} was renamed to ${name}. Update origin with \`git remote set-url\`, or set repo = "${name}" in .braindump/config.toml.`;
  }
  return isEmpty ? `No review comments were found in ${repo}. If \`since\` is set, try an earlier date.` : undefined;
}
