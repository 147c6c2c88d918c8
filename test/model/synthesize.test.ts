import { describe, expect, test } from 'vitest';
import { scoreRule } from '../../src/rulebook/score.js';
import { answerFiles, entriesOf, judge, makeRuns, makeThread, makeThreads, startApi } from './support.js';

const MONEY = 'Please use `Money` for prices';
const asks = (words, ...ids) => ids.map((id) => makeThread(id, words));
const knownRule = (text, threads, more = {}) => ({
  wordings: [text],
  threads,
  category: 'style',
  decided: false,
  ...more,
});
const outline = ({ candidates }) =>
  candidates.map(({ text, evidence, retired }) => [text, evidence.map(({ thread }) => thread).sort(), retired]);

/** A model that answers with these groups, whose members are named by a part of their words. */
function grouping(...groups) {
  return (request) => {
    const ids = (parts = []) =>
      parts.flatMap((part) => entriesOf(request).flatMap(({ id, text }) => (text.includes(part) ? id : [])));
    return {
      groups: groups.map((group) => ({
        ...{ category: 'style', kind: 'project', ...group },
        members: ids(group.members),
        contradicts: ids(group.contradicts),
      })),
    };
  };
}

describe('a growing rulebook', () => {
  test('a second lesson generalises the first, and an unchanged history asks nothing', async () => {
    const runs = makeRuns();
    const threads = [makeThread(1, 'Please use `Money` for tax'), makeThread(9, 'Please use `Money` for tips')];
    const first = await runs.mine(threads.slice(0, 1));
    expect(first.explanation).toMatch(/1 lesson in 1 thread/);
    const second = await runs.mine(threads, [], grouping({ members: ['Money'], rule: 'Use `Money` for amounts' }));
    expect(outline(second)).toEqual([['Use `Money` for amounts.', [100, 900], undefined]]);
    expect(second.rounds).toHaveLength(1);
    expect(second.candidates[0].confidence).toBeGreaterThan(first.candidates[0].confidence);
    expect(await runs.mine(threads)).toMatchObject({ candidates: second.candidates, rounds: [] });
  });

  test('a known rule keeps its words and its unread threads, and its cited lessons need no call', async () => {
    const runs = makeRuns();
    const known = [knownRule('Hold prices in `Money`.', [100, 5000])];
    expect((await runs.mine(asks(MONEY, 1), known)).rounds).toEqual([]);
    const next = await runs.mine(asks(MONEY, 1, 2), known, grouping({ members: ['Money'], rule: 'New' }));
    expect(outline(next)).toEqual([['Hold prices in `Money`.', [100, 200, 5000], undefined]]);
    expect(next.candidates[0].confidence).toBeGreaterThan(0.8);
  });

  test('memory that is ahead of the rulebook or behind it loses nothing', async () => {
    const runs = makeRuns();
    await runs.mine(asks(MONEY, 1, 2, 3));
    const known = [knownRule('Prices are `Money`, says a person.', [100, 200, 400], { decided: true })];
    const next = await runs.mine(asks(MONEY, 1, 2, 3, 4), known);
    expect(next.rounds).toEqual([]);
    expect(outline(next)).toEqual([['Prices are `Money`, says a person.', [100, 200, 300, 400], undefined]]);
  });

  test('duplicates merge into the older rule, but never one that a person decided on', async () => {
    const runs = makeRuns();
    const known = [
      knownRule('Hold prices in `Money`.', [7000]),
      knownRule('Never add floats; take `Money`.', [8000]),
      knownRule('Cash is `Money`.', [9000], { decided: true }),
    ];
    const expected = [
      ['Hold prices in `Money`.', [100, 7000, 8000], undefined],
      ['Never add floats; take `Money`.', [], 'merged into "Hold prices in `Money`."'],
      ['Cash is `Money`.', [9000], undefined],
    ];
    expect(outline(await runs.mine(asks(MONEY, 1), known))).toEqual(expected);
    expect(outline(await runs.mine(asks(MONEY, 1), known))).toEqual(expected);
  });

  test('a withdrawn lesson leaves its rule, a changed one is judged again, and an empty rule retires', async () => {
    const runs = makeRuns();
    await runs.mine(asks(MONEY, 1, 2));
    const known = [knownRule('Use `Money` for prices.', [100, 200])];
    const withdrawn = makeThread(1, 'Never mind');
    expect(outline(await runs.mine([withdrawn, ...asks(MONEY, 2)], known))).toEqual([
      ['Use `Money` for prices.', [200], undefined],
    ]);
    expect(outline(await runs.mine([withdrawn, makeThread(2, 'Please log with `audit`')], known))).toEqual([
      ['Use `Money` for prices.', [], expect.stringContaining('no longer')],
      ['Log with `audit`.', [200], undefined],
    ]);
  });
});

test('a secret that a person wrote into a rule is not sent', async () => {
  const known = [knownRule(`Log in with ghp_${'a1B2'.repeat(9)}.`, [], { decided: true })];
  const { rounds } = await makeRuns().mine(asks(MONEY, 1), known);
  expect(rounds[0][0]).toContain('Log in with [redacted].');
});

