import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { makeRuns, makeThreads } from './support.js';

/** What a provider is sent, byte for byte; aimock's journal normalises bodies and masks keys. */
async function capture(model, env) {
  const seen = [];
  const server = createServer(async (request, response) => {
    seen.push({ path: request.url, headers: request.headers, body: await json(request) });
    response.writeHead(401).end();
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const runs = makeRuns({ model, env: env(`http://127.0.0.1:${server.address().port}`) });
  const threads = makeThreads(1);
  const lessons = [{ thread: 100, comment: 100, text: 'Do it.', category: 'style', kind: 'project' }];
  await runs.synthesize({ threads, lessons });
  return seen[0];
}

function expectStrict(schema) {
  const group = schema.properties.groups.items;
  expect(group.additionalProperties).toBe(false);
  expect(group.required).toEqual(Object.keys(group.properties));
  expect(JSON.stringify(schema)).not.toMatch(/"(?:\$schema|default|minLength|maxLength|minItems)"/);
}

test('Anthropic gets a strict schema, and no temperature or forced tool', async () => {
  const { path, headers, body } = await capture('anthropic:claude-sonnet-5-5', (url) => ({
    ANTHROPIC_API_KEY: 'own-key',
    ANTHROPIC_BASE_URL: url,
  }));
  expect([path, headers['x-api-key']]).toEqual(['/v1/messages', 'own-key']);
  expect(Object.keys(body).sort()).toEqual(['max_tokens', 'messages', 'model', 'output_config', 'system']);
  expectStrict(body.output_config.format.schema);
});

test('OpenAI gets a strict schema and max_completion_tokens', async () => {
  const { body } = await capture('openai:gpt-6-luna', (url) => ({ OPENAI_API_KEY: 'k', OPENAI_BASE_URL: url }));
  expect(Object.keys(body).sort()).toEqual(['max_completion_tokens', 'messages', 'model', 'response_format']);
  expect(body.response_format.json_schema.strict).toBe(true);
  expectStrict(body.response_format.json_schema.schema);
});

test('Ollama gets the schema and a max_tokens inside its window', async () => {
  const { body } = await capture('ollama:qwen3', (url) => ({ OLLAMA_BASE_URL: url }));
  expect(body.max_tokens).toBeLessThan(2048);
  expectStrict(body.response_format.json_schema.schema);
});

test.each([
  ['gateway/anthropic:claude-sonnet-5-5', '/proxy/anthropic/v1/messages'],
  ['gateway/openai:gpt-6-luna', '/proxy/openai/chat/completions'],
])('%s sends a bearer key', async (model, route) => {
  const { path, headers } = await capture(model, (url) => ({ PAIG_API_KEY: 'gate', PAIG_BASE_URL: `${url}/proxy/` }));
  expect([path, headers.authorization, headers['x-api-key']]).toEqual([route, 'Bearer gate', undefined]);
});
