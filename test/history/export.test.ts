import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '../../src/errors.js';
import { ObjectSplitter } from '../../src/history/export/json-stream.js';
import { readExport, repoOfExport } from '../../src/history/export/read.js';
import { LIMITS } from '../../src/history/limits.js';
import { InvalidRecord, toComment, toPull } from '../../src/history/records.js';
import { makeComment, makePull } from '../support/github-stand-in.js';
import { makeFolder } from '../support/project.js';
import { makeDownloader, makeProgress, makeSeries, toLines } from './support.js';

const first = makeComment({ id: 1, pr: 7, body: 'Say "][" or {é} 🙂 \\' });
const second = makeComment({ id: 2, pr: 7, body: 'Done.', replyTo: 1, author: null });
const pull = makePull({ number: 7 });
const lines = toLines([first, second]);
const pretty = JSON.stringify([first, second], null, 2).replaceAll('\n', '\r\n');
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const read = (content, progress = makeProgress()) => readExport(makeFolder({ x: content }).path('x'), progress);

test.each([
  ['JSON Lines', lines],
  ['no final newline', lines.trim()],
  ['a BOM, CRLF and blank lines', `\uFEFF${lines.replaceAll('\n', '\r\n\r\n')}`],
  ['pages back to back', `${JSON.stringify([first])}${JSON.stringify([second])}[]`],
  ['a list of pages', JSON.stringify([[second], [first]])],
  ['indented objects', [first, second].map((record) => JSON.stringify(record, null, 2)).join('\n')],
  ['UTF-16 LE', utf16(pretty)],
  ['UTF-16 BE', utf16(pretty).swap16()],
  ['gzip', gzipSync(lines)],
  ['gzip of UTF-16', gzipSync(utf16(lines))],
  ['an older copy last', lines + toLines([{ ...first, body: 'Old', updated_at: '2020-01-01T00:00:00Z' }])],
  ['a time with an offset', toLines([{ ...first, created_at: '2025-03-01T13:00:00.000+01:00' }, second])],
])('reads %s', async (_, content) => {
  const { comments, repo } = await read(content);
  expect(repo).toBe('acme/shop');
  expect(comments).toMatchObject([
    { id: 1, pr: 7, body: first.body, author: 'maria', createdAt: '2025-03-01T12:00:00Z' },
    { id: 2, replyTo: 1, author: 'ghost' },
  ]);
});

test.each([
  [
    'JSON Lines files',
    { 'review_comments.jsonl.gz': gzipSync(lines), 'pulls.jsonl': toLines([pull]), 'repo.json': '{}' },
  ],
  [
    "the Python tool's download",
    { 'review_comments/7.json': pretty, 'prs/7.json': JSON.stringify(pull), 'diffs/7.diff': '+' },
  ],
  [
    'the folder above that',
    { '1-download/review_comments/7.json': pretty, '1-download/prs/7.json': JSON.stringify(pull) },
  ],
])('reads a folder: %s', async (_, files) => {
  const { root } = makeFolder(files);
  const { comments, pulls } = await readExport(root, makeProgress());
  expect(comments).toHaveLength(2);
  expect(pulls.get(7)).toMatchObject({ author: 'paul', state: 'merged' });
  expect(await repoOfExport(root)).toBe('acme/shop');
});

test.each([
  ['an empty file', '', /x holds no review comments/],
  ['a cut line', lines.slice(0, -30), /x:2: .*cut off/],
  ['a cut list', `[${JSON.stringify(first)},`, /x:1: .*not closed/],
  ['broken JSON', `${lines}\n{"id": oops}\n`, /x:4: .*not valid JSON/],
  ['CSV', 'id,body\n1,hi\n', /x:1: expected a JSON object/],
  ['cut gzip', gzipSync(lines).subarray(0, 90), /x: the gzip data is damaged/],
  ['a zip archive', 'PK\u0003\u0004', /unpack it/],
  ['Latin-1', Buffer.from(toLines([second, { ...first, body: 'café' }]), 'latin1'), /x:2: .*UTF-8/],
  ["GitHub's error", '{"message":"Not Found"}', /error message from GitHub/],
  ['conversation comments', '[{"id":1,"issue_url":"u","body":"hi"}]', /no review comments/],
  ['a missing field', toLines([first, { ...second, body: undefined }]), /x:2: "body" is missing/],
  ['an ambiguous date', toLines([{ ...first, created_at: '01/02/2025' }]), /x:1: "created_at" is not a time/],
  ['a day that does not exist', toLines([{ ...first, created_at: '2025-02-30T00:00:00Z' }]), /"created_at" is not/],
  ['endless padding', gzipSync(' '.repeat(LIMITS.recordBytes + 1)), /without an object/],
  ['deep lists', '['.repeat(100_000), /nested more than 64/],
  ['a deep object', '{"a":'.repeat(100_000), /nested more than 64/],
])('refuses %s and writes nothing', async (_, content, message) => {
  const { folder, run } = makeDownloader();
  folder.write('x', content);
  const error = await run({ input: folder.path('x') }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UserError);
  expect(error.message).toMatch(message);
  expect(folder.has('data')).toBe(false);
});

