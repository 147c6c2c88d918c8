import { type Environment, findExecutable, findVariable } from '../environment.js';
import { UserError } from '../errors.js';

/** Each vendor's key variables in order of precedence, and the model that `init` proposes. */
export const VENDORS = {
  anthropic: { keys: ['ANTHROPIC_API_KEY'], proposal: 'claude-sonnet-5-5' },
  openai: { keys: ['OPENAI_API_KEY'], proposal: 'gpt-6.1-sol' },
  google: {
    keys: ['GOOGLE_GENERATIVE_AI_API_KEY', 'GEMINI_API_KEY', 'GOOGLE_API_KEY'],
    proposal: 'gemini-flash-latest',
  },
} as const;
export const GATEWAY_KEYS = ['PYDANTIC_AI_GATEWAY_API_KEY', 'PAIG_API_KEY'];
export const EXECUTABLES = { 'claude-code': 'claude', codex: 'codex' } as const;

const GATEWAY_ROUTES = ['anthropic', 'openai'] as const;
const API_PROVIDERS = [...GATEWAY_ROUTES, 'google', 'ollama', 'openai-compatible'] as const;

export interface ApiSpec {
  kind: 'api';
  provider: (typeof API_PROVIDERS)[number];
  model: string;
  /** Reached through the Pydantic AI Gateway. */
  gateway: boolean;
}

export interface CliSpec {
  kind: 'cli';
  provider: keyof typeof EXECUTABLES;
  model?: string;
}

export type ModelSpec = { kind: 'offline' } | { kind: 'agent' } | ApiSpec | CliSpec;

const FORMS =
  'offline, agent, anthropic:NAME, openai:NAME, google:NAME, gateway/anthropic:NAME, gateway/openai:NAME, ' +
  'ollama:NAME, openai-compatible:NAME, claude-code[:NAME] or codex[:NAME]';

function readModel(name: string): ModelSpec | undefined {
  if (name === 'offline' || name === 'agent') return { kind: name };
  // The name may come from a committed file and end up on a command line, so it cannot look like a flag.
  const [, gateway, provider = '', model] = /^(gateway\/)?([a-z-]+)(?::(\w[\w.:/@+[\]-]*))?$/.exec(name) ?? [];
  if (!gateway && (provider === 'claude-code' || provider === 'codex')) return { kind: 'cli', provider, model };
  const api = (gateway ? GATEWAY_ROUTES : API_PROVIDERS).find((known) => known === provider);
  return api && model ? { kind: 'api', provider: api, model, gateway: Boolean(gateway) } : undefined;
}

export function isModelName(name: string): boolean {
  return readModel(name) !== undefined;
}

export function parseModel(name: string): ModelSpec {
  const spec = readModel(name);
  if (spec) return spec;
  throw new UserError(`${JSON.stringify(name)} is not a model. Use ${FORMS}.`);
}

export function parseEmbeddingModel(name: string): ApiSpec {
  const spec = parseModel(name);
  if (spec.kind === 'api' && spec.provider !== 'anthropic') return spec;
  throw new UserError(
    `${name} cannot embed text. Use openai:NAME, google:NAME, gateway/openai:NAME, ollama:NAME or ` +
      'openai-compatible:NAME as the embedding model, or set none.',
  );
}

/** The models that could be used here, each with what was found. Runs nothing and reveals no key. */
export function detectModels(env: Environment): { model: string; found: string }[] {
  const apis = [
    ...Object.entries(VENDORS).map(([vendor, { keys, proposal }]) => ({ model: `${vendor}:${proposal}`, keys })),
    { model: `gateway/anthropic:${VENDORS.anthropic.proposal}`, keys: GATEWAY_KEYS },
  ];
  return [
    ...apis.flatMap(({ model, keys }) => {
      const key = findVariable(env, keys);
      return key ? [{ model, found: `${key.name} is set` }] : [];
    }),
    ...Object.entries(EXECUTABLES)
      .filter(([, command]) => findExecutable(command, env))
      .map(([model, command]) => ({ model, found: `${command} is installed` })),
  ];
}
