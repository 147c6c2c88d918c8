import type { Usage } from '../llm/usage.js';
import { count } from '../text/plain-text.js';

function formatDollars(dollars: number | null): string {
  if (dollars === null) return 'price unknown';
  return `$${dollars.toFixed(dollars > 0 && dollars < 0.1 ? 4 : 2)}`;
}

export function formatUsage({ calls, inputTokens, outputTokens, dollars }: Usage): string {
  return `${count(calls, 'call')}, ${count(inputTokens, 'token')} in and ${count(outputTokens, 'token')} out, ${formatDollars(dollars)}`;
}

export function usageJson({ calls, inputTokens, outputTokens, dollars }: Usage): Record<string, number | null> {
  return { calls, input_tokens: inputTokens, output_tokens: outputTokens, dollars };
}

export function formatAge(time: string, now: number = Date.now()): string {
  const minutes = Math.floor((now - Date.parse(time)) / 60_000);
  if (minutes < 1) return 'just now';
  if (minutes < 60) return `${count(minutes, 'minute')} ago`;
  return minutes < 48 * 60
    ? `${count(Math.floor(minutes / 60), 'hour')} ago`
    : `${count(Math.floor(minutes / 1440), 'day')} ago`;
}
