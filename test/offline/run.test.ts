import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { askedFor, CLOCK, makeShop, minedShop } from '../support/shop.js';
import { spread } from './checkout.js';

test('a run ends with the requests that it left, and the command for a model', async () => {
  const shop = await makeShop({ comments: askedFor('Move this above the loop.') });
  expect((await shop.run()).stdout.split('\n').at(-1)).toBe(
    '3 threads hold requests that the offline engine could not word as a rule, out of 12 threads read. ' +
      'To have a model read the reviews, run `braindump run --model agent`.',
  );
  expect(JSON.parse((await shop.run('--json')).stdout).explanation).toBeNull();

  shop.review('Rename this as well.');
  shop.write('bin/codex', '#!/bin/sh\n');
  chmodSync(shop.path('bin/codex'), 0o755);
  const env = { ...shop.github.env, PATH: `${shop.path('bin')}:/usr/bin:/bin` };
  const { added, explanation } = JSON.parse((await shop.braindump(['run', '--json'], { env })).stdout);
  expect(added).toEqual([]);
  expect(explanation).toMatch(/^6 threads hold requests.*`braindump run --model codex`\.$/);
});

test("after a model's run, a plain run says that it is offline", async () => {
  const shop = await minedShop();
  shop.edit('.braindump/provenance.json', (text) => text.replace('"engine": "offline"', '"engine": "claude-code"'));
  expect((await shop.run()).stdout).toMatch(/this run used the offline engine.*`braindump run --model claude-code`/);
  expect((await shop.run('--model', 'offline')).stdout).not.toContain('claude-code');
});

test('written rules stay when the engine no longer proposes them, or holds them back', async () => {
  const shop = await minedShop();
  const generic = 'Leave no trailing whitespace.';
  for (const file of ['AGENTS.md', '.braindump/provenance.json'])
    shop.edit(file, (text) => text.replace(/Use `writeLog\(\)`[^.]*\./, generic));
  for (const comment of shop.github.comments) if (comment.body.includes('writeLog')) comment.body = 'Hm.';
  for (const [path, text] of Object.entries(spread(30, 'src/a#.ts', 'systemTime();\n'))) shop.write(path, text);
  shop.commit();
  const before = shop.read('AGENTS.md');
  shop.loseCache();
  shop.review(CLOCK);

  await shop.run();
  expect(before).toContain(generic);
  expect(shop.read('AGENTS.md')).toBe(before);
});
