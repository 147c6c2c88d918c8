import {
  APICallError,
  type EmbeddingModel,
  embedMany,
  generateText,
  jsonSchema,
  type LanguageModel,
  type LanguageModelUsage,
  NoObjectGeneratedError,
  Output,
} from 'ai';
import { type Dispatcher, getGlobalDispatcher } from 'undici';
import type { Environment } from '../environment.js';
import { errorMessage } from '../errors.js';
import type { Attributes, Span } from '../trace/observers.js';
import { type Endpoint, findEndpoint } from './endpoint.js';
import {
  blamesRequest,
  CALL_TIMEOUT_MS,
  NO_REPLY,
  type Prompt,
  type Provider,
  type Reply,
  TIMED_OUT,
} from './provider.js';
import { adviseOnRateLimit, type Waiting, withRetries } from './retry.js';
import type { ApiSpec } from './spec.js';

const FLAWS: Record<string, string> = { length: 'the answer was cut off', 'content-filter': 'the model refused' };

// The SDK's first warning would go to stdout, where results go.
globalThis.AI_SDK_LOG_WARNINGS = false;

/** A fetch that records retries, and waits longer for a slow model than Node's five minutes. */
function createFetch(span: Span): typeof fetch {
  const dispatch: Dispatcher['dispatch'] = (options, handler) =>
    getGlobalDispatcher().dispatch({ ...options, headersTimeout: 0, bodyTimeout: 0 }, handler);
  let retries = 0;
  return (url, init) => {
    span.set({ 'braindump.retries': retries++ });
    return fetch(url, { ...init, dispatcher: { dispatch } as unknown as RequestInit['dispatcher'] });
  };
}

async function connect(
  { provider, gateway }: ApiSpec,
  { baseURL, key }: Endpoint,
  span: Span,
): Promise<{ languageModel(id: string): LanguageModel; embeddingModel(id: string): EmbeddingModel }> {
  const settings = { baseURL, apiKey: key?.value, fetch: createFetch(span) };
  if (provider === 'anthropic') {
    const { createAnthropic } = await import('@ai-sdk/anthropic');
    return createAnthropic(gateway ? { ...settings, apiKey: undefined, authToken: key?.value } : settings);
  }
  if (provider === 'google') return (await import('@ai-sdk/google')).createGoogleGenerativeAI(settings);
  if (provider === 'openai') {
    const openai = (await import('@ai-sdk/openai')).createOpenAI(settings);
    // Chat Completions is what proxies speak too, and it stores nothing by default.
    return { languageModel: openai.chat, embeddingModel: openai.embeddingModel };
  }
  const { createOpenAICompatible } = await import('@ai-sdk/openai-compatible');
  return createOpenAICompatible({ ...settings, name: provider, supportsStructuredOutputs: true });
}

function describeCalls(operation: string, spec: ApiSpec, endpoint: Endpoint): Attributes {
  return {
    'gen_ai.operation.name': operation,
    'gen_ai.provider.name': spec.provider === 'google' ? 'gcp.gemini' : spec.provider,
    'gen_ai.request.model': spec.model,
    'server.address': new URL(endpoint.baseURL).hostname,
  };
}

function toReply(text: string, usage: LanguageModelUsage | undefined, finishReason: string | undefined): Reply {
  const tokens = {
    input: usage?.inputTokens ?? 0,
    output: usage?.outputTokens ?? 0,
    cacheRead: usage?.inputTokenDetails.cacheReadTokens,
    cacheWrite: usage?.inputTokenDetails.cacheWriteTokens,
  };
  return { text, tokens, flaw: FLAWS[finishReason ?? ''], limit: finishReason === 'length' ? 'length' : undefined };
}

