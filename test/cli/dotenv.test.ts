import { expect, test } from 'vitest';
import { withDotenv } from '../../src/cli/dotenv.js';
import { makeFolder } from '../support/project.js';
import { makeShop } from '../support/shop.js';

const KEY = 'hunter2hunter2';
const read = (text, warn = undefined) => withDotenv({}, makeFolder({ '.env': text }).root, false, warn);

test.each(['\n', '\r\n', '\r', '\r\r\n', '\u2028', '\u0085'])('lines may end in %j', async (end) => {
  const lines = ['# Keys', 'BRAINDUMP_MODEL=agent # for now', `  export OPENAI_API_KEY = "${KEY}"`, ''];
  expect(await read(lines.join(end))).toEqual({ BRAINDUMP_MODEL: 'agent', OPENAI_API_KEY: KEY });
});

test.each(['NAME="open', "NAME='open", 'no equals sign', 'NAME=', 'OTHER_API_KEY="open'])(
  'the line %j does not swallow the next',
  async (line) => {
    expect(await read(`${line}\nOPENAI_API_KEY=${KEY}\nLAST="it's"\n`)).toEqual({ OPENAI_API_KEY: KEY });
  },
);

test('a key that runs into another setting is named and not used', async () => {
  const warnings = [];
  expect(await read(`\nOPENAI_API_KEY=abcDB_PASSWORD=${KEY}`, (text) => warnings.push(text))).toEqual({});
  expect(warnings).toEqual([expect.stringMatching(/^\.env:2: OPENAI_API_KEY /)]);
  expect(warnings[0]).not.toContain(KEY);
});

test.each([
  [`BRAINDUMP_MODEL=offline\rOPENAI_API_KEY=${KEY}\r`, /Next: /],
  [`BRAINDUMP_MODEL="offline\nOPENAI_API_KEY=${KEY}"\n`, /\.env:1: BRAINDUMP_MODEL/],
  [`BRAINDUMP_MODEL=offline OPENAI_API_KEY=${KEY}`, /\.env:1: BRAINDUMP_MODEL/],
  [`BRAINDUMP_MODEL="offline\\nOPENAI_API_KEY=${KEY}"`, /\.env:1: BRAINDUMP_MODEL/],
  [`BRAINDUMP_MODEL=${KEY}`, /\.env:1: BRAINDUMP_MODEL/],
  [`BRAINDUMP_MODEL=agent\nBRAINDUMP_EMBEDDING_MODEL=openai:eOPENAI_API_KEY=${KEY}`, /\.env:2: BRAINDUMP_EMBEDDING/],
  [
    `BRAINDUMP_MODEL=ollama:m\nOLLAMA_BASE_URL=http://127.0.0.1:9/OPENAI_API_KEY=${KEY}`,
    /OLLAMA_BASE_URL is not a URL/,
  ],
])('%j is never printed', async (text, expected) => {
  const shop = await makeShop();
  shop.write('.env', text);
  let printed = '';
  for (const args of [['status'], ['status', '--json'], ['run']]) {
    const { stdout, stderr } = await shop.attempt(...args);
    printed += stdout + stderr;
  }
  expect(printed).not.toContain(KEY);
  expect(printed).toMatch(expected);
});
