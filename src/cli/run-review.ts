import { UserError } from '../errors.js';
import type { ModelClient } from '../llm/client.js';
import type { ChangeChoice } from '../review/change.js';
import { type Review, review } from '../review/review.js';
import { noTracer } from '../trace/observers.js';
import type { Workspace } from '../workspace/workspace.js';
import type { Context } from './context.js';
import { clientSettings, type OpenProject, openProject } from './project.js';

export interface ReviewResult extends Review {
  model: string;
  /** Why the configured model was not used. */
  fallback?: string;
}

/** Why the model cannot answer here, if it cannot. */
async function findObstacle({ settings, env }: OpenProject): Promise<string | undefined> {
  const { assertModelReady } = await import('../llm/endpoint.js');
  try {
    assertModelReady(settings.model, undefined, env);
    return settings.model === 'agent' && env.GITHUB_ACTIONS ? 'No agent is here to answer.' : undefined;
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}

/** `review` with the configured model, for the command, the hook and the MCP tool. */
export async function runReview(context: Context, workspace: Workspace, choice: ChangeChoice): Promise<ReviewResult> {
  const { flags, warn } = context;
  const project = await openProject(context, workspace);
  const { env, settings } = project;
  const options = { workspace, choice, env, warn, verify: settings.verify, dryRun: flags.dryRun };
  if (settings.model === 'offline') return { ...(await review(options)), model: 'offline' };

  const obstacle = flags.dryRun ? undefined : await findObstacle(project);
  // A pull request from a fork gets no secrets, which is no reason to check nothing.
  if (obstacle && env.GITHUB_ACTIONS && !flags.model) {
    return { ...(await review(options)), model: 'offline', fallback: `Only the offline check ran. ${obstacle}` };
  }
  if (obstacle) throw new UserError(`${obstacle} --model offline checks a few rules without one.`);
  const [{ openClient }, { useProxyFromEnvironment }, { showProgress }] = await Promise.all([
    import('../llm/client.js'),
    import('./network.js'),
    import('./progress.js'),
  ]);
  await useProxyFromEnvironment(env);
  const progress = await showProgress(context);
  const openModel = (): Promise<ModelClient> =>
    openClient({ ...clientSettings(flags, project), progress, tracer: noTracer });
  return { ...(await review({ ...options, openModel }).finally(progress.pause)), model: settings.model };
}