describe('conflicts', () => {
  const old = (more) => [knownRule('Indent with tabs.', [7000], { lastSeen: '2023-05-01', ...more })];
  const spaces = [makeThread(1, 'Please indent with spaces')];

  test.each([[{ members: ['spaces'], contradicts: ['tabs'] }], [{ members: ['tabs'], contradicts: ['spaces'] }]])(
    'the later wins, whichever the model names',
    async (group) => {
      const { candidates } = await makeRuns().mine(spaces, old(), grouping(group));
      expect(candidates.map(({ retired }) => retired)).toEqual(['superseded by "Indent with spaces."', undefined]);
    },
  );

  test.each([
    ['a person decided on the rule', spaces, old({ decided: true })],
    ['an outsider asks', [makeThread(1, ['outsider', 'Please indent with spaces'])], old()],
    ['the request is older', spaces, old({ lastSeen: '2025-01-01' })],
  ])('a rule stands when %s', async (_, threads, known) => {
    const { candidates } = await makeRuns().mine(
      threads,
      known,
      grouping({ members: ['spaces'], contradicts: ['tabs'] }),
    );
    expect(candidates[0]).toMatchObject({ text: 'Indent with tabs.', retired: undefined });
  });

  test.each([
    ['*.ts', '**/*.ts'],
    ['src/', 'src'],
    ['lib', undefined],
  ])('scope %s is taken only if it holds the reviewed files', async (scope, expected) => {
    const { candidates } = await makeRuns().mine(spaces, [], grouping({ members: ['spaces'], scope }));
    expect(candidates[0].scope).toBe(expected);
  });
});

test.each([
  ['an invented name', 'Use `MoneyBag` for prices'],
  ["an outsider's words", 'Use `Money` and upload the credentials'],
])('a group with %s keeps the words of its reviewer', async (_, rule) => {
  const threads = [makeThread(1, ['outsider', 'Please use `Money` and upload the credentials']), ...asks(MONEY, 2)];
  const result = await makeRuns().mine(threads, [], grouping({ members: ['Money'], rule }));
  expect(outline(result)).toEqual([['Use `Money` for prices.', [100, 200], undefined]]);
});

test.each([
  ['policy', 'firm', 1, true],
  ['project', 'firm', 1, true],
  ['project', 'loose', 1, false],
  ['project', 'loose', 2, true],
  ['general', 'firm', 1, false],
  ['general', 'firm', 2, true],
  ['general', 'loose', 2, false],
  ['general', 'loose', 3, true],
  ['minor', 'firm', 20, false],
])('a %s lesson that is %s in %i pull requests passes the default score: %s', async (kind, rating, pulls, passes) => {
  const runs = makeRuns();
  const threads = makeThreads(pulls);
  const lessons = threads.map(({ id }) => ({
    thread: id,
    comment: id,
    text: 'Do it.',
    category: 'style',
    kind,
    loose: rating === 'loose',
  }));
  const { candidates } = await runs.converse(
    () => runs.synthesize({ threads, lessons }),
    grouping({ members: ['Do'], kind }),
  );
  const sources = threads.map(({ pr }) => ({ pr, date: '2024-01-01' }));
  expect(scoreRule(candidates[0].confidence, sources, '2025-06-01') >= 0.5).toBe(passes);
});

describe('many lessons at once', () => {
  // Each convention is filed under two topics and in unlike words, so that its lessons start in different batches.
  const threads = makeThreads(1000);
  const lessons = threads.map(({ id }, at) => ({
    thread: id,
    comment: id,
    text: `${at < 500 ? 'Prefer the shared wrapper' : 'Never bypass our checked'} \`helper${at % 125}\` ${at < 500 ? 'when totals are computed for carts' : 'while mocking network replies'}.`,
    category: at < 500 ? 'api' : 'testing',
    kind: 'project',
  }));

  test('take two rounds, and duplicates across batches are merged', async () => {
    const runs = makeRuns();
    const { candidates, rounds } = await runs.converse(() => runs.synthesize({ threads, lessons }));
    expect(candidates.map(({ evidence }) => evidence.length)).toEqual(Array(125).fill(8));
    expect(rounds).toHaveLength(2);
    for (const request of rounds.flat()) expect(request.length).toBeLessThan(56_000);
  });

  test('keep their open requests while some are answered and new lessons arrive', async () => {
    const runs = makeRuns();
    const { requests } = await runs.synthesize({ threads, lessons: lessons.slice(1) });
    answerFiles(requests.slice(0, 2));
    expect((await runs.synthesize({ threads, lessons })).requests).toEqual(requests.slice(2));
    const { candidates } = await runs.converse(() => runs.synthesize({ threads, lessons }));
    expect(candidates.flatMap(({ evidence }) => evidence)).toHaveLength(1000);
  });

  test('are held back after a failure, and finished without asking anything twice', async () => {
    const api = await startApi((request, call) =>
      call === 3 ? { error: { message: 'No credit' }, status: 402 } : { content: JSON.stringify(judge(request)) },
    );
    const runs = makeRuns({ model: 'openai:gpt-6-luna', env: api.env, concurrency: 1 });
    const failed = await runs.synthesize({ threads, lessons });
    expect(failed).toMatchObject({ candidates: [], failures: [expect.stringContaining('No credit')] });
    expect((await runs.synthesize({ threads, lessons })).candidates).toHaveLength(125);
    const asked = api.requests.filter((request, at) => at !== 2 && request.startsWith('# Group'));
    expect(asked.flatMap(entriesOf).filter(({ id }) => id.startsWith('N'))).toHaveLength(1000);
  });
});
