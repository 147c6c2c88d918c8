import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { expect, test } from 'vitest';
import { makeComment, makePull, startGitHub } from '../support/github-stand-in.js';

const schemas = JSON.parse(readFileSync(new URL('../fixtures/github-schemas.json', import.meta.url), 'utf8'));
const ajv = addFormats(new Ajv({ strict: false }));
const faultsOf = (schema, value) => (ajv.validate(schemas[schema], value) ? [] : ajv.errors);

test.each([
  ['/pulls/comments', 'reviewComment', 3],
  ['/pulls/1/comments', 'reviewComment', 2],
  ['/pulls?state=all', 'pull', 2],
  ['/pulls/1', 'pull', 1],
  ['', 'repository', 1],
  ['/collaborators/maria/permission', 'permission', 1],
])("the stand-in's reply to '%s' fits GitHub's schema", async (path, schema, amount) => {
  const github = await startGitHub({
    token: null,
    forkOf: 'upstream/shop',
    permissions: { maria: 'write' },
    pulls: [makePull({ number: 1, state: 'open' })],
    comments: [
      makeComment({ id: 1, pr: 1, body: 'Rename it.' }),
      makeComment({ pr: 1, body: 'Done.', replyTo: 1, author: null }),
      makeComment({ pr: 2, body: 'Unused.', author: 'lint[bot]' }),
    ],
  });
  const rows = [await (await fetch(`${github.env.GITHUB_API_URL}/repos/acme/shop${path}`)).json()].flat();
  expect(rows).toHaveLength(amount);
  expect(rows.flatMap((row) => faultsOf(schema, row))).toEqual([]);
});

test('the schema notices a missing field', () => {
  expect(faultsOf('reviewComment', makeComment({ pr: 1, body: undefined }))).toHaveLength(1);
});
