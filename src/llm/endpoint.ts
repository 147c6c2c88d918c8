import { type Environment, findExecutable, findVariable } from '../environment.js';
import { UserError } from '../errors.js';
import {
  type ApiSpec,
  type CliSpec,
  EXECUTABLES,
  GATEWAY_KEYS,
  parseEmbeddingModel,
  parseModel,
  VENDORS,
} from './spec.js';

export interface Endpoint {
  baseURL: string;
  key?: { name: string; value: string };
}

const BASES = {
  anthropic: { variables: ['ANTHROPIC_BASE_URL'], usual: 'https://api.anthropic.com', version: '/v1' },
  openai: { variables: ['OPENAI_BASE_URL'], usual: 'https://api.openai.com', version: '/v1' },
  google: {
    variables: ['GOOGLE_GEMINI_BASE_URL'],
    usual: 'https://generativelanguage.googleapis.com',
    version: '/v1beta',
  },
  ollama: { variables: ['OLLAMA_BASE_URL'], usual: 'http://localhost:11434', version: '/v1' },
  'openai-compatible': { variables: ['OPENAI_COMPATIBLE_BASE_URL'], usual: undefined, version: '/v1' },
};
const OPTIONAL_KEYS = { ollama: ['OLLAMA_API_KEY'], 'openai-compatible': ['OPENAI_COMPATIBLE_API_KEY'] };
const GATEWAY_BASES = ['PYDANTIC_AI_GATEWAY_BASE_URL', 'PAIG_BASE_URL'];

function missing(spec: ApiSpec, variables: readonly string[]): never {
  const model = `${spec.gateway ? 'gateway/' : ''}${spec.provider}:${spec.model}`;
  throw new UserError(`${model} needs ${variables[0]}. Set it in the environment or in .env.`);
}

function readUrl(env: Environment, variables: readonly string[]): string | undefined {
  const found = findVariable(env, variables);
  if (found && !(/^https?:\/\//i.test(found.value) && URL.canParse(found.value))) {
    throw new UserError(`${found.name} is not a URL. Give it as https://HOST/PATH.`);
  }
  return found?.value.replace(/\/+$/, '');
}

/** Where to send requests, and with which key. Both come from the environment alone. */
export function findEndpoint(spec: ApiSpec, env: Environment): Endpoint {
  const { provider } = spec;
  if (spec.gateway) {
    const key = findVariable(env, GATEWAY_KEYS) ?? missing(spec, GATEWAY_KEYS);
    const region = /^pylf_v\d+_([a-z]+)_/.exec(key.value)?.[1];
    const base =
      readUrl(env, GATEWAY_BASES) ??
      (region ? `https://gateway-${region}.pydantic.dev/proxy` : missing(spec, GATEWAY_BASES));
    return { baseURL: `${base}/${provider === 'anthropic' ? 'anthropic/v1' : provider}`, key };
  }
  const key =
    provider === 'ollama' || provider === 'openai-compatible'
      ? findVariable(env, OPTIONAL_KEYS[provider])
      : (findVariable(env, VENDORS[provider].keys) ?? missing(spec, VENDORS[provider].keys));
  const { variables, usual, version } = BASES[provider];
  const base = readUrl(env, variables) ?? usual ?? missing(spec, variables);
  // Anthropic's and Google's own clients take a base without the version; OpenAI's takes it with.
  const lacksVersion =
    provider === 'anthropic' || provider === 'google' ? !/\/v1\w*$/.test(base) : new URL(base).pathname === '/';
  return { baseURL: lacksVersion ? base + version : base, key };
}

export function locateCli({ provider }: CliSpec, env: Environment): string {
  const path = findExecutable(EXECUTABLES[provider], env);
  if (path) return path;
  throw new UserError(`${provider} needs \`${EXECUTABLES[provider]}\` on PATH. Install it, or choose another --model.`);
}

/** Throws a UserError that names the key, base URL or executable that a real run would miss. */
export function assertModelReady(model: string, embeddingModel: string | undefined, env: Environment): void {
  const spec = parseModel(model);
  if (spec.kind === 'api') findEndpoint(spec, env);
  if (spec.kind === 'cli') locateCli(spec, env);
  if (embeddingModel && spec.kind !== 'offline') findEndpoint(parseEmbeddingModel(embeddingModel), env);
}
