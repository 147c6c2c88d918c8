import { describe, expect, test } from 'vitest';
import { startGitHub } from '../support/github-stand-in.js';
import { makeFolder, makeProject } from '../support/project.js';
import { askedFor } from '../support/shop.js';
import { judge, startApi, subjectsOf } from './support.js';

const MONEY = 'Please use `MoneyBag` instead of `number` for prices.';
const CLOCK = 'Please use `readClock` instead of `Date` for the time.';
const VAR = 'Please declare variables with `let`.';
const TIDY = 'Please remove `dead` code.';
const FILES = {
  '.braindump/config.toml': '[braindump]\nmodel = "openai:gpt-6.1-sol"\n',
  '.gitignore': '.braindump/data/\n.braindump/last_run.json\nlocal.ts\n',
  '.eslintrc.json': '{\n  "rules": {\n    "eqeqeq": "error",\n    "no-var": "error"\n  }\n}\n',
  'CONTRIBUTING.md': '# Contributing\n\nBe kind.\n\n- Prices are a `MoneyBag`.\n',
  'src/cart.ts': 'let dead: MoneyBag = readClock();\n',
  'README.md': '# Shop\n',
};

/** `shop.verdicts` maps a part of an entry's words to the model's item for it. Other entries are kept as they are. */
async function setUp(asked, files = {}) {
  const github = await startGitHub({ comments: asked.flatMap((body) => askedFor(body)) });
  const shop = { ...makeProject({ ...FILES, ...files }), github, verdicts: {} };
  const api = await startApi((request) => {
    if (!request.includes('\n# To judge\n')) return { content: JSON.stringify(judge(request)) };
    const items = new Map();
    for (const { id, text } of subjectsOf(request)) {
      const item = Object.entries(shop.verdicts).find(([part]) => new RegExp(part).test(text))?.[1] ?? {
        verdict: 'keep',
      };
      items.set(item, [...(items.get(item) ?? []), id]);
    }
    const rules = [...items].map(([item, members]) => ({
      ...item,
      members,
      fact: item.fact?.replace('#', members[0]),
    }));
    return { content: JSON.stringify({ rules }) };
  });
  const attempt = (args, folder = shop) => folder.braindump(args, { env: { ...github.env, ...api.env } });
  return Object.assign(shop, {
    api,
    attempt,
    /** The result of a run that must succeed, with the requests that it made to verify. */
    async run(args = [], folder = shop) {
      api.requests.length = 0;
      const result = await attempt(['run', ...args], folder);
      expect(result.exitCode, result.stderr).toBe(0);
      return { ...result, asked: api.requests.filter((request) => request.includes('\n# To judge\n')) };
    },
    rules: () => shop.json('.braindump/provenance.json').rules,
  });
}

test('a model rewords, merges and leaves out, under topics of its own, and people are shown why', async () => {
  const shop = await setUp([MONEY, CLOCK, VAR, TIDY]);
  const merged = 'Take prices from `MoneyBag` and the time from `readClock`.';
  shop.verdicts = {
    'MoneyBag|readClock': { verdict: 'keep', rule: merged, topic: 'Checkout <b>', fact: 'CONTRIBUTING.md:5' },
    '`let`': { verdict: 'enforced', fact: '.eslintrc.json:4', why: 'no-var is an error' },
    dead: { verdict: 'obvious' },
  };
  const { stderr } = await shop.run(['--summary', '.git/body.md']);
  expect(stderr).toMatch(/tracked code.*verify = false[\s\S]*download/);
  expect(shop.rules()).toMatchObject({ 1: { text: merged, category: 'style', source_comments: { length: 6 } } });
  expect(shop.read('AGENTS.md')).toContain(`## Checkout b\n\n- ${merged} <!-- rule:1 -->\n\n<!-- /`);
  expect((await shop.attempt(['lookup', '1'])).stdout).toContain('Backed by CONTRIBUTING.md:5');
  expect(shop.read('.git/body.md')).toMatch(/Backed by `CONTRIBUTING.md:5`[\s\S]*enforced by `.eslintrc.json:4`/);
  expect((await shop.attempt(['lookup', '-s', 'variables'])).stdout).toContain(
    'not written: enforced by `.eslintrc.json:4`',
  );
  await shop.attempt(['report']);
  expect(shop.read('.braindump/data/report.html')).toContain('enforced by <code>.eslintrc.json:4</code>');

  shop.write('.braindump/rule_overrides.jsonl', '{"text": "Declare variables with `let`."}');
  const next = await shop.run();
  expect(shop.rules()[2]).toMatchObject({ text: 'Declare variables with `let`.', source_comments: { length: 3 } });
  expect(next.stderr).not.toContain('verify = false');
});

