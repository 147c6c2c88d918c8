import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { UserError } from '../../src/errors.js';
import { detectModels, parseModel } from '../../src/llm/spec.js';
import { makeFolder } from '../support/project.js';

test.each([
  ['agent', { kind: 'agent' }],
  ['ollama:qwen3:8b', { kind: 'api', provider: 'ollama', model: 'qwen3:8b', gateway: false }],
  ['gateway/openai:gpt-6-luna', { kind: 'api', provider: 'openai', model: 'gpt-6-luna', gateway: true }],
  ['codex', { kind: 'cli', provider: 'codex' }],
  ['claude-code:opus', { kind: 'cli', provider: 'claude-code', model: 'opus' }],
])('parses %s', (name, spec) => expect(parseModel(name)).toEqual(spec));

test.each(['', 'gpt-6-luna', 'openai', 'openai:', 'gateway/ollama:x', 'codex:--yolo', 'constructor:x', 'agent:x'])(
  'refuses %j',
  (name) => expect(() => parseModel(name)).toThrow(UserError),
);

test('finds keys and executables, and names no value', () => {
  const bin = makeFolder({ claude: '', codex: '' });
  chmodSync(bin.path('claude'), 0o755);
  expect(detectModels({ PATH: bin.root, OPENAI_API_KEY: 'value', ANTHROPIC_API_KEY: '' })).toEqual([
    { model: expect.stringMatching(/^openai:/), found: 'OPENAI_API_KEY is set' },
    { model: 'claude-code', found: 'claude is installed' },
  ]);
});