function explain(error: unknown, endpoint: Endpoint): Reply {
  const message = errorMessage(error);
  if (error instanceof Error && error.name === 'TimeoutError') return { ...NO_REPLY, flaw: TIMED_OUT };
  const { host } = new URL(endpoint.baseURL);
  const status = APICallError.isInstance(error) ? error.statusCode : undefined;
  if (!status)
    return { ...NO_REPLY, fault: `${host} did not answer (${message}). Check the network and the base URL.` };
  const answered = `${host} answered ${status} (${message})`;
  if (APICallError.isInstance(error) && status === 429) {
    const advice = adviseOnRateLimit(error);
    return advice ? { ...NO_REPLY, fault: `${answered}. ${advice}` } : { ...NO_REPLY, flaw: answered, limit: 'rate' };
  }
  if (status < 300 || status === 413 || (status === 400 && blamesRequest(message)))
    return { ...NO_REPLY, flaw: answered };
  let remedy = 'Check the model name, the base URL and the account.';
  if (status === 401 || status === 403) remedy = `Check ${endpoint.key?.name ?? 'whether the server needs a key'}.`;
  if (status >= 500) remedy = 'Try again later.';
  return { ...NO_REPLY, fault: `${answered}. ${remedy}` };
}

/** Older versions of Ollama know no way to turn thinking off through this API, and say so with a 400. */
function refusesThinkingOff(error: unknown): boolean {
  return APICallError.isInstance(error) && error.statusCode === 400 && /think|reasoning/i.test(error.message);
}

export function createApiProvider(spec: ApiSpec, env: Environment, waiting: Waiting): Provider {
  const endpoint = findEndpoint(spec, env);
  // Ollama's models think unless told not to, and can spend all of a small window on it.
  let turnsThinkingOff = spec.provider === 'ollama';

  async function generate(model: LanguageModel, prompt: Prompt): ReturnType<typeof generateText> {
    const providerOptions = turnsThinkingOff ? { ollama: { reasoningEffort: 'none' } } : undefined;
    try {
      return await generateText({
        model,
        system: prompt.instructions,
        prompt: prompt.material,
        output: Output.object({ schema: jsonSchema(prompt.jsonSchema) }),
        maxOutputTokens: prompt.maxOutputTokens,
        providerOptions,
        maxRetries: 0,
        abortSignal: AbortSignal.timeout(CALL_TIMEOUT_MS),
      });
    } catch (error) {
      if (!providerOptions || !refusesThinkingOff(error)) throw error;
      turnsThinkingOff = false;
      return generate(model, prompt);
    }
  }

  return {
    attributes: describeCalls('chat', spec, endpoint),
    async complete(prompt, span) {
      try {
        const model = (await connect(spec, endpoint, span)).languageModel(spec.model);
        const result = await withRetries(() => generate(model, prompt), waiting);
        span.set({
          'gen_ai.response.id': result.response.id,
          'gen_ai.response.model': result.response.modelId,
          'gen_ai.response.finish_reasons': [result.finishReason],
        });
        return toReply(result.text, result.usage, result.finishReason);
      } catch (error) {
        // JSON in a code fence ends up here, and is still worth reading.
        if (NoObjectGeneratedError.isInstance(error)) return toReply(error.text ?? '', error.usage, error.finishReason);
        return explain(error, endpoint);
      }
    },
  };
}

export interface Embedder {
  attributes: Attributes;
  embed(texts: string[], span: Span): Promise<Reply & { vectors?: number[][] }>;
}

export function createEmbedder(spec: ApiSpec, env: Environment, waiting: Waiting): Embedder {
  const endpoint = findEndpoint(spec, env);
  return {
    attributes: describeCalls('embeddings', spec, endpoint),
    async embed(values, span) {
      try {
        const model = (await connect(spec, endpoint, span)).embeddingModel(spec.model);
        const { embeddings, usage } = await withRetries(
          () => embedMany({ model, values, maxRetries: 0, abortSignal: AbortSignal.timeout(CALL_TIMEOUT_MS) }),
          waiting,
        );
        return { text: '', tokens: { input: usage.tokens || 0, output: 0 }, vectors: embeddings };
      } catch (error) {
        return explain(error, endpoint);
      }
    },
  };
}
