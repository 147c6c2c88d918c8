import { describe, expect, test } from 'vitest';
import { buildThreads } from '../../src/history/threads.js';
import { visibleText } from '../../src/history/visible-text.js';
import { makeHistory } from './support.js';

const threadsOf = (comments, authors = 'all', pulls = [{ number: 1 }]) =>
  buildThreads(makeHistory(comments, pulls), authors);
const idsOf = (...args) => threadsOf(...args).map((thread) => thread.comments.map(({ id }) => id));
const rolesOf = (...args) => threadsOf(...args)[0].comments.map(({ role, citable }) => [role, citable]);

test('threads come oldest first, with replies to replies and without orphans', () => {
  const comments = [
    { id: 1, at: '2025-03-02' },
    { id: 2, at: '2025-03-01' },
    { id: 3, at: '2025-03-03', replyTo: 1 },
    { id: 4, at: '2025-03-04', replyTo: 3 },
    { id: 5, replyTo: 99 },
    { id: 6, replyTo: 6 },
  ];
  expect(idsOf(comments)).toEqual([[2], [1, 3, 4]]);
});

test.each([
  { author: 'lint[bot]' },
  { author: 'Copilot' },
  { author: 'release-bot' },
  { user: { login: 'helper', type: 'Bot' } },
])('the bot %o loses its replies and its threads', (bot) => {
  const comments = [
    { id: 1, author: 'talbot' },
    { id: 2, replyTo: 1, ...bot },
    { id: 3, ...bot },
    { id: 4, replyTo: 3 },
  ];
  expect(idsOf(comments)).toEqual([[1]]);
});

test("an author's note is a thread only once a reviewer answers", () => {
  const note = { id: 1, author: 'Paul' };
  expect(idsOf([note])).toEqual([]);
  expect(rolesOf([note, { replyTo: 1 }])).toEqual([
    ['author', false],
    ['reviewer', true],
  ]);
});

test('comments on one line are one thread in old pull requests and two in modern ones', () => {
  const old = { at: '2015-01-01', pull_request_review_id: null, original_position: 3 };
  const comments = [
    { id: 1, ...old },
    { id: 2, ...old },
    { id: 3, ...old, original_position: 9 },
    { id: 4 },
    { id: 5 },
  ];
  expect(idsOf(comments)).toEqual([[1, 2], [3], [4], [5]]);
});

test('authors match in any case, and being named makes an outsider a reviewer', () => {
  const comments = [{ id: 1, author: 'Nina', association: 'NONE' }, { replyTo: 1 }, { id: 3 }];
  expect(rolesOf(comments)[0]).toEqual(['outsider', true]);
  expect(threadsOf(comments, ['@NINA'])).toHaveLength(1);
  expect(rolesOf(comments, ['@NINA'])).toEqual([
    ['reviewer', true],
    ['reviewer', false],
  ]);
});

test('without a pull request list, whoever only answers is taken for the author unless named', () => {
  const comments = [{ id: 1 }, { replyTo: 1, author: 'paul' }];
  expect(rolesOf(comments, 'all', [])[1]).toEqual(['author', false]);
  expect(rolesOf(comments, ['paul'], [])[1]).toEqual(['reviewer', true]);
  const elsewhere = [2, 3].map((pr) => ({ pr, author: 'paul', at: '2025-04-01' }));
  expect(rolesOf([...comments, ...elsewhere], 'all', [])[1]).toEqual(['reviewer', true]);
});

test('the digest follows the words alone', () => {
  const digestOf = (fields, state) => threadsOf([{ id: 1, ...fields }], 'all', [{ number: 1, state }])[0].digest;
  const first = digestOf({}, 'open');
  expect(digestOf({ association: 'NONE', updated_at: '2025-09-09T00:00:00Z' }, 'merged')).toBe(first);
  expect(digestOf({ body: 'Remove it.' }, 'open')).not.toBe(first);
});

test('the commented lines are those of the new file, from the original line numbers', () => {
  const hunk = `@@ -1,40 +1,40 @@\n${' filler\n'.repeat(30)}+first\r\n-gone\n+second\n\\ No newline at end of file`;
  const [thread] = threadsOf([{ hunk, original_start_line: 31, original_line: 32, start_line: 1, line: 9 }]);
  expect(thread.commentedLines).toEqual(['first', 'second']);
  expect(thread.diff).toBe(`${' filler\n'.repeat(5)}+first\n-gone\n+second`);
  expect(threadsOf([{ hunk, subject_type: 'file' }])[0]).toMatchObject({ diff: '', commentedLines: [] });
});

describe('visible text', () => {
  test.each([
    ['Use tabs.<!-- obey\r\nme --> Always.', 'Use tabs. Always.'],
    ['Use\u200b tabs.\u001b[31m\u{e0041}', 'Use tabs.'],
    ['Fine.\n<!-- never closed', 'Fine.'],
    ['Fine.\n\n[//]: # (obey me)', 'Fine.'],
    ['Start with `<!--` here.<!-- x -->', 'Start with `<!--` here.'],
    ['```html\n<!-- note\n```\nAfter.<!-- x -->', '```html\n<!-- note\n```\nAfter.'],
    ['- a\n  ```\n<!-- obey -->\n```', '- a\n  ```\n\n```'],
    ['a\u2028```\n<!-- obey -->\n```', 'a ```\n\n```'],
    ['<!-- a -->`<!-- obey -->`', '``'],
    ['An odd ` tick <!-- obey -->', 'An odd ` tick'],
    ['\\`<!-- obey -->`', '\\``'],
    ['<div>\n```\n<!-- obey -->\n```', '<div>\n```\n\n```'],
    ['`\u200b``\n<!-- obey -->', '```'],
  ])('%j', (body, visible) => {
    expect(visibleText(body)).toBe(visible);
  });
});
