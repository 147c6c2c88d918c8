import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startGitHub } from './support/github-stand-in.js';
import { makeProject } from './support/project.js';

const filesIn = (path) => JSON.parse(readFileSync(new URL(path, import.meta.url), 'utf8'));

// The fixture is what users have committed. Never regenerate it: add one for each new format version.
test('files in format 1 open whole, and a run leaves them as they are', async () => {
  const project = makeProject({
    ...filesIn('../examples/shop/files.json'),
    ...filesIn('./fixtures/format-1.json'),
    '.gitignore': '.braindump/data/\n.braindump/last_run.json\n',
  });
  const github = await startGitHub({ repo: 'example/shop' });
  expect((await project.braindump(['run'], { env: github.env })).exitCode).toBe(0);
  expect((await project.braindump(['check'])).exitCode).toBe(0);
  expect(project.git('status', '--porcelain')).toBe('');

  project.write('.braindump/rule_overrides.jsonl', '');
  await project.braindump(['run'], { env: github.env });
  const { rules } = JSON.parse((await project.braindump(['lookup', '--json'])).stdout);
  expect(rules.map(({ id }) => id)).toEqual([1, 3, 4, 5, 6, 7, 8]);
  expect(rules[1].text).toContain('`logger.info()`');
  expect(rules[3]).toMatchObject({ text: 'Show prices with `formatMoney()`.', source_prs: [101, 116] });
});
