import { join } from 'node:path';
import type { Environment, Progress, Tracer } from '../../workspace/observers.js';
import { createRedactor } from '../../workspace/redact.js';
import { createMeter, type Meter } from './meter.js';
import { loadPrice, type Price } from './prices.js';
import { loadPrompts, type Prompts } from './prompts.js';
import { type ModelSpec, parseModel } from './spec.js';

export interface ModelOptions {
  model: string;
  embeddingModel?: string;
  dataDir: string;
  env: Environment;
  progress: Progress;
  tracer: Tracer;
  maxCost: number;
  concurrency?: number;
  /** In tokens. */
  contextWindow?: number;
  /** The repository's own addition to the prompts. */
  guidance?: string;
  repoName: string;
}

/** What the parts of the engine share during one run. */
export interface Session extends ModelOptions {
  spec: ModelSpec;
  answersDir: string;
  prompts: Prompts;
  price: Price;
  meter: Meter;
  redact(text: string): Promise<string>;
}

/** Ollama's default, which its OpenAI endpoint cannot raise. */
const OLLAMA_WINDOW = 4096;

export async function openSession(options: ModelOptions): Promise<Session> {
  const spec = parseModel(options.model);
  const redact = await createRedactor(options.env);
  const isOllama = spec.kind === 'api' && spec.provider === 'ollama';
  const contextWindow = options.contextWindow ?? (isOllama ? OLLAMA_WINDOW : undefined);
  return {
    ...options,
    spec,
    contextWindow,
    // A local server answers one request at a time, and the others would wait out their timeout.
    concurrency: options.concurrency ?? (isOllama ? 1 : undefined),
    answersDir: join(options.dataDir, 'answers'),
    prompts: loadPrompts(options.repoName, await redact(options.guidance ?? ''), contextWindow),
    price: await loadPrice(spec),
    meter: createMeter({ ...options, redact }),
    redact,
  };
}
