import { setTimeout } from 'node:timers/promises';
import { APICallError } from 'ai';
import { describeWait } from '../text/plain-text.js';
import type { Progress } from '../trace/observers.js';

export interface Waiting {
  progress: Progress;
  /** Stands in for the clock in tests. */
  sleep?(milliseconds: number): Promise<unknown>;
}

const RETRIES = 4;
/** Enough for waits that double to outlast a limit per minute several times. */
const RATE_LIMIT_RETRIES = 8;
const LONGEST_GUESSED_WAIT_SECONDS = 60;
/** A provider that asks for more means a daily quota, which is better left to a later run. */
const LONGEST_WAIT_SECONDS = 15 * 60;
const SECONDS_IN: Record<string, number> = { ms: 0.001, s: 1, m: 60, h: 3600 };

function secondsInHeaders(headers: Record<string, string> = {}): number {
  const [milliseconds, after = ''] = [headers['retry-after-ms'], headers['retry-after']];
  if (milliseconds) return Number(milliseconds) / 1000;
  if (/^[\d.]+$/.test(after)) return Number(after);
  // A date is on the provider's clock, which ours may not match.
  return (Date.parse(after) - (Date.parse(headers.date ?? '') || Date.now())) / 1000;
}

/** Gemini has `"retryDelay": "59s"`; OpenAI and others write "try again in 1m12.5s" or "retry after 20 seconds". */
function secondsInBody(body: string = ''): number {
  const [, duration] =
    /(?:"retryDelay":\s*"|(?:try again|retry) (?:in|after) )((?:[\d.]+ ?(?:ms|[hms]))+)/i.exec(body) ?? [];
  if (!duration) return Number.NaN;
  return [...duration.toLowerCase().matchAll(/([\d.]+) ?(ms|[hms])/g)].reduce(
    (sum, [, amount, unit = '']) => sum + Number(amount) * (SECONDS_IN[unit] ?? 0),
    0,
  );
}

/** How long the provider asks us to wait, if it says. */
function secondsAsked(error: APICallError): number | undefined {
  const seconds = [secondsInHeaders(error.responseHeaders), secondsInBody(error.responseBody)].find(Number.isFinite);
  return seconds && Math.max(0, seconds);
}

/** A 429 for one request that alone exceeds the tokens allowed in a minute. */
function isTooLarge({ statusCode, message }: APICallError): boolean {
  return statusCode === 429 && /too large/i.test(message);
}

function isOutOfCredit({ responseBody = '' }: APICallError): boolean {
  return responseBody.includes('insufficient_quota');
}

/** What to do about a 429 that `withRetries` gave up on. Undefined when a smaller request may get through. */
export function adviseOnRateLimit(error: APICallError): string | undefined {
  if (isTooLarge(error)) return undefined;
  if (isOutOfCredit(error)) return "Check the account's credit.";
  const seconds = secondsAsked(error) ?? 0;
  if (seconds > LONGEST_WAIT_SECONDS) return `Run again in ${describeWait(seconds)}.`;
  // Anthropic and Google word a request that is too large like any other, so only the waiting in vain tells.
  if (/tokens?.{0,30}per.?min/i.test(error.responseBody ?? '')) return undefined;
  return "Check the account's quota, or lower --concurrency.";
}

/** Sends a request again after a passing failure. The SDK's own retries ignore a wait of a minute or more, and one in the body. */
export async function withRetries<T>(send: () => Promise<T>, { progress, sleep = setTimeout }: Waiting): Promise<T> {
  for (let retries = 0; ; retries++) {
    try {
      return await send();
    } catch (error) {
      if (!APICallError.isInstance(error) || !error.isRetryable || isTooLarge(error) || isOutOfCredit(error))
        throw error;
      const isRateLimit = error.statusCode === 429;
      const seconds = secondsAsked(error) ?? Math.min(2 ** (retries + 1), LONGEST_GUESSED_WAIT_SECONDS);
      if (retries >= (isRateLimit ? RATE_LIMIT_RETRIES : RETRIES) || seconds > LONGEST_WAIT_SECONDS) throw error;
      const cause = isRateLimit ? "The model's rate limit is reached" : 'The model is not available';
      if (seconds >= 10) progress.note(`${cause}. Waiting ${describeWait(seconds)}.`);
      await sleep(seconds * 1000);
    }
  }
}
