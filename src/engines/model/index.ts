import { fillTemplate } from '../../llm/prompts.js';
import { NO_USAGE } from '../../llm/usage.js';
import { digest } from '../../text/digest.js';
import type { Engine } from '../engine.js';
import type { ModelOptions, Session } from './session.js';

/** The engine that asks a language model. Nothing heavy is loaded until it is used. */
export function createModelEngine(options: ModelOptions): Engine {
  let session: Session | undefined;
  async function open(): Promise<Session> {
    session ??= await (await import('./session.js')).openSession(options);
    return session;
  }

  return {
    name: options.model,
    isPaid: true,
    version: digest(options.model, options.guidance, fillTemplate('extract', { repository: '', categories: '' })),
    estimate: async (threads, lessons) => (await import('./estimate.js')).estimate(threads, lessons, await open()),
    extract: async (threads, store) => (await import('./extract.js')).extract(threads, store, await open()),
    synthesize: async (input) => (await import('./synthesize.js')).synthesize(input, await open()),
    verifier: options.verifies
      ? {
          estimate: async (input) => (await import('./verify/estimate.js')).estimateVerification(input, await open()),
          verify: async (input) => (await import('./verify/rounds.js')).verify(input, await open()),
        }
      : undefined,
    usage: () => session?.meter.usage() ?? NO_USAGE,
  };
}
