import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { makeProject } from './project.js';

const EXAMPLE = fileURLToPath(new URL('../../examples/shop', import.meta.url));
const read = (name) => readFileSync(`${EXAMPLE}/${name}`, 'utf8');

/** The demo's repository after a run. `change` may rewrite each review comment first. */
export async function mineShop({ flags = [], change = (comment) => comment } = {}) {
  const project = makeProject(JSON.parse(read('files.json')));
  project.git('remote', 'set-url', 'origin', 'https://github.com/example/shop.git');
  const comments = read('review_comments.jsonl').trim().split('\n');
  project.write(
    '.git/export/review_comments.jsonl',
    comments.map((line) => JSON.stringify(change(JSON.parse(line)))).join('\n'),
  );
  project.write('.git/export/pulls.jsonl', read('pulls.jsonl'));
  const rules = () => Object.entries(project.json('.braindump/provenance.json').rules);
  const shop = {
    ...project,
    async run() {
      const { exitCode, stderr } = await project.braindump(['run', '--yes', '--input', '.git/export', ...flags]);
      expect(exitCode, stderr).toBe(0);
    },
    /** The written rule that holds these words. */
    rule: (words) => rules().flatMap(([id, rule]) => (rule.text.includes(words) ? { id: Number(id), ...rule } : []))[0],
  };
  await shop.run();
  return shop;
}
