import { type ClientOptions, type ModelClient, openClient } from '../../llm/client.js';
import type { LoadedPrompt } from '../../llm/prompts.js';
import { TOPICS } from '../../rulebook/topics.js';

export interface ModelOptions extends ClientOptions {
  embeddingModel?: string;
  repoName: string;
  verifies?: boolean;
  /** For the candidates that the engine keeps between runs. It may be lost, or be ahead of the rulebook or behind it. */
  memoryDir: string;
}

/** The model client with the prompts for mining. */
export interface Session extends ModelClient, ModelOptions {
  prompts: Record<'extract' | 'cluster' | 'merge', LoadedPrompt>;
}

export async function openSession(options: ModelOptions): Promise<Session> {
  const client = await openClient(options);
  const values = { repository: options.repoName, categories: Object.keys(TOPICS).join(', ') };
  const load = (name: string): LoadedPrompt => client.loadPrompt(name, values);
  // All at once, so that a context window too small for the last is refused before the first is paid for.
  return {
    ...options,
    ...client,
    prompts: { merge: load('merge'), cluster: load('cluster'), extract: load('extract') },
  };
}
