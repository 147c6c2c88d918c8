// OTLP/HTTP with JSON bodies is one POST; the official exporter would add 32 MB to every install.

import type { Environment } from '../environment.js';
import type { Attributes } from './observers.js';
import type { RecordedSpan } from './store.js';

// The specification's default is 10 s, which a dead collector would add to every run.
const DEFAULT_TIMEOUT_MS = 2000;
const SPANS_PER_REQUEST = 512;
const KIND = { internal: 1, client: 3 };
const STATUS_ERROR = 2;

/** An exporter setting; its `_TRACES_` form wins. */
function setting(env: Environment, name: string): string | undefined {
  return env[`OTEL_EXPORTER_OTLP_TRACES_${name}`] || env[`OTEL_EXPORTER_OTLP_${name}`];
}

/** Reads `a=1,b=two%20words`. */
function parsePairs(list = ''): Record<string, string> {
  const pairs = list.split(',').flatMap((pair) => {
    const [key = '', ...rest] = pair.split('=');
    return key.trim() && rest.length > 0 ? [[key.trim(), decodeURIComponent(rest.join('=').trim())]] : [];
  });
  return Object.fromEntries(pairs);
}

function encodeValue(value: Attributes[string], key: string): object {
  if (Array.isArray(value)) return { arrayValue: { values: value.map((item) => encodeValue(item, key)) } };
  if (typeof value === 'boolean') return { boolValue: value };
  if (typeof value !== 'number') return { stringValue: value };
  // A cost that happens to be whole must not change type from one span to the next.
  return Number.isSafeInteger(value) && key !== 'operation.cost' ? { intValue: String(value) } : { doubleValue: value };
}

function encodeAttributes(attributes: Attributes): object[] {
  return Object.entries(attributes).map(([key, value]) => ({ key, value: encodeValue(value, key) }));
}

function nanoseconds(milliseconds: number): string {
  return `${Math.round(milliseconds * 1000)}000`;
}

function encodeSpan(span: RecordedSpan, closedAt: number, traceState: string | undefined): object {
  const isCall = 'gen_ai.operation.name' in span.attributes || 'http.request.method' in span.attributes;
  const message = span.end === undefined ? 'interrupted' : span.error;
  return {
    traceId: span.trace,
    spanId: span.id,
    parentSpanId: span.parent,
    traceState,
    name: span.name,
    kind: isCall ? KIND.client : KIND.internal,
    startTimeUnixNano: nanoseconds(span.start),
    endTimeUnixNano: nanoseconds(span.end ?? closedAt),
    attributes: encodeAttributes(span.attributes),
    status: message ? { code: STATUS_ERROR, message } : {},
  };
}

/** Sends the spans to the collector that the environment names. All requests share one deadline. */
export async function exportSpans(spans: RecordedSpan[], closedAt: number, env: Environment): Promise<void> {
  if (env.OTEL_SDK_DISABLED?.toLowerCase() === 'true' || env.OTEL_TRACES_EXPORTER === 'none') return;
  if (setting(env, 'PROTOCOL') === 'grpc') {
    throw new Error('gRPC is not supported. Use the OTLP/HTTP port, and set OTEL_EXPORTER_OTLP_PROTOCOL=http/json.');
  }
  const url =
    env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT || `${env.OTEL_EXPORTER_OTLP_ENDPOINT?.replace(/\/$/, '')}/v1/traces`;
  const headers = new Headers(parsePairs(setting(env, 'HEADERS')));
  headers.set('content-type', 'application/json');
  const signal = AbortSignal.timeout(Number.parseInt(setting(env, 'TIMEOUT') ?? '', 10) || DEFAULT_TIMEOUT_MS);
  const described: Attributes = { 'service.name': 'braindump', ...parsePairs(env.OTEL_RESOURCE_ATTRIBUTES) };
  if (env.OTEL_SERVICE_NAME) described['service.name'] = env.OTEL_SERVICE_NAME;
  const resource = { attributes: encodeAttributes(described) };
  const traceState = env.TRACEPARENT ? env.TRACESTATE : undefined;

  for (let first = 0; first < spans.length; first += SPANS_PER_REQUEST) {
    const batch = spans.slice(first, first + SPANS_PER_REQUEST).map((span) => encodeSpan(span, closedAt, traceState));
    const scopeSpans = [{ scope: { name: 'braindump' }, spans: batch }];
    const body = JSON.stringify({ resourceSpans: [{ resource, scopeSpans }] });
    // The headers usually hold a key, so they follow no redirect.
    const response = await fetch(url, { method: 'POST', headers, body, signal, redirect: 'manual' });
    await response.body?.cancel();
    if (!response.ok) throw new Error(`The collector answered ${response.status}.`);
  }
}