test('a verdict that cites nothing shown is refused, and its rule waits', async () => {
  const shop = await setUp([MONEY, VAR]);
  shop.verdicts = { '`let`': { verdict: 'enforced', fact: '.eslintrc.json:40' } };
  expect(await shop.attempt(['run'])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('needs a path:line'),
  });
  expect(Object.values(shop.rules())).toMatchObject([{ text: expect.stringContaining('MoneyBag') }]);
  shop.verdicts = {};
  await shop.run();
  expect(Object.values(shop.rules())).toHaveLength(2);
});

test('the model sees the results of its searches, and no secret, ignored or untracked file', async () => {
  const shop = await setUp([MONEY], {
    '.env': 'MoneyBag=committed',
    'src/key.ts': `MoneyBag('ghp_${'a1B2'.repeat(9)}');\n`,
  });
  shop.write('local.ts', 'MoneyBag forced');
  shop.git('add', '-f', 'local.ts');
  shop.write('src/tax.ts', 'const tax: number = 0;\n');
  shop.commit();
  shop.write('STYLE.md', 'MoneyBag untracked');
  shop.verdicts = {
    MoneyBag: { verdict: 'keep', searches: [{ pattern: ': number\\b', files: '*.ts' }, { pattern: '(' }] },
  };
  const { asked } = await shop.run();
  expect(asked).toHaveLength(2);
  expect(asked[1]).toMatch(/finds 1 line of code, 1 of them new\n +src\/tax.ts:1 new\| const tax[\s\S]*`\(` failed/);
  expect(asked[0]).toContain("MoneyBag('[redacted]')");
  expect(asked.join()).not.toMatch(/a1B2|=committed|MoneyBag (?:forced|untracked)/);
});

