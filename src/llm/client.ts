import { join } from 'node:path';
import type { Environment } from '../environment.js';
import { createRedactor, type Redact } from '../text/secrets.js';
import type { Tracer } from '../trace/observers.js';
import { createMeter, type Meter } from './meter.js';
import { loadLikelyPrice, loadPrice, type Price } from './prices.js';
import { type LoadedPrompt, loadPrompt } from './prompts.js';
import type { Ask } from './question.js';
import type { Waiting } from './retry.js';
import { type ModelSpec, parseModel } from './spec.js';

export interface ClientOptions extends Waiting {
  model: string;
  dataDir: string;
  env: Environment;
  tracer: Tracer;
  maxCost: number;
  concurrency?: number;
  /** In tokens. */
  contextWindow?: number;
  /** The repository's own addition to every prompt. */
  guidance?: string;
}

/** What the questions of one run share. */
export interface Connection extends ClientOptions {
  spec: ModelSpec;
  answersDir: string;
  /** For estimates. With `claude-code` it may be that of a likely model. */
  price: Price;
  /** Of the very model that is called, for keeping to `max_cost`. */
  listedPrice: Price;
  meter: Meter;
  redact: Redact;
}

/** Asks any model a typed question: redacted, checked, cached, and within `max_cost`. */
export interface ModelClient extends Connection {
  /** `templates/prompts/NAME.md` with these values and the guidance filled in. */
  loadPrompt(name: string, values: Record<string, string>): LoadedPrompt;
  ask: Ask;
}

/** Ollama's default, which its OpenAI endpoint cannot raise. */
const OLLAMA_WINDOW = 4096;

async function chooseAsk(connection: Connection): Promise<Ask> {
  const { spec } = connection;
  return spec.kind === 'api' || spec.kind === 'cli'
    ? (await import('./ask-model.js')).askModel(spec, connection)
    : (await import('./ask-agent.js')).askAgent(connection);
}

export async function openClient(options: ClientOptions): Promise<ModelClient> {
  const spec = parseModel(options.model);
  const redact = createRedactor(options.env);
  const isOllama = spec.kind === 'api' && spec.provider === 'ollama';
  const contextWindow = options.contextWindow ?? (isOllama ? OLLAMA_WINDOW : undefined);
  const guidance = await redact(options.guidance ?? '');
  const connection: Connection = {
    ...options,
    spec,
    contextWindow,
    // A local server answers one request at a time, and the others would wait out their timeout.
    concurrency: options.concurrency ?? (isOllama ? 1 : undefined),
    answersDir: join(options.dataDir, 'answers'),
    price: await loadLikelyPrice(spec),
    listedPrice: await loadPrice(spec),
    meter: createMeter({ ...options, redact }),
    redact,
  };
  return {
    ...connection,
    loadPrompt: (name, values) => loadPrompt(name, values, guidance, contextWindow),
    ask: await chooseAsk(connection),
  };
}
