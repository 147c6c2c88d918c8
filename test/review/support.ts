import { makeProject } from '../support/project.js';
import { CLOSE, OPEN } from '../support/shop.js';

export const LINK = 'https://github.com/acme/shop/pull/7#discussion_r70';
export const RULES = {
  1: 'Use `clock.now()` instead of `Date.now()`: tests need to control time.',
  2: 'Give every migration a down step.',
};

/** The committed files of a repository with these rules, by id. */
export function rulebookFiles(rules = RULES, more = '') {
  const source = { id: 70, pr: 7, author: 'maria', url: LINK, path: 'src/cart.ts' };
  const stored = Object.entries(rules).map(([id, text]) => [
    id,
    { text, origin: 'offline', file: 'AGENTS.md', source_comments: [source] },
  ]);
  const bullets = Object.entries(rules).map(([id, text]) => `- ${text} <!-- rule:${id} -->\n`);
  return {
    '.gitignore': '.braindump/data/\n',
    '.braindump/provenance.json': JSON.stringify({ version: 1, repo: 'acme/shop', rules: Object.fromEntries(stored) }),
    'AGENTS.md': `${OPEN}\n\n${bullets.join('')}${more}\n${CLOSE}\n`,
  };
}

/** A repository with rules, on a branch of its own. */
export function makeBranch(files = {}, rules = RULES) {
  const project = makeProject({ ...rulebookFiles(rules), 'src/cart.ts': 'export const cart = [];\n', ...files });
  project.git('switch', '-q', '-c', 'work');
  const review = async (args = [], options = {}) => {
    const result = await project.braindump(['review', '--json', ...args], options);
    const json = result.stdout ? JSON.parse(result.stdout) : {};
    return { ...result, ...json, places: json.findings?.map(({ file, line }) => `${file}:${line}`) };
  };
  return { ...project, review };
}

export function diffOf(path, ...lines) {
  const size = (sign) => lines.filter((line) => !line.startsWith(sign)).length;
  return `--- a/${path}\n+++ b/${path}\n@@ -10,${size('+')} +10,${size('-')} @@\n${lines.join('\n')}\n`;
}