test('refuses a missing path, a folder of something else and an endless object', async () => {
  const folder = makeFolder({ 'notes.txt': '' });
  await expect(readExport(folder.path('gone'), makeProgress())).rejects.toThrow(/gone does not exist/);
  await expect(readExport(folder.root, makeProgress())).rejects.toThrow(/holds no export/);
  await expect(read(gzipSync(`{"body":"${'a'.repeat(LIMITS.recordBytes)}`))).rejects.toThrow(/larger than 16 MB/);
});

test('skips and reports an oversized comment, and replaces a link that leads elsewhere', async () => {
  const progress = makeProgress();
  const huge = { ...second, body: 'a'.repeat(LIMITS.commentLength + 1) };
  const { comments } = await read(toLines([{ ...first, html_url: 'javascript:alert(1)' }, huge]), progress);
  expect(comments).toMatchObject([{ url: 'https://github.com/acme/shop/pull/7#discussion_r1' }]);
  expect(progress.said).toEqual([expect.stringMatching(/Skipped 1 comment longer/)]);
});

test('an import filters by since, is skipped while unchanged, and adds to the store', async () => {
  const { folder, run, said, state, ids } = makeDownloader();
  const input = folder.path('x');
  folder.write('x', toLines(makeSeries(30)));
  expect(await run({ input, since: '2025-01-02' })).toMatchObject({ comments: 6, requests: 0 });
  const before = state();
  await run({ input, since: '2025-01-02' });
  expect(said).toEqual(['Left out 24 comments from before 2025-01-02.']);
  expect(state()).toEqual({ ...before, since: '2025-01-02' });

  expect(await run({ input })).toMatchObject({ added: 24 });
  folder.write('x', toLines(makeSeries(31).slice(30)));
  await run({ input });
  expect(ids()).toHaveLength(31);
  expect(state().since).toBeUndefined();
});

test("another repository's export replaces the store, with a warning", async () => {
  const { folder, run, said, ids } = makeDownloader();
  folder.write('x', lines);
  await run({ input: folder.path('x') });
  folder.write('x', toLines([makeComment({ id: 9, pr: 1, body: 'Hi', repo: 'acme/blog' })]));
  await run({ input: folder.path('x') });
  expect(ids()).toEqual([9]);
  expect(said.join('\n')).toMatch(/reviews of acme\/blog, not of acme\/shop/);
});

function split(bytes, size) {
  const splitter = new ObjectSplitter();
  const found = [];
  for (let at = 0; at < bytes.length; at += size) found.push(...splitter.push(bytes.subarray(at, at + size)));
  return [...found, ...splitter.end()];
}

function expectOnlyRefusal(work) {
  try {
    work();
  } catch (error) {
    expect(error).toBeInstanceOf(InvalidRecord);
  }
}

const seeded = { seed: 6, numRuns: 300 };
const text = fc.string({ unit: fc.constantFrom(...'"\\{}[],\n\r aé🙂') });
const objects = fc.array(fc.record({ body: text, more: fc.jsonValue({ maxDepth: 3 }) }), { minLength: 1 });
const asPages = (records) => records.map((record) => JSON.stringify([record])).join('');
const layouts = fc.constantFrom(toLines, asPages, JSON.stringify, (records) => JSON.stringify([records], null, 1));

test('any objects, in any layout and chunk size, come out as they went in', () => {
  const property = fc.property(objects, layouts, fc.integer({ min: 1, max: 200 }), (records, layout, size) => {
    expect(JSON.stringify(split(Buffer.from(layout(records)), size))).toBe(JSON.stringify(records));
  });
  fc.assert(property, seeded);
});

test('a list cut anywhere is refused', () => {
  const property = fc.property(objects, fc.nat(), (records, cut) => {
    const bytes = Buffer.from(JSON.stringify(records));
    expect(() => split(bytes.subarray(0, 1 + (cut % (bytes.length - 1))), 50)).toThrow(InvalidRecord);
  });
  fc.assert(property, seeded);
});

test('a changed byte or a field of any type is read or refused, and never crashes', () => {
  const field = fc.constantFrom(...Object.keys({ ...second, ...pull }), 'line', 'original_position', 'original_line');
  const property = fc.property(fc.nat(), fc.nat(255), field, fc.jsonValue(), (at, byte, name, value) => {
    const bytes = Buffer.from(lines);
    bytes[at % bytes.length] = byte;
    expectOnlyRefusal(() => split(bytes, 999).map(toComment));
    expectOnlyRefusal(() => toComment({ ...first, [name]: value }));
    expectOnlyRefusal(() => toPull({ ...pull, [name]: value }));
  });
  fc.assert(property, seeded);
});
