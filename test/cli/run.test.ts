import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { startGitHub } from '../support/github-stand-in.js';
import { makeFolder, makeProject } from '../support/project.js';
import { askedFor, CLOCK, CLOSE, CODE, LOGGER, MONEY, makeShop, minedShop, OPEN, ORDER } from '../support/shop.js';

test('a first run writes the rules, and the comments behind each', async () => {
  const shop = await makeShop();
  const { stdout } = await shop.run();
  expect(stdout).toContain('3 added');
  expect(stdout).toContain('Created AGENTS.md');
  expect(shop.read('AGENTS.md')).toContain(shop.bulletOf(CLOCK));
  const asked = shop.github.comments.filter(({ body }) => body === CLOCK);
  expect(shop.provenance()).toMatchObject({ version: 1, repo: 'acme/shop' });
  expect(shop.provenance().rules[shop.idOf(CLOCK)].source_comments).toMatchObject(
    asked.map(({ id, html_url }) => ({ id, url: html_url, author: 'maria' })),
  );
  expect(shop.changedFiles()).toEqual(['.braindump/provenance.json', 'AGENTS.md']);
});

test('text above and below the fence survives later runs', async () => {
  const shop = await minedShop({ files: { 'AGENTS.md': '# Mine\n\nKeep  this. ' } });
  expect(shop.read('AGENTS.md').startsWith(`# Mine\n\nKeep  this. \n\n${OPEN}\n`)).toBe(true);
  shop.edit('AGENTS.md', (text) => `${text}\nAnd this.`);
  const before = shop.read('AGENTS.md');
  shop.review(ORDER);
  await shop.run();
  expect(shop.read('AGENTS.md')).toContain(ORDER);
  expect(shop.read('AGENTS.md').split(OPEN)[0]).toBe(before.split(OPEN)[0]);
  expect(shop.read('AGENTS.md').split(CLOSE)[1]).toBe('\n\nAnd this.');
});

test('a run with nothing new skips its stages and changes no committed byte, with or without stage data', async () => {
  const shop = await minedShop();
  const { stages } = JSON.parse((await shop.run('--json')).stdout);
  expect(stages.filter(({ skipped }) => !skipped).map(({ stage }) => stage)).toEqual(['download']);
  shop.review('Thanks, looks good!');
  await shop.run();
  await shop.run('--fresh');
  shop.loseCache();
  await shop.run();
  expect(shop.changedFiles()).toEqual([]);
});

test('the same history gives the same bytes', async () => {
  const github = await startGitHub({ comments: [CLOCK, MONEY].flatMap((rule) => askedFor(rule)) });
  const results = [];
  for (const project of [makeProject(CODE), makeProject(CODE)]) {
    await project.braindump(['run', '--yes'], { env: { ...github.env, SOURCE_DATE_EPOCH: '1750000000' } });
    results.push(project.read('AGENTS.md') + project.read('.braindump/provenance.json'));
  }
  expect(results[0]).toBe(results[1]);
});

test('without .braindump/ and a terminal, a run says to run init; a dry run with --yes writes nothing', async () => {
  const github = await startGitHub({ comments: askedFor(CLOCK) });
  const project = makeProject(CODE);
  const refused = await project.braindump(['run'], { env: github.env });
  expect([refused.exitCode, refused.stderr]).toEqual([2, expect.stringContaining('braindump init')]);
  const dry = await project.braindump(['run', '--yes', '--dry-run'], { env: github.env });
  expect(dry.stdout).toContain(`+- ${CLOCK}`);
  expect(project.git('status', '--porcelain', '--ignored')).toBe('');
});

test('it works from a subfolder of a worktree', async () => {
  const shop = await makeShop();
  const other = makeFolder();
  shop.git('worktree', 'add', '-q', other.path('tree'));
  await other.braindump(['run'], { cwd: 'tree/src', env: shop.github.env });
  expect(other.read('tree/AGENTS.md')).toContain(CLOCK);
  expect(shop.changedFiles()).toEqual([]);
});

