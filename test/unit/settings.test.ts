import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AGENTS } from '../../src/agent-files/agents.js';
import { parseRemoteUrl } from '../../src/checkout/remotes.js';
import { withDotenv } from '../../src/cli/dotenv.js';
import { UserError } from '../../src/errors.js';
import { parseOverrides } from '../../src/rulebook/overrides.js';
import { readConfig } from '../../src/workspace/config.js';
import { readPackaged, readText } from '../../src/workspace/read.js';
import { makeFolder, makeProject } from '../support/project.js';

const configOf = (content) =>
  readConfig(makeFolder({ 'config.toml': content }).path('config.toml'), 'config.toml', Object.keys(AGENTS));
const AS_SAVED = [
  (text) => `\uFEFF${text}`,
  (text) => `\n\n${text.replaceAll('\n', '\r\n\r\n')}`,
  (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  (text) => Buffer.from(text, 'utf16le'),
];

test('the template holds the defaults', () => {
  expect(configOf(readPackaged('templates/config.toml'))).toEqual(configOf(''));
});

test('config and overrides read the same however they were saved', () => {
  const config = '[braindump]\nsince = 2024-01-15 # a note\nauthors = "@Ada, GRACE"\n';
  const overrides = '{"text": "Say café."}\n{"id": "4", "drop": true}\n';
  for (const save of AS_SAVED) {
    expect(configOf(save(config)).braindump).toMatchObject({ since: '2024-01-15', authors: ['ada', 'grace'] });
    const text = readText(makeFolder({ file: save(overrides) }).path('file'));
    expect(parseOverrides(text, 'file')).toMatchObject([{ text: 'Say café.' }, { id: 4, drop: true }]);
  }
});

test.each([
  ['[braindump]\nsince = 2024-02-30', /:2: since must be a real date/],
  ['[braindump]\nsince = "2024-13-45"', /:2: since must be a real date/],
  ['braindump.since = 2024-02-30', /since must be a real date/],
  ['[braindump]\nmin_score = "high"', /:2: min_score must be a number/],
  ['[braindump]\nauthors = []', /authors must be/],
  ['[braindump]\nrepo = "elsewhere.example/a/b"', /without a host/],
  ['min_score = 0.5', /:1: .*Move it under \[braindump\]/],
  ['[outptu]', /Did you mean "output"/],
  ['[output]\nroot = "a/../../b"', /inside the repository/],
  ['[output]\nfilename = "../AGENTS.md"', /without a folder/],
  ['[output]\nalso = ["vim"]', /"claude", "cursor"/],
  ['\n[braindump]\nmodel = offline', /:3: not valid TOML/],
  [`a = ${'['.repeat(40_000)}`, /config.toml/],
])('the config %#. is refused', (text, message) => {
  expect(() => configOf(text)).toThrow(message);
});

test('numbers in quotes, and overrides as a JSON array or with trailing commas, are read', () => {
  expect(configOf('[braindump]\nmin_score = "0.8"\nverify = "False"').braindump).toMatchObject({
    min_score: 0.8,
    verify: false,
  });
  for (const text of [
    '[\n  {"text": "Be brief."},\n  {\n    "id": 4,\n    "drop": true\n  }\n]\n',
    '# Ours\n{"text": "Be brief.",},\n{"id": 4, "drop": true},\n',
    '[\n{"text": "Be brief."},]\n{"id": 4, "drop": true} // Not for us',
  ]) {
    expect(parseOverrides(text, 'file')).toMatchObject([
      { text: 'Be brief.', line: 2 },
      { id: 4, line: 3 },
    ]);
  }
  expect(() => parseOverrides('{"text": "a"}\n{"text": "b"\n{"text": "c"}', 'file')).toThrow(/file:2: not valid JSON/);
});

test('an override line gives one safe line of words, or a refusal that names it', () => {
  const value = fc.oneof(
    fc.jsonValue(),
    fc.string({ unit: 'binary' }),
    fc.constantFrom('a\n<!-- /braindump -->', 'b <!-- rule:1 -->', '../x', 7, true),
  );
  const object = fc.dictionary(
    fc.constantFrom('id', 'text', 'text', 'drop', 'reason', 'scope', 'category', 'txet'),
    value,
    { maxKeys: 3 },
  );
  const line = fc.oneof(
    object.map((fields) => JSON.stringify(fields)),
    fc.json(),
    fc.string(),
  );
  const property = fc.property(line, (source) => {
    try {
      for (const override of parseOverrides(`\n${source}`, 'file')) {
        expect(override.drop ? String(override.id) : override.text).toMatch(/^\S.*$/);
        expect(override.text ?? '').not.toMatch(/<!-- (?:\/braindump|rule:)/);
      }
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      expect(error.message).toMatch(/^file:2: /);
    }
  });
  fc.assert(property, { seed: 5, numRuns: 3000 });
});

test.each([
  ['git@github.com:acme/shop.git', 'github.com'],
  ['ssh://git@ssh.github.com:443/acme/shop.git', 'github.com'],
  ['https://user:secret@github.com/acme/shop/', 'github.com'],
  ['work-alias:acme/shop.git', 'github.com'],
  ['git@github.com-work:acme/shop', 'github.com'],
  ['ssh://git@code.example.com:2222/acme/shop.git', 'code.example.com'],
  ['https://code.example.com:8443/acme/shop.git', 'code.example.com:8443'],
])('the remote %s is acme/shop on %s', async (url, host) => {
  expect(await parseRemoteUrl(url, 'github.com')).toEqual({ host, owner: 'acme', name: 'shop' });
});

test.each(['/srv/git/shop.git', 'acme/shop', 'file:///acme/shop', '::', 'https://github.com/acme'])(
  '%s is no GitHub remote',
  async (url) => {
    expect(await parseRemoteUrl(url, 'github.com')).toBeUndefined();
  },
);

test('.env fills in keys, and endpoints only while it is not committed', async () => {
  const project = makeProject();
  project.write(
    '.env',
    'OPENAI_API_KEY=from-file\r\nOTHER_API_KEY="x"\r\nOPENAI_BASE_URL=http://127.0.0.1:9\r\nPATH=/tmp\r\n',
  );
  const keys = { OPENAI_API_KEY: 'from-shell', OTHER_API_KEY: 'x' };
  expect(await withDotenv({ OPENAI_API_KEY: 'from-shell' }, project.root, true)).toEqual({
    ...keys,
    OPENAI_BASE_URL: 'http://127.0.0.1:9',
  });
  project.commit();
  expect(await withDotenv({ OPENAI_API_KEY: 'from-shell' }, project.root, true)).toEqual(keys);
});