describe('written rules', () => {
  test('are verified again only when a fact that matters changes, with or without the cache', async () => {
    const shop = await setUp([MONEY, CLOCK, TIDY]);
    shop.verdicts = { dead: { verdict: 'obvious' } };
    await shop.run();
    shop.write('src/more.ts', 'MoneyBag; readClock;\n');
    shop.edit('CONTRIBUTING.md', (text) => `Welcome.\n\n${text}`);
    shop.commit();
    await shop.run();
    expect(shop.api.requests).toEqual([]);
    shop.git('clean', '-qfdx');
    await shop.run();
    expect([shop.api.requests, shop.git('status', '--porcelain')]).toEqual([[], '']);

    shop.write('src/more.ts', '/** @deprecated readClock is going away */\n');
    const { asked } = await shop.run();
    expect(asked.flatMap(subjectsOf)).toEqual([{ id: 'W1', text: expect.stringContaining('readClock') }]);
  });

  test('change only for a fault of fact, return when it ends, and are edited anew by --fresh', async () => {
    const shop = await setUp([MONEY, CLOCK, VAR, TIDY], {
      '.braindump/config.toml': `${FILES['.braindump/config.toml']}verify = false\n`,
    });
    expect((await shop.run()).asked).toEqual([]);
    shop.write('.braindump/config.toml', FILES['.braindump/config.toml']);
    shop.verdicts = {
      MoneyBag: { verdict: 'keep', rule: 'Hold prices in a `MoneyBag`.', topic: 'Prices' },
      readClock: { verdict: 'wrong', fact: '#.1', rule: 'Prefer `readClock` for the time.' },
      '`let`': { verdict: 'enforced', fact: '.eslintrc.json:4' },
      dead: { verdict: 'obvious' },
    };
    const { added, changed, removed } = JSON.parse((await shop.run(['--json', '--summary', '.git/body.md'])).stdout);
    expect({ added, changed, removed }).toMatchObject({
      added: [],
      changed: [{ text: 'Prefer `readClock` for the time.' }],
      removed: [{ absence: 'enforced', why: 'enforced by `.eslintrc.json:4`' }],
    });
    expect(shop.read('.git/body.md')).toMatch(/Was: .* Reason: wrong: `readClock` is in 1 line/);

    shop.remove('.eslintrc.json');
    shop.verdicts = { ...shop.verdicts, '`let`': { verdict: 'keep' }, readClock: { verdict: 'keep' } };
    await shop.run();
    expect(shop.rules()[removed[0].id].text).toContain('`let`');

    await shop.run(['--fresh']);
    expect(shop.read('AGENTS.md')).toMatch(/## Prices\n[^#]*- Hold prices in a `MoneyBag`/);
    expect(Object.keys(shop.rules())).toHaveLength(3);
    expect((await shop.run()).stdout).toContain('No file changed');
  });

  test("are only flagged if they are a person's", async () => {
    const shop = await setUp([VAR]);
    await shop.run();
    shop.edit('AGENTS.md', (text) => text.replace('Declare variables', 'Always declare'));
    shop.verdicts = { '`let`': { verdict: 'enforced', fact: '.eslintrc.json:4', rule: 'Other words.' } };
    expect((await shop.run()).stderr).toContain('Rule 1 was flagged: enforced by `.eslintrc.json:4`');
    expect(shop.read('AGENTS.md')).toContain('Always declare');
  });
});

test('no more than eight topics are written', async () => {
  const names = [...'abcdefghij'];
  const shop = await setUp(names.map((name) => `Please call \`${name}Safely\` first.`));
  shop.verdicts = Object.fromEntries(
    names.map((name) => [`${name}Safely`, { verdict: 'keep', topic: `About ${name}` }]),
  );
  await shop.run();
  expect(shop.read('AGENTS.md').match(/^## About/gm)).toHaveLength(8);
  expect(Object.keys(shop.rules())).toHaveLength(10);
});

test('a dry run counts the calls that verifying takes', async () => {
  const shop = await setUp([MONEY]);
  const callsNeeded = async () => JSON.parse((await shop.run(['--dry-run', '--json'])).stdout).estimate?.calls;
  expect(await callsNeeded()).toBe(3);
  await shop.run();
  expect(await callsNeeded()).toBeUndefined();
  shop.write('.eslintrc.json', '{"rules": {"curly": "error"}}');
  expect(await callsNeeded()).toBeGreaterThan(0);
  expect(shop.api.requests).toEqual([]);
});

describe('a partial checkout', () => {
  async function cloneOf(shop, ...flags) {
    shop.write('lib/clock.ts', 'export function readClock() {}\n');
    shop.write('src/cart.ts', 'const changed = 1;\n');
    shop.commit();
    shop.git('config', 'uploadpack.allowFilter', 'true');
    const clone = makeFolder();
    clone.git('clone', '-q', ...flags, `file://${shop.root}`, '.');
    clone.edit('.braindump/config.toml', (text) => `${text}repo = "acme/shop"\n`);
    return clone;
  }

  test.each([['--depth=1'], ['--filter=blob:none']])(
    'made with %s fetches nothing and calls nothing gone',
    async (flag) => {
      const shop = await setUp([CLOCK]);
      const clone = await cloneOf(shop, flag);
      const objects = clone.git('count-objects', '-v');
      const { asked } = await shop.run([], clone);
      expect(asked[0]).toContain('`readClock` is in 1 line of code');
      expect(clone.git('count-objects', '-v')).toBe(objects);
    },
  );

  test('that is sparse says so, and calls nothing gone', async () => {
    const shop = await setUp([CLOCK]);
    const clone = await cloneOf(shop);
    clone.git('sparse-checkout', 'set', 'src', '.braindump');
    const { asked, stderr } = await shop.run([], clone);
    expect(asked[0]).not.toMatch(/`readClock` is/);
    expect(stderr).toContain('sparse');
  });

  test('or none at all still has the list edited', async () => {
    const shop = await setUp([MONEY, TIDY]);
    shop.verdicts = { dead: { verdict: 'obvious' } };
    const { stdout, stderr } = await shop.run(['--repo', 'acme/shop', '--model', 'openai:gpt-6.1-sol']);
    expect([stdout, stderr]).toEqual([
      expect.stringContaining('1 rule: 1 added'),
      expect.stringContaining('not checked against code'),
    ]);
  });
});