test('root, filename and markers are honoured, and changing them later moves the rules under their ids', async () => {
  const shop = await minedShop({ config: '[output]\nroot = "guide"\nfilename = "CLAUDE.md"\nmarkers = false\n' });
  expect(shop.read('guide/CLAUDE.md')).toContain(`- ${CLOCK}\n`);
  const id = shop.idOf(CLOCK);
  shop.write('.braindump/config.toml', '');
  await shop.run();
  expect(shop.has('guide')).toBe(false);
  expect(shop.read('AGENTS.md')).toContain(`- ${CLOCK} <!-- rule:${id} -->\n`);
  shop.write('.braindump/config.toml', '[output]\nfilename = "CURSOR.md"\n');
  await shop.run();
  expect([shop.has('AGENTS.md'), shop.idOf(CLOCK)]).toEqual([false, id]);
  expect(shop.read('CURSOR.md')).toContain(CLOCK);
});

test('a flag beats the environment, which beats the file', async () => {
  const shop = await makeShop({ config: '[braindump]\nmodel = "from-file"\nrepo = "wrong/one"\nmax_rules = 1\n' });
  const env = { ...shop.github.env, BRAINDUMP_MODEL: 'from-env', BRAINDUMP_REPO: 'acme/shop' };
  expect((await shop.attempt('run')).stderr).toContain('from-file');
  expect((await shop.braindump(['run'], { env })).stderr).toContain('from-env');
  const { stdout } = await shop.braindump(['--model', 'offline', 'run', '--max-rules', '2', '--json'], { env });
  expect(JSON.parse(stdout).rules).toBe(2);
  expect(shop.has('AGENTS.md')).toBe(true);
});

test('standalone mode keeps everything in an ignored data folder', async () => {
  const shop = await makeShop();
  await shop.run('--repo', 'acme/shop');
  expect(shop.read('data/acme/shop/6-generate/AGENTS.md')).toContain(CLOCK);
  expect(shop.changedFiles()).toEqual([]);
  expect((await shop.attempt('--repo', 'acme/shop', 'lookup', '--search', 'readClock')).stdout).toContain(CLOCK);

  const outside = makeFolder();
  const unnamed = await outside.braindump(['run'], { env: shop.github.env });
  expect([unnamed.exitCode, unnamed.stderr]).toEqual([2, expect.stringContaining('--repo')]);
  expect(readdirSync(outside.root)).toEqual([]);
});

