import type { Tokens } from './provider.js';
import { type ModelSpec, parseModel, VENDORS } from './spec.js';
import type { Usage } from './usage.js';

/** The dollars that one call costs; null when the price is unknown. */
export type Price = (tokens: Tokens) => number | null;

export async function loadPrice(spec: ModelSpec): Promise<Price> {
  if (spec.kind !== 'api' && spec.kind !== 'cli') return () => null;
  const { provider, model } = spec;
  if (provider === 'ollama') return () => 0;
  // Codex runs on a subscription and reports no cost, and anyone's server may charge anything.
  if (!model || provider === 'codex' || provider === 'openai-compatible') return () => null;
  const { calcPrice } = await import('@pydantic/genai-prices');
  const providerId = provider === 'claude-code' ? 'anthropic' : provider;
  return ({ input, output, cacheRead = 0, cacheWrite = 0 }) => {
    const usage = {
      input_tokens: Math.max(input, cacheRead + cacheWrite),
      output_tokens: output,
      cache_read_tokens: cacheRead,
      cache_write_tokens: cacheWrite,
    };
    return calcPrice(usage, model, { providerId })?.total_price ?? null;
  };
}

/** Claude Code takes these short names, and with no name it chooses a model itself. */
const CLAUDE_FAMILIES = { haiku: 'claude-haiku-5-5', opus: 'claude-opus-5-5', fable: 'claude-fable-5-1' };

const isKnown = (price: Price): boolean => price({ input: 1, output: 1 }) !== null;

/** The model whose price stands in for one that Claude Code will only choose when it runs. */
async function findLikelyModel(spec: ModelSpec): Promise<string | undefined> {
  if (spec.kind !== 'cli' || spec.provider !== 'claude-code' || isKnown(await loadPrice(spec))) return undefined;
  const family = Object.entries(CLAUDE_FAMILIES).find(([name]) => spec.model?.includes(name));
  return family?.[1] ?? VENDORS.anthropic.proposal;
}

export async function loadLikelyPrice(spec: ModelSpec): Promise<Price> {
  const model = await findLikelyModel(spec);
  return loadPrice(model ? { kind: 'cli', provider: 'claude-code', model } : spec);
}

/** What an estimate's dollars rest on, or why it has none. Undefined for a plain list price. */
export async function explainPrice(name: string): Promise<string | undefined> {
  const spec = parseModel(name);
  if (spec.kind === 'offline') return undefined;
  if (spec.kind === 'agent') return 'Your agent answers on its own plan, so braindump cannot know the price.';
  if (spec.provider === 'codex') return 'Codex reports no cost: the calls count against your plan or your key.';
  if (spec.provider === 'openai-compatible') return 'braindump cannot know what your server charges.';
  if (spec.provider === 'claude-code') {
    const likely = await findLikelyModel(spec);
    const basis = likely ? ` of ${likely}; Claude Code may choose a model that costs more or less` : '';
    return `That is the API price${basis}. On a subscription, the calls count against its limits instead.`;
  }
  return isKnown(await loadPrice(spec))
    ? undefined
    : `${spec.model} is not on the price list that ships with braindump.`;
}

/** What so many calls of this size, in tokens, would use. */
export function priceCalls(calls: number, input: number, output: number, price: Price): Usage {
  const tokens = { input: Math.ceil(input), output: Math.ceil(output) };
  const dollars = price(tokens);
  return {
    calls,
    inputTokens: calls * tokens.input,
    outputTokens: calls * tokens.output,
    dollars: dollars === null ? null : calls * dollars,
  };
}
