import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { judge, makeRuns, makeThreads } from './support.js';

const completion = (message, finish_reason = 'stop') => ({
  body: { id: '1', created: 1, choices: [{ index: 0, message: { role: 'assistant', ...message }, finish_reason }] },
});
const refusal = (status, error, headers = {}) => ({ status, headers, body: { error } });

function answer({ messages, contents, systemInstruction }) {
  const parts = messages ?? [...systemInstruction.parts, ...contents[0].parts];
  const text = JSON.stringify(judge(parts.map((part) => part.content ?? part.text).join('\n')));
  const candidates = [{ content: { role: 'model', parts: [{ text }] }, finishReason: 'STOP' }];
  return messages ? completion({ content: text }) : { body: { candidates } };
}

/** A provider on loopback. `intercept(body, nth)` may answer in its place. Waits are recorded and not sat out. */
async function setUp(model, intercept) {
  const bodies = [];
  const server = createServer(async (request, response) => {
    const body = await json(request);
    const reply = intercept(body, bodies.push(body)) ?? answer(body);
    response.writeHead(reply.status ?? 200, { 'content-type': 'application/json', ...reply.headers });
    response.end(JSON.stringify(reply.body));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  const keys = { OPENAI_API_KEY: 'test-key', GEMINI_API_KEY: 'test-key' };
  const env = { ...keys, OPENAI_BASE_URL: url, OLLAMA_BASE_URL: url, GOOGLE_GEMINI_BASE_URL: url };
  const waits = [];
  const sleep = async (milliseconds) => waits.push(milliseconds / 1000);
  return { ...makeRuns({ model, env, sleep, concurrency: 1 }), bodies, waits };
}

describe('Ollama', () => {
  const thinksToTheEnd = completion({ content: '', reasoning: 'Let me see.' }, 'length');

  test('thinking is turned off', async () => {
    const { extract, bodies } = await setUp('ollama:qwen3', (body) =>
      body.reasoning_effort === 'none' ? undefined : thinksToTheEnd,
    );
    expect((await extract(makeThreads(8))).lessons).toHaveLength(8);
    expect(bodies).toHaveLength(1);
  });

  test('an older server that refuses the setting is asked without it', async () => {
    const { extract } = await setUp('ollama:llama3', (body) =>
      body.reasoning_effort ? refusal(400, { message: 'invalid think value: "none"' }) : undefined,
    );
    expect((await extract(makeThreads(8))).lessons).toHaveLength(8);
  });

  test.each([2, 40])('when the answers about %i threads are cut off, context_window is the advice', async (amount) => {
    const { extract } = await setUp('ollama:always-thinks', () => thinksToTheEnd);
    const advice = (await extract(makeThreads(amount))).failures.join(' ');
    expect(advice).toMatch(/Raise context_window \(now 4096\)/);
    expect(advice).not.toContain('structured output');
  });
});

describe('rate limits', () => {
  const MODEL = 'openai:gpt-6.1-sol';
  const slowDown = { message: 'Slow down.' };
  const tooLarge = refusal(429, { message: 'Request too large on tokens per min (TPM): Limit 9000, Requested 12000.' });
  const retryInfo = { '@type': 'type.googleapis.com/google.rpc.RetryInfo', retryDelay: '59s' };
  const dates = { date: 'Thu, 01 Jan 2026 00:00:00 GMT', 'retry-after': 'Thu, 01 Jan 2026 00:02:00 GMT' };

  test.each([
    [MODEL, refusal(429, slowDown, { 'retry-after': '90' }), 90],
    [MODEL, refusal(429, slowDown, { 'retry-after-ms': '61500' }), 61.5],
    [MODEL, refusal(503, slowDown, dates), 120],
    [MODEL, refusal(429, { message: 'Rate limit reached. Please try again in 1m12.5s.' }), 72.5],
    ['google:gemini-flash-latest', refusal(429, { code: 429, status: 'X', ...slowDown, details: [retryInfo] }), 59],
  ])('%s is given the time that it asks for in %j', async (model, reply, seconds) => {
    const { extract, waits, said } = await setUp(model, (_, nth) => (nth === 1 ? reply : undefined));
    expect((await extract(makeThreads(2))).lessons).toHaveLength(2);
    expect(waits).toEqual([seconds]);
    expect(said).toContainEqual(expect.stringMatching(/Waiting \d+ (seconds|minutes)/));
  });

  test('a request that can never fit in a minute is halved at once', async () => {
    const { extract, bodies, waits } = await setUp(MODEL, (body) =>
      body.max_completion_tokens > 9000 ? tooLarge : undefined,
    );
    expect((await extract(makeThreads(8))).lessons).toHaveLength(8);
    expect([bodies.length, waits]).toEqual([3, []]);
  });

  test('a token limit that waiting does not lift also halves the request', async () => {
    const limit = refusal(429, { message: 'Over 9,000 input tokens per minute.' }, { 'retry-after': '60' });
    const { extract } = await setUp(MODEL, (body) => (body.max_completion_tokens > 9000 ? limit : undefined));
    expect((await extract(makeThreads(8))).lessons).toHaveLength(8);
  });

  test.each([
    [tooLarge, /Limit 9000.*Set context_window/, 0],
    [refusal(429, slowDown, { 'retry-after': '7200' }), /Run again in 120 minutes/, 0],
    [refusal(429, { message: 'No credit.', code: 'insufficient_quota' }), /account/, 0],
    [refusal(429, slowDown), /--concurrency/, 8],
    [refusal(500, slowDown), /Try again later/, 4],
  ])('%j without end stops the run', async (reply, remedy, retries) => {
    const { extract, waits } = await setUp(MODEL, () => reply);
    expect((await extract(makeThreads(200))).failures).toEqual([expect.stringMatching(remedy)]);
    expect(waits).toHaveLength(retries);
  });
});
