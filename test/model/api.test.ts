import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { assertModelReady, findEndpoint } from '../../src/llm/endpoint.js';
import { parseModel } from '../../src/llm/spec.js';
import { judge, makeRuns, makeThread, makeThreads, startApi } from './support.js';

const MODEL = 'openai:gpt-6.1-sol';
const KEY = 'test-key-1234';
const good = (request, more = {}) => ({ content: JSON.stringify(judge(request)), ...more });

async function setUp(respond, options = {}) {
  const api = await startApi(respond);
  return { api, runs: makeRuns({ model: MODEL, env: api.env, ...options }) };
}

describe('providers', () => {
  test.each([
    ['anthropic:claude-sonnet-5-5', 'ANTHROPIC_API_KEY', 'ANTHROPIC_BASE_URL', '/v1/messages'],
    [MODEL, 'OPENAI_API_KEY', 'OPENAI_BASE_URL', '/v1/chat/completions'],
    ['google:gemini-flash-latest', 'GEMINI_API_KEY', 'GOOGLE_GEMINI_BASE_URL', '/v1beta/models/gemini-flash-latest'],
    ['ollama:qwen3:8b', 'UNUSED', 'OLLAMA_BASE_URL', '/v1/chat/completions'],
    ['openai-compatible:local', 'OPENAI_COMPATIBLE_API_KEY', 'OPENAI_COMPATIBLE_BASE_URL', '/v1/chat/completions'],
  ])('%s turns threads into a rule', async (model, key, base, path) => {
    const api = await startApi();
    const runs = makeRuns({ model, env: { [key]: KEY, [base]: api.url } });
    const threads = [1, 2].map((id) => makeThread(id, 'Please use `Money` for prices'));
    const { lessons, failures } = await runs.extract(threads);
    expect(failures).toEqual([]);
    const { candidates } = await runs.synthesize({ lessons, threads });
    expect(candidates).toMatchObject([
      { text: 'Use `Money` for prices.', evidence: [{ thread: 100 }, { thread: 200 }] },
    ]);
    expect(api.mock.getLastRequest().path).toContain(path);
  });

  test('the gateway is found by the region in its key', () => {
    const env = { PAIG_API_KEY: 'pylf_v1_eu_abc' };
    expect(findEndpoint(parseModel('gateway/openai:m'), env).baseURL).toBe(
      'https://gateway-eu.pydantic.dev/proxy/openai',
    );
  });

  test('what is missing is named before a run', () => {
    expect(() => assertModelReady('anthropic:m', undefined, {})).toThrow(/ANTHROPIC_API_KEY/);
    expect(() => assertModelReady('openai-compatible:m', undefined, {})).toThrow(/OPENAI_COMPATIBLE_BASE_URL/);
    expect(() => assertModelReady('gateway/openai:m', undefined, { PAIG_API_KEY: 'x' })).toThrow(/GATEWAY_BASE_URL/);
    expect(() => assertModelReady('ollama:m', undefined, { OLLAMA_BASE_URL: 'localhost:1' })).toThrow(/not a URL/);
    expect(() => assertModelReady('codex', undefined, {})).toThrow(/`codex` on PATH/);
    expect(() => assertModelReady('agent', 'openai:e', {})).toThrow(/OPENAI_API_KEY/);
    expect(() => assertModelReady('agent', 'anthropic:e', {})).toThrow(/cannot embed/);
  });

  test('batches fit a small context window', async () => {
    const { api, runs } = await setUp(undefined, { contextWindow: 4096 });
    const threads = [...makeThreads(70), makeThread(71, `Please ${'go on '.repeat(40)}\n${'長い'.repeat(9000)}`)];
    const { lessons } = await runs.extract(threads);
    expect((await runs.synthesize({ lessons, threads })).candidates).toHaveLength(71);
    for (const request of api.requests) expect(Buffer.byteLength(request)).toBeLessThan(4096 * 0.7 * 3.4);
    await expect(runs.extract(threads, { contextWindow: 1000 })).rejects.toThrow(/Set context_window to \d+/);
  });

  test('an embedding model is asked once for each text', async () => {
    const { api, runs } = await setUp(undefined, { embeddingModel: 'openai:text-embedding-3-small' });
    const embedded = [];
    api.mock.prependFixture({
      match: { endpoint: 'embedding' },
      response: (body) => {
        embedded.push(body.embeddingInput);
        return { embedding: [1, 0.5] };
      },
    });
    for (const threads of [makeThreads(2), makeThreads(3)]) {
      const { lessons } = await runs.extract(threads);
      expect((await runs.synthesize({ lessons, threads })).candidates).toHaveLength(threads.length);
    }
    expect(embedded).toEqual(['Call `helper1` here. Call `helper2` here.', 'Call `helper3` here.']);
  });
});

