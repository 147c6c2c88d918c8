import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startTrace } from '../../src/trace/recorder.js';
import { readLatestTrace } from '../../src/trace/store.js';
import { summarizeTrace } from '../../src/trace/summary.js';
import { makeFolder } from '../support/project.js';

const CALLER = { trace: '4b'.repeat(16), span: '0f'.repeat(8) };
const CHAT = { 'gen_ai.operation.name': 'chat', 'gen_ai.usage.input_tokens': 100, 'gen_ai.usage.output_tokens': 10 };
const idle = async () => {};

/** Traces `work` inside a `run` span. */
async function record(work, env = {}, dataDir = makeFolder().root) {
  const tracer = startTrace({ dataDir, env });
  const result = await tracer.span('run', {}, (span) => work(tracer, span)).catch((error) => error);
  await tracer.close();
  return { result, ...readLatestTrace(dataDir) };
}

async function startCollector(answer = (response) => response.end('{}')) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = JSON.parse(Buffer.concat(await request.toArray()).toString());
    requests.push({ path: request.url, headers: request.headers, ...body.resourceSpans[0] });
    answer(response);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

test('spans that run side by side each nest under their own caller', async () => {
  const { spans } = await record((tracer) =>
    Promise.all(
      ['a', 'b'].map((name) => tracer.span(name, {}, () => nextTurn().then(() => tracer.span(`in ${name}`, {}, idle)))),
    ),
  );
  const parents = spans.map((span) => [span.name, spans.find(({ id }) => id === span.parent)?.name]);
  expect(Object.fromEntries(parents)).toEqual({ run: undefined, a: 'run', b: 'run', 'in a': 'a', 'in b': 'b' });
});

test('the first failure is the cause, not a span that it failed in turn', async () => {
  const cause = new RangeError('too far');
  const { result, spans } = await record((tracer) => tracer.span('extract', {}, () => Promise.reject(cause)));
  expect(result).toBe(cause);
  expect(spans[1].attributes).toEqual({ 'error.type': 'RangeError' });
  expect(summarizeTrace(spans).firstFailure).toEqual({ path: ['run', 'extract'], message: 'too far' });
});

test('totals add up calls, and an unknown price is not zero', async () => {
  const call = (tracer, more) => tracer.span('chat m', CHAT, async (span) => span.set(more));
  const priced = await record(async (tracer) => {
    await call(tracer, { 'operation.cost': 0.25, 'braindump.retries': 2 });
    await call(tracer, { 'operation.cost': 0.5 });
  });
  const { totals, tree } = summarizeTrace(priced.spans);
  expect(totals).toEqual({
    requests: 0,
    retries: 2,
    usage: { calls: 2, inputTokens: 200, outputTokens: 20, dollars: 0.75 },
  });
  expect(tree[0].children).toMatchObject([{ name: 'chat m', count: 2, totals }]);
  expect(summarizeTrace((await record((tracer) => call(tracer, {}))).spans).totals.usage.dollars).toBeNull();
});

test('secrets, and the lines after an error’s first, stay out of the file', async () => {
  const message = `Refused own-secret-value, ghp_${'x'.repeat(36)} and Bearer abcdefghijklmnop\nthe prompt`;
  const { path } = await record(
    async (_, span) => {
      span.set({ 'url.full': 'https://me:hunter2@example.com/v1?key=in-the-query&page=2' });
      span.fail(new Error(message));
    },
    { SOME_API_KEY: 'own-secret-value' },
  );
  const text = readFileSync(path, 'utf8');
  expect(text).toContain('Refused [redacted], [redacted] and Bearer [redacted]"');
  expect(text).toContain('https://[redacted]@example.com/v1?key=[redacted]&page=2');
});

test('the last 20 runs are kept', async () => {
  const data = makeFolder();
  for (let run = 1; run <= 23; run++) await record(async (_, span) => span.set({ run }), {}, data.root);
  expect(readdirSync(data.path('traces'))).toHaveLength(20);
  expect(data.has('traces/3.jsonl')).toBe(false);
  expect(readLatestTrace(data.root).spans[0].attributes).toEqual({ run: 23 });
});

