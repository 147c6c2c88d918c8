import { describe, expect, test } from 'vitest';
import { createAccessLookup } from '../../src/history/github/access.js';
import { createStanding } from '../../src/history/standing.js';
import { noTracer } from '../../src/trace/observers.js';
import { startGitHub } from '../support/github-stand-in.js';
import { makeFolder } from '../support/project.js';
import { makeHistory, makeProgress, REPO } from './support.js';

const OUTSIDERS = /outside the project/;
const SINGLE = /one pull request/;
const pullsBy = (authors, state) => authors.map((author, index) => ({ number: index + 1, author, state }));

/** Nina comments on three pull requests; the rule rests on the first `sourceCount`. */
async function judge({ association, sourceCount = 1, pulls = pullsBy(['a', 'b', 'c'], 'open'), ...options }) {
  const { authors = 'all', author = 'Nina', access, mayAsk = true } = options;
  const comments = [1, 2, 3].map((pr) => ({ pr, author, author_association: association }));
  const history = makeHistory(comments, pulls);
  const asked = [];
  const standing = createStanding({ history, authors, askAccess: async (login) => asked.push(login) && access });
  const sources = history.comments.slice(0, sourceCount);
  return { objection: await standing.objection(sources, mayAsk), weight: standing.weight(sources), asked };
}

test.each([
  ['a member', { association: 'MEMBER' }, 1],
  ['a named outsider', { association: 'NONE', authors: ['nina'] }, 1],
  ['a reviewer of merged work', { association: 'CONTRIBUTOR', pulls: pullsBy(['a', 'b', 'c'], 'merged') }, 1],
  ['a frequent reviewer in an export without pull requests', { pulls: [] }, 1],
  ['a contributor in two pull requests', { association: 'CONTRIBUTOR', sourceCount: 2 }, 0.95],
  ['someone of unknown association in two', { sourceCount: 2 }, 0.95],
])('a rule may rest on %s, and GitHub is not asked', async (_, options, weight) => {
  expect(await judge(options)).toEqual({ objection: undefined, weight, asked: [] });
});

test.each([
  [
    'an outsider, however busy',
    { association: 'NONE', sourceCount: 3, pulls: pullsBy(['a', 'b', 'c'], 'merged') },
    OUTSIDERS,
  ],
  ['a first-timer', { association: 'FIRST_TIME_CONTRIBUTOR', sourceCount: 2 }, OUTSIDERS],
  ['a reviewer of unmerged work', { association: 'CONTRIBUTOR' }, SINGLE],
  ["a reviewer of one person's work", { pulls: pullsBy(['a', 'a', 'a'], 'merged') }, SINGLE],
  ['a reviewer of their own work', { pulls: pullsBy(['a', 'b', 'nina'], 'merged') }, SINGLE],
])('a rule may rest on %s only with write access', async (_, options, why) => {
  expect(await judge(options)).toMatchObject({ objection: expect.stringMatching(why), asked: ['Nina'] });
  expect((await judge({ ...options, access: true })).objection).toBeUndefined();
  expect(await judge({ ...options, access: true, mayAsk: false })).toMatchObject({
    objection: expect.stringMatching(why),
    asked: [],
  });
});

test('deleted accounts do not add up to an established reviewer', async () => {
  expect(await judge({ author: null, pulls: [] })).toMatchObject({
    objection: expect.stringMatching(SINGLE),
    asked: [],
  });
});

describe('access look-ups', () => {
  async function setUp(options) {
    const github = await startGitHub({ permissions: { ada: 'admin', will: 'write', rita: 'read' }, ...options });
    const cacheFile = makeFolder().path('access.json');
    const ask = (logins) => {
      const lookUp = createAccessLookup({
        repo: REPO,
        cacheFile,
        env: github.env,
        progress: makeProgress(),
        tracer: noTracer,
      });
      return Promise.all(logins.map((login) => lookUp(login)));
    };
    return { github, ask };
  }

  test('replies are kept, unknown ones too', async () => {
    const { github, ask } = await setUp({
      intercept: ({ path }) => (path.includes('/fred/') ? { status: 403 } : undefined),
    });
    const logins = ['ada', 'will', 'rita', 'nobody', 'fred', 'ADA'];
    const answers = [true, true, false, undefined, undefined, true];
    expect(await ask(logins)).toEqual(answers);
    expect(await ask(logins)).toEqual(answers);
    expect(github.requests).toHaveLength(5);
  });

  test('a run makes ten at most, and none without a token', async () => {
    const logins = [...'abcdefghijklmno'];
    for (const [options, requests] of [
      [{}, 10],
      [{ token: null }, 0],
    ]) {
      const { github, ask } = await setUp(options);
      await ask(logins);
      expect(github.requests).toHaveLength(requests);
    }
  });

  test('a failure is unknown, ends the asking and is not kept', async () => {
    const { github, ask } = await setUp({ intercept: (_, nth) => (nth === 1 ? { status: 401 } : undefined) });
    expect(await ask(['ada', 'will'])).toEqual([undefined, undefined]);
    expect(github.requests).toHaveLength(1);
    expect(await ask(['ada'])).toEqual([true]);
  });
});