test('--summary and the step summary list the changes with links, and ping nobody', async () => {
  const shop = await minedShop();
  shop.review(ORDER);
  shop.edit('AGENTS.md', (text) =>
    text.replace(CLOCK, 'Ask @maria, as this fixes #12.').replace(shop.bulletOf(MONEY), ''),
  );
  const steps = makeFolder();
  await shop.braindump(['run', '--summary', steps.path('body.md')], {
    env: { ...shop.github.env, GITHUB_STEP_SUMMARY: steps.path('step.md') },
  });
  const body = steps.read('body.md');
  expect(body).toMatch(
    /### Added\n\n.*makeOrder.*\n.*#discussion_r\d+[\s\S]*### Reworded[\s\S]*### Retired\n\n.*formatMoney[\s\S]*Cost: \$0/,
  );
  expect(body.replace(/`[^`]*`/g, '')).not.toMatch(/@|#\d/);
  expect(steps.read('step.md')).toBe(body);
});

describe('stages', () => {
  test('one by one they give what a run gives, and status follows them', async () => {
    const shop = await makeShop();
    const status = async () => JSON.parse((await shop.attempt('status', '--json')).stdout);
    expect((await shop.attempt('place')).stderr).toContain('braindump synthesize');
    for (const stage of ['download', 'extract', 'dedupe', 'place', 'group'])
      expect((await shop.attempt(stage)).exitCode).toBe(0);
    expect(await status()).toMatchObject({ repo: 'acme/shop', comments: 9, next: 'braindump run --from generate' });
    expect((await shop.attempt('generate', '--dry-run')).stdout).toContain(`+- ${CLOCK}`);
    expect(shop.changedFiles()).toEqual([]);
    await shop.attempt('generate');
    expect((await status()).stages.map(({ state }) => state)).toEqual(Array(6).fill('up to date'));

    shop.commit();
    await shop.run();
    expect(shop.changedFiles()).toEqual([]);
    shop.write('.braindump/config.toml', '[braindump]\nmax_rules = 1\n');
    expect((await shop.attempt('status')).stdout).toMatch(
      /place +up to date.*\ngroup +stale[\s\S]*Next: braindump run --from group/,
    );
  });

  test('extract reads only new threads, and honours --prs, --limit and --authors', async () => {
    const shop = await makeShop({ comments: askedFor(ORDER, { author: 'Noor' }) });
    await shop.attempt('download');
    const firstPull = shop.github.comments[0].pull_request_url.split('/').at(-1);
    expect((await shop.attempt('extract', '--prs', firstPull)).stdout).toContain('from 1 thread');
    expect((await shop.attempt('extract', '--fresh', '--limit', '4', '--random', '--seed', '7')).stdout).toContain(
      '(4 read now)',
    );
    expect((await shop.attempt('extract')).stdout).toContain('(8 read now)');
    await shop.run('--authors', '@NOOR');
    expect(Object.values(shop.provenance().rules).map(({ text }) => text)).toEqual([ORDER]);
  });

  test('--from and --skip leave stages out', async () => {
    const shop = await minedShop();
    const { stdout } = await shop.run('--from', 'extract', '--skip', 'place', '--skip', 'generate', '--json');
    expect(JSON.parse(stdout).stages.map(({ stage }) => stage)).toEqual(['extract', 'synthesize', 'group']);
  });

  test('--preview counts rules per threshold and writes nothing; --min-cluster-size holds new rules back', async () => {
    const shop = await makeShop({
      rules: [CLOCK, LOGGER],
      comments: askedFor(ORDER, { paths: ['src/cart.ts', 'README.md'] }),
    });
    await shop.run('--skip', 'group', 'generate');
    const { thresholds } = JSON.parse((await shop.attempt('group', '--preview', '--json')).stdout);
    expect(thresholds[0]).toMatchObject({ min_score: 0.3, rules: 3, borderline: [{ text: ORDER }, {}, {}] });
    expect(thresholds.at(-1).rules).toBeLessThan(3);
    expect(shop.changedFiles()).toEqual([]);
    await shop.attempt('synthesize', '--min-cluster-size', '3');
    expect(JSON.parse((await shop.run('--from', 'place', '--json')).stdout).rules).toBe(2);
  });

  test('an edit made after group is not trampled by generate', async () => {
    const shop = await minedShop();
    shop.review(ORDER);
    await shop.run('--skip', 'generate');
    shop.edit('AGENTS.md', (text) => text.replace(CLOCK, 'Read the clock.'));
    await shop.attempt('generate');
    expect(shop.read('AGENTS.md')).toContain('- Read the clock. <!--');
    expect(shop.read('AGENTS.md')).toContain(ORDER);
  });
});

test('the demo says that its history is invented, and shows a file and a lookup', async () => {
  const folder = makeFolder();
  const { stdout, exitCode } = await folder.braindump(['demo'], { env: { BRAINDUMP_MODEL: 'openai:unused' } });
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(
    /invented[\s\S]*<!-- rule:1 -->[\s\S]*Rule 1 [\s\S]*#discussion_r[\s\S]*expiry.ts:1 .*clock\.now/,
  );
  expect(readdirSync(folder.root)).toEqual([]);
});
