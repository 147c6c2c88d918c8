import { AsyncLocalStorage } from 'node:async_hooks';
import { randomBytes } from 'node:crypto';
import type { Environment } from '../environment.js';
import { errorMessage } from '../errors.js';
import { stripInvisible } from '../text/plain-text.js';
import { maskSecrets, secretsIn } from '../text/secrets.js';
import type { Attributes, Span, Tracer } from './observers.js';
import { assembleSpans, openTraceFile, type TraceEvent } from './store.js';

const LONGEST_TEXT = 400;
const TRACEPARENT = /^(?!ff)[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})([\da-f]{16})-([\da-f]{2})(?:-|$)/;

/** Only the first line is kept, since what follows an error's first line is often a quoted request or reply. */
function toTraceText(text: string, secrets: readonly string[]): string {
  const line = maskSecrets(stripInvisible(text.trimStart().split('\n', 1)[0] ?? ''), secrets);
  return line.length > LONGEST_TEXT ? `${line.slice(0, LONGEST_TEXT)}…` : line;
}

function now(): number {
  return Math.round((performance.timeOrigin + performance.now()) * 1000) / 1000;
}

/**
 * Records spans under `dataDir` as they start and end, so a killed run leaves its trace. Nothing is written before
 * the first span. `close` sends them to the OTLP collector, if the environment names one. Neither ever throws.
 */
export function startTrace(options: { dataDir: string; env: Environment }): Tracer & { close(): Promise<void> } {
  const { dataDir, env } = options;
  const [, trace = randomBytes(16).toString('hex'), caller, flags = '01'] =
    TRACEPARENT.exec(env.TRACEPARENT?.trim() ?? '') ?? [];
  const isSampled = Number.parseInt(flags, 16) % 2 === 1;
  const exports = isSampled && Boolean(env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT || env.OTEL_EXPORTER_OTLP_ENDPOINT);
  const currentSpan = new AsyncLocalStorage<string>();
  const secrets = secretsIn(env);
  const scrub = (text: string): string => toTraceText(text, secrets);
  const unsent: TraceEvent[] = [];
  let append: ((event: TraceEvent) => void) | undefined;

  function record(event: TraceEvent): void {
    if (exports) unsent.push(event);
    try {
      append ??= openTraceFile(dataDir);
      append(event);
    } catch {
      // A full or read-only disk costs the trace, not the run.
      append = () => {};
    }
  }

  function scrubAll(attributes: Attributes): Attributes {
    const entries = Object.entries(attributes).map(([key, value]) => {
      if (Array.isArray(value)) return [key, value.map((item) => scrub(String(item)))];
      return [key, typeof value === 'string' ? scrub(value) : value];
    });
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  return {
    async span(name, attributes, work) {
      const id = randomBytes(8).toString('hex');
      const parent = currentSpan.getStore() ?? caller;
      const learned: Attributes = {};
      let error: string | undefined;
      const span: Span = {
        set: (more) => Object.assign(learned, more),
        fail(cause) {
          error ??= scrub(errorMessage(cause)) || 'failed';
          learned['error.type'] ??= cause instanceof Error ? cause.constructor.name : '_OTHER';
        },
      };
      const started = { trace, span: id, parent, name: scrub(name), time: now(), attributes: scrubAll(attributes) };
      record({ event: 'start', ...started });
      try {
        return await currentSpan.run(id, () => work(span));
      } catch (cause) {
        span.fail(cause);
        throw cause;
      } finally {
        record({ event: 'end', span: id, time: now(), attributes: scrubAll(learned), error });
      }
    },

    async close() {
      const spans = assembleSpans(unsent.splice(0));
      if (spans.length === 0) return;
      try {
        const { exportSpans } = await import('./otlp.js');
        await exportSpans(spans, now(), env);
      } catch (error) {
        record({ event: 'export', error: scrub(errorMessage((error as Error).cause ?? error)) });
      }
    },
  };
}
