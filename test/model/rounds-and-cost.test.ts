import { expect, test } from 'vitest';
import { makeShop } from '../support/shop.js';
import { answerFiles } from './support.js';

const RULES = ['Please use `formatMoney()` for prices.'];

test.each([
  ['claude-code', /\$0\.\d+\. Nothing was sent\.\n.*price of claude-sonnet-5-5.*subscription/],
  ['claude-code:opus', /\$0\.\d+\. Nothing was sent\.\n.*price of claude-opus-5-5/],
  ['claude-code:claude-haiku-5-5', /\$0\.\d+\. Nothing was sent\.\n.*subscription/],
  ['codex', /price unknown.*\nCodex reports no cost/],
  ['openai:unheard-of', /price unknown.*\nunheard-of is not on the price list/],
])('a dry run with %s shows a cost or says why not', async (model, expected) => {
  const shop = await makeShop({ rules: RULES });
  expect((await shop.run('--dry-run', '--model', model)).stdout).toMatch(expected);
});

test('an agent is shown each round, what is left, and the total', async () => {
  const shop = await makeShop({ rules: RULES });
  const step = (...args) => shop.attempt('run', '--model', 'agent', ...args);
  const stepAsJson = async () => JSON.parse((await step('--json')).stdout);

  const first = await step();
  expect(first.stderr).toMatch(/^estimate/m);
  expect(first.stdout).toMatch(/Round 1 \(extract\): 1 request waits for an answer, about [\d,]+ tokens/);
  const unanswered = await stepAsJson();
  expect(unanswered.round).toMatchObject({ number: 1, tasks: ['extract'], requests_left: 1 });

  answerFiles(unanswered.requests);
  const second = await step();
  expect(second.stderr).not.toMatch(/^estimate/m);
  expect(second.stdout).toMatch(/So far: 1 call.*\nRound 2 \(cluster\)/);
  await shop.attempt('download', '--model', 'agent');
  await shop.attempt('extract', '--model', 'agent');

  let result = await stepAsJson();
  let rounds = 1;
  for (; result.requests.length > 0; rounds++) {
    answerFiles(result.requests);
    result = JSON.parse((await step('--json', '--summary', 'summary.md')).stdout);
  }
  expect(result).toMatchObject({
    usage: { calls: 1 },
    total_usage: { calls: rounds },
    round: { number: rounds, requests_left: 0 },
  });
  expect(shop.read('summary.md')).toContain(`Cost: ${rounds} calls`);
  expect(await stepAsJson()).toMatchObject({ round: null, total_usage: { calls: 0 } });

  shop.review('Please use `readClock()` for the time.');
  expect((await step()).stdout).toMatch(/^Round 1 /);
});
