import type { Environment } from '../../workspace/observers.js';
import { type Engine, NO_USAGE } from '../engine.js';
import { findEndpoint, locateCli } from './endpoint.js';
import type { Ask } from './question.js';
import type { ModelOptions, Session } from './session.js';
import { parseEmbeddingModel, parseModel } from './spec.js';

/** Throws a UserError that names the key, base URL or executable that a real run would miss. */
export function assertModelReady(model: string, embeddingModel: string | undefined, env: Environment): void {
  const spec = parseModel(model);
  if (spec.kind === 'api') findEndpoint(spec, env);
  if (spec.kind === 'cli') locateCli(spec, env);
  if (embeddingModel && spec.kind !== 'offline') findEndpoint(parseEmbeddingModel(embeddingModel), env);
}

/** The engine that asks a language model. Nothing heavy is loaded until it is used. */
export function createModelEngine(options: ModelOptions): Engine {
  let session: Session | undefined;
  let ask: Ask | undefined;

  async function open(): Promise<[Session, Ask]> {
    session ??= await (await import('./session.js')).openSession(options);
    const { spec } = session;
    ask ??=
      spec.kind === 'api' || spec.kind === 'cli'
        ? (await import('./ask-model.js')).askModel(spec, session)
        : (await import('./ask-agent.js')).askAgent(session);
    return [session, ask];
  }

  return {
    name: options.model,
    estimate: async (threads) => (await import('./estimate.js')).estimate(threads, (await open())[0]),
    extract: async (threads, store) => (await import('./extract.js')).extract(threads, store, ...(await open())),
    synthesize: async (input) => (await import('./synthesize.js')).synthesize(input, ...(await open())),
    usage: () => session?.meter.usage() ?? NO_USAGE,
  };
}
