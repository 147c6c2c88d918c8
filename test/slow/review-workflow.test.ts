import { expect, test } from 'vitest';
import { findErrors, makeRunner } from '../support/actions-runner.js';
import { CLOCK, minedShop } from '../support/shop.js';

/** A shop with the workflow, and a pull request that `change` fills. */
async function openPullRequest(change, config = '') {
  const shop = await minedShop();
  await shop.attempt('init', '--yes', '--review-workflow');
  shop.write('.braindump/config.toml', config);
  shop.git('config', 'uploadpack.allowFilter', 'true');
  shop.commit();
  shop.git('switch', '-qc', 'proposal');
  change(shop);
  shop.commit();
  const head = shop.git('rev-parse', 'HEAD').trim();
  shop.git('switch', '-q', 'main');
  const workflow = shop.read('.github/workflows/braindump-review.yml');
  return { workflow, ...(await makeRunner(workflow, { remote: shop.root }).run({ head })) };
}

const breakRule = (shop) => shop.write('src/late.ts', 'export const now = systemTime();\n');

test("a finding is annotated and summarised, by the base branch's rules, whatever the change does to them", async () => {
  const { workflow, failed, log, summary } = await openPullRequest((shop) => {
    breakRule(shop);
    shop.edit('AGENTS.md', (text) => text.replace(shop.bulletOf(CLOCK), ''));
    shop.write('.braindump/config.toml', 'broken');
  });
  expect(await findErrors(workflow)).toEqual([]);
  expect(failed, log).toBe(false);
  expect(log).toMatch(/^::warning file=src\/late.ts,line=1,/m);
  expect(summary).toMatch(/readClock[\s\S]*src\/late.ts:1/);
});

test("with no key, as on a fork's pull request, it checks offline and says so", async () => {
  const { failed, log, summary } = await openPullRequest(
    breakRule,
    '[braindump]\nmodel = "anthropic:claude-sonnet-5-5"\n',
  );
  expect(failed, log).toBe(false);
  expect(summary).toMatch(/offline/);
  expect(summary).toContain('src/late.ts:1');
});

test('a review that cannot run fails the job', async () => {
  expect((await openPullRequest(breakRule, 'broken')).failed).toBe(true);
});