describe('failures', () => {
  test.each([
    ['malformed', { content: 'Sorry, no.' }],
    ['cut off', { content: '{"lessons": [', finishReason: 'length' }],
    ['refused', { content: '{"lessons": []}', finishReason: 'content_filter' }],
    ['too long', { error: { message: 'maximum context length exceeded' }, status: 400 }],
    ['invented', { content: '{"lessons":[{"comment":"99a","rule":"Do it","category":"style","kind":"project"}]}' }],
  ])('a thread whose answer is %s costs only itself', async (_, bad) => {
    const { api, runs } = await setUp((request) => (request.includes('helper3`') ? bad : good(request)));
    const { lessons, failures } = await runs.extract(makeThreads(8));
    expect(lessons.map(({ thread }) => thread)).toEqual([100, 200, 400, 500, 600, 700, 800]);
    expect(failures).toEqual([expect.stringContaining('pull/3#discussion_r300')]);
    expect(api.requests).toHaveLength(2 + 2 * 3);
  });

  test('a second try is told what was wrong, and fenced JSON is read', async () => {
    const { api, runs } = await setUp((request, call) => ({
      content: call === 1 ? '{"lessons": 3}' : `\`\`\`json\n${good(request).content}\n\`\`\``,
    }));
    expect((await runs.extract(makeThreads(4))).lessons).toHaveLength(4);
    expect(api.requests[1]).toMatch(/could not be used\n\nlessons: .*array/);
  });

  test('a model that never answers well is given up on', async () => {
    const { api, runs } = await setUp(() => ({ content: 'Hello!' }), { concurrency: 1 });
    expect((await runs.extract(makeThreads(300))).failures[0]).toMatch(/no usable answers/);
    expect(api.requests.length).toBeLessThan(25);
  });

  test.each([
    [401, /OPENAI_API_KEY/],
    [404, /model name/],
  ])('status %i stops the run at once and does not show the key', async (status, remedy) => {
    const { api, runs } = await setUp(() => ({ error: { message: `No: ${KEY}` }, status }), { concurrency: 1 });
    const { failures } = await runs.extract(makeThreads(200));
    expect(failures).toEqual([expect.stringMatching(remedy)]);
    expect(failures[0] + runs.spans[0].error.message).not.toContain(KEY);
    expect(api.requests).toHaveLength(1);
  });

  test('a rate limit is waited out, and the span tells of it without any text', async () => {
    const usage = { prompt_tokens: 1000, completion_tokens: 100 };
    const { runs } = await setUp((request, call) =>
      call === 1 ? { error: { message: 'Slow down' }, status: 429, retryAfter: 0 } : good(request, { usage }),
    );
    await runs.extract(makeThreads(1));
    expect(runs.spans).toMatchObject([
      {
        name: 'chat gpt-6.1-sol',
        'gen_ai.provider.name': 'openai',
        'gen_ai.usage.input_tokens': 1000,
        'gen_ai.usage.output_tokens': 100,
        'operation.cost': expect.closeTo(0.003, 6),
        'braindump.retries': 1,
      },
    ]);
    expect(JSON.stringify(runs.spans)).not.toContain('helper1');
  });
});

describe('money', () => {
  test('no thread is paid for twice, however it is batched later', async () => {
    const { api, runs } = await setUp();
    await runs.extract(makeThreads(3));
    await runs.extract(makeThreads(3, 4));
    const again = await runs.extract(makeThreads(6));
    expect(again.lessons).toHaveLength(6);
    expect(api.requests).toHaveLength(2);
    expect(await runs.start().estimate([], again.lessons)).toMatchObject({ calls: 1 });
    await runs.synthesize({ lessons: again.lessons, threads: makeThreads(6) });
    expect(await runs.start().estimate([], again.lessons)).toMatchObject({ calls: 0, dollars: 0 });
    for (const name of readdirSync(runs.folder.path('answers'))) {
      expect(runs.folder.read(`answers/${name}`)).not.toContain(KEY);
    }
  });

  test('max_cost counts calls in flight, and the next run goes on', async () => {
    const usage = { prompt_tokens: 4000, completion_tokens: 20_000 };
    const { api, runs } = await setUp((request) => good(request, { usage }), { concurrency: 8 });
    const threads = makeThreads(450);
    const first = await runs.extract(threads, { maxCost: 0.5 });
    expect(first.failures).toEqual([expect.stringContaining('max_cost ($0.5)')]);
    expect(first.usage).toMatchObject({ calls: 2, dollars: expect.closeTo(0.416, 3) });
    expect((await runs.extract(threads)).lessons).toHaveLength(450);
    expect(api.requests).toHaveLength(5);
  });

  test('an estimate needs no key, and an unknown price is not zero', async () => {
    const { api, runs } = await setUp();
    const threads = makeThreads(100);
    expect((await runs.start({ env: {} }).estimate(threads, [])).dollars).toBeGreaterThan(0.01);
    expect(await runs.start({ model: 'openai:unheard-of' }).estimate(threads, [])).toMatchObject({
      calls: 3,
      dollars: null,
    });
    expect(api.requests).toEqual([]);
    expect((await runs.extract(threads, { model: 'openai:unheard-of' })).usage.dollars).toBeNull();
    expect(runs.said).toEqual([expect.stringContaining('price of unheard-of is unknown')]);
  });
});
