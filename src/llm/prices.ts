import type { Tokens } from './provider.js';
import type { ModelSpec } from './spec.js';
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
