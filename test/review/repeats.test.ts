import { expect, test } from 'vitest';
import { CLOCK, MONEY, makeShop } from '../support/shop.js';

test('requests that come after a rule was written are counted, and a rule that keeps being asked for is named', async () => {
  const shop = await makeShop();
  await shop.braindump(['run'], {
    env: { ...shop.github.env, SOURCE_DATE_EPOCH: String(Date.UTC(2025, 5, 1) / 1000) },
  });
  shop.review(CLOCK);
  await shop.run('--summary', '.git/body.md');
  const sentence = 'In force since 2025-06-01; reviewers have still asked for it 3 times, in 3 pull requests.';
  expect((await shop.attempt('lookup', String(shop.idOf(CLOCK)))).stdout).toContain(
    `${sentence} It may need a lint rule`,
  );
  expect((await shop.attempt('lookup', String(shop.idOf(MONEY)))).stdout).toContain('no later request');
  expect(shop.read('.git/body.md')).toMatch(/asked 3 times for 1 rule[\s\S]*### Still asked for\n\n.*readClock/);
  await shop.attempt('report');
  const page = shop.read('.braindump/data/report.html');
  expect([page.includes(sentence), page.match(/<circle class="repeat"/g).length]).toEqual([true, 3]);
});
