import { estimateTokenCount } from 'tokenx';
import { stripInvisible } from '../text/plain-text.js';
import type { Attributes, Progress, Span, Tracer } from '../trace/observers.js';
import type { Price } from './prices.js';
import type { Reply } from './provider.js';
import { addUsage, NO_USAGE, type Usage } from './usage.js';

/** Tokenizers differ, and writing to a prompt cache costs extra. */
const INPUT_MARGIN = 1.6;
const LONGEST_MESSAGE = 600;

export interface Call<R extends Reply> {
  attributes: Attributes;
  price: Price;
  /** Whether the provider tells the cost afterwards, even where `price` cannot beforehand. */
  reportsCost?: boolean;
  sent: string;
  maxOutputTokens: number;
  send(span: Span): Promise<R>;
}

/** Every paid call of a run goes through one meter, which traces it, adds it up and keeps to `max_cost`. */
export interface Meter {
  /** Undefined when the run has stopped, before this call or because of it. */
  call<R extends Reply>(call: Call<R>): Promise<R | undefined>;
  add(usage: Usage): void;
  usage(): Usage;
  stop(reason: string): void;
  /** Why no more calls are made. */
  stopped(): string | undefined;
}

export function createMeter(options: {
  maxCost: number;
  tracer: Tracer;
  progress: Progress;
  redact(text: string): Promise<string>;
}): Meter {
  const { maxCost, tracer, progress, redact } = options;
  const inFlight = new Set<Promise<unknown>>();
  let total = NO_USAGE;
  let spent = 0;
  let reserved = 0;
  let dearest: number | undefined;
  let stopped: string | undefined;
  let warned = false;

  /** The most that the call can cost, as far as anyone knows. */
  function ceilingOf({ price, sent, maxOutputTokens, reportsCost }: Call<Reply>): number | null {
    const listed = price({ input: Math.ceil(estimateTokenCount(sent) * INPUT_MARGIN), output: maxOutputTokens });
    if (listed !== null || !reportsCost) return listed;
    // Until one call has reported its cost, assume the worst: reserve the whole budget, so that the call runs alone.
    return dearest === undefined ? maxCost : 2 * dearest;
  }

  async function tidy(message: string | undefined): Promise<string | undefined> {
    return message && (await redact(stripInvisible(message))).replace(/\s+/g, ' ').slice(0, LONGEST_MESSAGE);
  }

  async function sendAndCharge<R extends Reply>(call: Call<R>, span: Span): Promise<R> {
    const raw = await call.send(span);
    const reply = { ...raw, flaw: await tidy(raw.flaw), fault: await tidy(raw.fault) };
    const problem = reply.fault ?? reply.flaw;
    // Some servers report no usage, which does not make the call free.
    const tokens =
      reply.tokens.input > 0 || problem
        ? reply.tokens
        : { input: estimateTokenCount(call.sent), output: estimateTokenCount(reply.text) };
    const dollars = reply.dollars ?? (tokens.input > 0 ? call.price(tokens) : 0);
    if (reply.dollars) dearest = Math.max(dearest ?? 0, reply.dollars);
    spent += dollars ?? 0;
    total = addUsage(total, { calls: 1, inputTokens: tokens.input, outputTokens: tokens.output, dollars });
    span.set({
      'gen_ai.usage.input_tokens': tokens.input,
      'gen_ai.usage.output_tokens': tokens.output,
      'gen_ai.usage.cache_read.input_tokens': tokens.cacheRead,
      'gen_ai.usage.cache_creation.input_tokens': tokens.cacheWrite,
      'operation.cost': dollars ?? undefined,
    });
    if (problem) span.fail(new Error(problem));
    stopped ??= reply.fault;
    return reply;
  }

  async function call<R extends Reply>(call: Call<R>): Promise<R | undefined> {
    const fits = (ceiling: number | null): boolean =>
      ceiling === 0 && !call.reportsCost ? true : spent < maxCost && spent + reserved + (ceiling ?? 0) <= maxCost;
    // Calls in flight usually cost far less than their ceiling, so waiting for them makes room.
    while (!stopped && !fits(ceilingOf(call)) && inFlight.size > 0) await Promise.race(inFlight);
    const ceiling = ceilingOf(call);
    if (!fits(ceiling)) {
      stopped ??=
        `Stopped at $${spent.toFixed(2)}, because the next call could pass max_cost ($${maxCost}). ` +
        (spent > 0 ? 'Run again to go on, or raise --max-cost.' : 'Raise --max-cost.');
    }
    if (stopped) return undefined;
    const { attributes } = call;
    const subject = attributes['gen_ai.agent.name'] ?? attributes['gen_ai.request.model'];
    if (ceiling === null && !warned) {
      warned = true;
      progress.warn(`The price of ${subject} is unknown, so max_cost cannot limit its calls.`);
    }

    reserved += ceiling ?? 0;
    const sending = tracer.span(`${attributes['gen_ai.operation.name']} ${subject}`, attributes, (span) =>
      sendAndCharge(call, span),
    );
    const release = (): void => {
      inFlight.delete(settled);
      reserved = inFlight.size === 0 ? 0 : reserved - (ceiling ?? 0);
    };
    const settled: Promise<void> = sending.then(release, release);
    inFlight.add(settled);
    const reply = await sending;
    return reply.fault ? undefined : reply;
  }

  return {
    call,
    add(usage) {
      total = addUsage(total, usage);
    },
    usage: () => total,
    stop(reason) {
      stopped ??= reason;
    },
    stopped: () => stopped,
  };
}
