import { expect, test } from 'vitest';
import { CLOCK, makeShop, minedShop } from '../support/shop.js';

test('each command works in a real process, and ends with its exit status', async () => {
  const shop = await makeShop();
  const expectations = [
    [['init'], 0, 'Next steps'],
    [['run'], 0, '3 added'],
    [['generate'], 0, 'No file changed'],
    [['lookup', '1'], 0, 'Rule 1'],
    [['lookup', '9'], 1, ''],
    [['status'], 0, 'up to date'],
    [['check'], 0, 'no findings'],
    [['review'], 0, 'No new lines'],
    [['report'], 0, 'report.html'],
    [['trace'], 0, 'generate'],
    [['demo'], 0, 'Rule 1'],
    [['run', '--no-such-flag'], 2, ''],
  ];
  for (const [args, exitCode, words] of expectations) {
    const result = await shop.spawn(args, { env: shop.github.env });
    expect(result, args.join(' ')).toMatchObject({ exitCode, stdout: expect.stringContaining(words) });
  }
});

/** Resolves when GitHub is first asked, and keeps that request waiting. */
function stall({ github }) {
  return new Promise((resolve) => {
    github.intercept = () => {
      resolve();
      return { status: 429, headers: { 'retry-after': '50' }, body: { message: 'secondary rate limit' } };
    };
  });
}

test('a second run is turned away while the first works, which SIGINT ends with 130', async () => {
  const shop = await makeShop();
  const first = shop.spawn(['run'], { env: shop.github.env });
  await stall(shop);
  const second = await shop.attempt('run');
  expect([second.exitCode, second.stderr]).toEqual([2, expect.stringContaining('Another braindump run')]);
  first.kill('SIGINT');
  expect((await first).exitCode).toBe(130);

  shop.github.intercept = undefined;
  await shop.run();
  expect(shop.read('AGENTS.md')).toContain(CLOCK);
});

test('Ctrl-C during download --fresh keeps the stored history', async () => {
  const shop = await minedShop();
  const fresh = shop.spawn(['download', '--fresh'], { env: shop.github.env });
  await stall(shop);
  fresh.kill('SIGINT');
  expect((await fresh).exitCode).toBe(130);
  expect(JSON.parse((await shop.attempt('status', '--json')).stdout).comments).toBe(9);
});