test('a data folder that cannot be written costs only the trace', async () => {
  const blocked = makeFolder({ traces: 'a file' }).root;
  expect(await record(async () => 'done', {}, blocked)).toEqual({ result: 'done' });
});

describe('export', () => {
  test('posts OTLP/JSON under the caller’s trace', async () => {
    const { url, requests } = await startCollector();
    const attributes = { ...CHAT, 'operation.cost': 1, cached: true, reasons: ['stop'] };
    await record((tracer) => tracer.span('chat m', attributes, async (span) => span.fail('cut off')), {
      OTEL_EXPORTER_OTLP_ENDPOINT: `${url}/base/`,
      OTEL_EXPORTER_OTLP_HEADERS: 'authorization=Basic%20YQ==, x-team=docs',
      OTEL_RESOURCE_ATTRIBUTES: 'team=docs',
      TRACEPARENT: `00-${CALLER.trace}-${CALLER.span}-01`,
    });
    const [{ path, headers, resource, scopeSpans }] = requests;
    const [run, chat] = scopeSpans[0].spans;
    expect(path).toBe('/base/v1/traces');
    expect(headers).toMatchObject({
      'content-type': 'application/json',
      authorization: 'Basic YQ==',
      'x-team': 'docs',
    });
    expect(resource.attributes).toEqual([
      { key: 'service.name', value: { stringValue: 'braindump' } },
      { key: 'team', value: { stringValue: 'docs' } },
    ]);
    expect(run).toMatchObject({ traceId: CALLER.trace, parentSpanId: CALLER.span, kind: 1 });
    expect(chat).toMatchObject({
      traceId: CALLER.trace,
      spanId: expect.stringMatching(/^[\da-f]{16}$/),
      parentSpanId: run.spanId,
      kind: 3,
      endTimeUnixNano: expect.stringMatching(/^\d{19}$/),
      status: { code: 2, message: 'cut off' },
    });
    expect(Object.fromEntries(chat.attributes.map(({ key, value }) => [key, value]))).toMatchObject({
      'gen_ai.usage.input_tokens': { intValue: '100' },
      'operation.cost': { doubleValue: 1 },
      cached: { boolValue: true },
      reasons: { arrayValue: { values: [{ stringValue: 'stop' }] } },
    });
  });

  test('takes the traces endpoint as it is, and starts its own trace under a malformed parent', async () => {
    const { url, requests } = await startCollector();
    await record(idle, {
      OTEL_EXPORTER_OTLP_ENDPOINT: `${url}/general`,
      OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `${url}/mine`,
      TRACEPARENT: `00-${'0'.repeat(32)}-${CALLER.span}-01`,
    });
    expect(requests.map(({ path }) => path)).toEqual(['/mine']);
    expect(requests[0].scopeSpans[0].spans[0]).not.toHaveProperty('parentSpanId');
  });

  test.each([
    { TRACEPARENT: `00-${CALLER.trace}-${CALLER.span}-00` },
    { OTEL_SDK_DISABLED: 'true' },
    { OTEL_TRACES_EXPORTER: 'none' },
  ])('sends nothing under %j, but keeps the file', async (env) => {
    const { url, requests } = await startCollector();
    expect((await record(idle, { OTEL_EXPORTER_OTLP_ENDPOINT: url, ...env })).spans).toHaveLength(1);
    expect(requests).toEqual([]);
  });

  test.each([
    ['503', (response) => response.writeHead(503).end(), {}],
    ['307', (response) => response.writeHead(307, { location: '/elsewhere' }).end(), {}],
    ['timeout', () => {}, { OTEL_EXPORTER_OTLP_TIMEOUT: '50' }],
    ['gRPC', undefined, { OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc' }],
    ['Invalid URL', undefined, { OTEL_EXPORTER_OTLP_ENDPOINT: 'not a URL' }],
  ])('a fault (%s) is noted in the trace and fails nothing', async (cause, answer, env) => {
    const { url } = await startCollector(answer);
    const trace = await record(async () => 'done', { OTEL_EXPORTER_OTLP_ENDPOINT: url, ...env });
    expect(trace).toMatchObject({ result: 'done', exportError: expect.stringContaining(cause) });
  });
});
