import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { AGENT_FILENAMES, AGENTS } from '../agent-files/agents.js';
import { resolvePath } from '../agent-files/resolve-path.js';
import { isCopy } from '../agent-files/unseen.js';
import { readRemote } from '../checkout/remotes.js';
import { defaultHost, fullName, parseRepo } from '../checkout/repo.js';
import type { Choices } from '../workspace/initialize.js';
import type { Context } from './context.js';

const FILENAMES = [...AGENT_FILENAMES, 'CURSOR.md'];

function existingAgentFile(root: string): string | undefined {
  const names = readdirSync(root);
  const name = FILENAMES.flatMap(
    (wanted) =>
      names.find((each) => each === wanted) ?? names.find((each) => each.toLowerCase() === wanted.toLowerCase()) ?? [],
  )[0];
  // A CLAUDE.md that only leads to AGENTS.md asks for the rules to go there.
  const real = name && resolvePath(root, name);
  return real && FILENAMES.includes(real) ? real : name;
}

/** The agents that this repository shows signs of, and that do not read `filename` by themselves. */
export function agentsInUse(root: string, filename: string): string[] {
  const read = (name: string): string | undefined =>
    statSync(join(root, name), { throwIfNoEntry: false })?.isFile()
      ? readFileSync(join(root, name), 'utf8')
      : undefined;
  return Object.entries(AGENTS)
    .filter(([, agent]) => !('ownFile' in agent && isCopy(read(agent.ownFile), read(filename))))
    .filter(([, { signs }]) => !signs.includes(filename) && signs.some((sign) => existsSync(join(root, sign))))
    .map(([agent]) => agent);
}

/** The settings that suit this repository as it is. No model is proposed: sending text away is the user's choice. */
export async function proposeChoices({ flags, env }: Context, root: string): Promise<Choices> {
  const host = defaultHost(env);
  const filename = flags.filename ?? existingAgentFile(root) ?? 'AGENTS.md';
  const repo = flags.repo ? parseRepo(flags.repo, '--repo', host) : await readRemote(root, 'upstream', host, env);
  const also = agentsInUse(root, filename);
  return { filename, also, repo: repo && fullName(repo), model: flags.model, embeddingModel: flags.embeddingModel };
}
