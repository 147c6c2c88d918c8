import { makeComment, startGitHub } from './github-stand-in.js';
import { makeProject } from './project.js';

export const OPEN = '<!-- braindump: rules extracted from PR review patterns -->';
export const CLOSE = '<!-- /braindump -->';

export const CLOCK = 'Use `readClock()` instead of `systemTime()`.';
export const MONEY = 'Use `formatMoney()` instead of `toFixed()`.';
export const LOGGER = 'Use `writeLog()` instead of `printDebug()`.';
export const ORDER = 'Use `makeOrder()` instead of `rawOrder()`.';

export const CODE = {
  'src/cart.ts': 'export const cart = [];\n',
  'src/helpers.ts': 'readClock; formatMoney; writeLog; makeOrder;\n',
  'README.md': '# Shop\n',
};

let nextPull = 1;

/** The same request in several pull requests, one for each path. */
export function askedFor(body, { paths = ['src/cart.ts', 'src/helpers.ts', 'README.md'], ...fields } = {}) {
  return paths.map((path) => makeComment({ pr: nextPull++, body, path, ...fields }));
}

/** A set-up repository whose reviews ask for `rules`, and the GitHub that serves them. */
export async function makeShop({ rules = [CLOCK, MONEY, LOGGER], comments = [], files = {}, config = '' } = {}) {
  const github = await startGitHub({ comments: [...rules.flatMap((rule) => askedFor(rule)), ...comments] });
  const project = makeProject({
    ...CODE,
    '.braindump/config.toml': config,
    '.gitignore': '.braindump/data/\n.braindump/last_run.json\n',
    ...files,
  });
  const shop = {
    ...project,
    github,
    attempt: (...args) => project.braindump(args, { env: github.env }),
    /** `braindump run`, which must succeed. */
    async run(...args) {
      const result = await shop.attempt('run', ...args);
      if (result.exitCode !== 0) throw new Error(`run exited with ${result.exitCode}: ${result.stderr}`);
      return result;
    },
    review: (body, fields = {}) => github.comments.push(...askedFor(body, { at: new Date().toISOString(), ...fields })),
    provenance: () => project.json('.braindump/provenance.json'),
    idOf: (text) => Number(Object.entries(shop.provenance().rules).find(([, rule]) => rule.text === text)?.[0]),
    bulletOf: (text) => `- ${text} <!-- rule:${shop.idOf(text)} -->\n`,
    override: (...lines) =>
      project.write('.braindump/rule_overrides.jsonl', lines.map((line) => `${JSON.stringify(line)}\n`).join('')),
    loseCache() {
      project.remove('.braindump/data');
      project.remove('.braindump/last_run.json');
    },
    changedFiles: () =>
      project
        .git('status', '--porcelain', '--untracked-files=all')
        .split('\n')
        .filter(Boolean)
        .map((line) => line.slice(3)),
  };
  return shop;
}

/** A shop after its first run, committed. */
export async function minedShop(options = {}) {
  const shop = await makeShop(options);
  await shop.run();
  shop.commit();
  return shop;
}
