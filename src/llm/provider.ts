import type { Attributes, Span } from '../trace/observers.js';

export interface Prompt {
  instructions: string;
  /** Untrusted text, already redacted. */
  material: string;
  jsonSchema: Record<string, unknown>;
  maxOutputTokens: number;
}

export interface Tokens {
  /** Includes the cached ones. */
  input: number;
  output: number;
  cacheRead?: number;
  cacheWrite?: number;
}

/** What a call used. It is paid for whether or not its answer is any good. */
interface Charge {
  tokens: Tokens;
  /** Where the provider itself reports it. */
  dollars?: number;
}

export interface Reply extends Charge {
  text: string;
  /** Why there is no answer, where a smaller request might get one: refused, cut off, too long. */
  flaw?: string;
  /** The limit behind the flaw, where the user can change it: the answer's length, or the tokens allowed a minute. */
  limit?: 'length' | 'rate';
  /** Why no request will get one: a bad key, an unknown model, an unreachable server. */
  fault?: string;
}

export interface Provider {
  /** Span attributes that every call shares. */
  attributes: Attributes;
  complete(prompt: Prompt, span: Span): Promise<Reply>;
}

export const NO_REPLY: Reply = { text: '', tokens: { input: 0, output: 0 } };
const CALL_TIMEOUT_MINUTES = 20;
export const CALL_TIMEOUT_MS = CALL_TIMEOUT_MINUTES * 60_000;
export const TIMED_OUT = `no answer within ${CALL_TIMEOUT_MINUTES} minutes`;

/** Whether an error message blames the text that was sent, rather than the account or the service. */
export function blamesRequest(message: string): boolean {
  return /context.{0,12}(?:length|window|size)|too (?:long|large)|token count|content.{0,20}(?:filter|policy)|usage polic|flagged/i.test(
    message,
  );
}
