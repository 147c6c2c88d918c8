import { isObject } from '../text/json-shape.js';
import { LIMITS } from './limits.js';
import { toGitHubTime } from './time.js';
import type { Comment, Pull } from './types.js';

/** An object in the shape of GitHub's REST API. Checked by hand: a schema library costs too much per comment. */
export type RawRecord = Record<string, unknown>;

/** Its message says what is wrong; the caller adds where. */
export class InvalidRecord extends Error {}

const CONTEXT_LINES = 5;
const MAX_COMMENTED_LINES = 60;
const MAX_LINE_LENGTH = 400;
const THREADS_EXIST_SINCE = '2017';
/** Valid at a glance, which spares most times the slow check: every month has 28 days. */
const PLAIN_GITHUB_TIME = /^20\d\d-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\dZ$/;
const ISO_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?(?:Z|[+-]\d\d:?\d\d)$/;
const COMMENT_URL = /^https?:\/\/[\w.:-]{1,260}\/[\w.-]{1,100}\/[\w.-]{1,100}\/pull\/\d{1,10}[\w/#-]{0,100}$/;
const PULL_IN_URL = /\/([\w.-]{1,100}\/[\w.-]{1,100})\/pulls?\/(\d{1,10})(?:$|[/#])/;
const LOGIN = /^[\w.-]{1,100}(?:\[bot\])?$/;

function invalid(raw: RawRecord, field: string, expected: string): InvalidRecord {
  return new InvalidRecord(raw[field] === undefined ? `"${field}" is missing` : `"${field}" is not ${expected}`);
}

function readId(raw: RawRecord, field: string): number {
  const value = raw[field];
  const id = typeof value === 'string' && /^\d{1,16}$/.test(value) ? Number(value) : value;
  if (typeof id === 'number' && Number.isSafeInteger(id) && id > 0) return id;
  throw invalid(raw, field, 'a whole number');
}

function readString(raw: RawRecord, field: string): string {
  const value = raw[field];
  if (typeof value === 'string') return value;
  throw invalid(raw, field, 'text');
}

/** An optional field that is short when it is sound. */
function readWord(value: unknown): string | undefined {
  return typeof value === 'number' || (typeof value === 'string' && value.length <= 64)
    ? String(value).trim()
    : undefined;
}

function readTime(raw: RawRecord, field: string): string {
  const value = raw[field];
  if (typeof value === 'string') {
    if (PLAIN_GITHUB_TIME.test(value)) return value;
    // Date.parse would turn 30 February into a day of March.
    const day = value.slice(0, 10);
    if (ISO_TIME.test(value) && Date.parse(value) >= 0 && toGitHubTime(day).startsWith(day)) return toGitHubTime(value);
  }
  throw invalid(raw, field, 'a time with its zone, such as 2025-06-15T10:30:00Z');
}

function readLogin(raw: RawRecord): string {
  if (raw.user === null) return 'ghost';
  const login = isObject(raw.user) ? raw.user.login : raw.user;
  if (typeof login === 'string' && LOGIN.test(login)) return login;
  throw invalid(raw, 'user', 'an account with a "login"');
}

/** The repository (owner/name) and pull request that a comment's links name. */
export function locateComment(raw: RawRecord): { repo: string; pr: number } {
  for (const url of [raw.pull_request_url, raw.html_url]) {
    const match = typeof url === 'string' ? PULL_IN_URL.exec(url) : null;
    if (match?.[1]) return { repo: match[1], pr: Number(match[2]) };
  }
  throw invalid(raw, 'pull_request_url', 'the address of a pull request');
}

function countCommentedLines(raw: RawRecord): number {
  if (raw.subject_type === 'file') return 0;
  // The original numbers go with the hunk; the others move with each push.
  const [first, last] = raw.original_line ? [raw.original_start_line, raw.original_line] : [raw.start_line, raw.line];
  const span = Number(readWord(last)) - Number(readWord(first));
  return Number.isInteger(span) && span > 0 ? span + 1 : 1;
}

/** Walks back from the end, because a hunk can be a whole file and the commented line is its last. */
function trimHunk(hunk: string, lineCount: number): string {
  const lines: string[] = [];
  let commented = Math.min(lineCount, MAX_COMMENTED_LINES);
  let context = CONTEXT_LINES;
  for (let end = hunk.length; end > 0 && context > 0 && lines.length < 2 * MAX_COMMENTED_LINES; ) {
    const start = hunk.lastIndexOf('\n', end - 1) + 1;
    const line = hunk.slice(start, Math.min(hunk[end - 1] === '\r' ? end - 1 : end, start + MAX_LINE_LENGTH));
    end = start - 1;
    if (line.startsWith('@@')) break;
    if (line.startsWith('\\') || (line === '' && lines.length === 0)) continue;
    lines.push(line);
    if (commented === 0) context--;
    else if (!line.startsWith('-') || lines[0]?.startsWith('-')) commented--;
  }
  // Joining copies the text, so that no slice keeps the whole hunk in memory.
  return ['', ...lines.reverse()].join('\n').slice(1);
}

export function toComment(raw: RawRecord): Comment {
  const id = readId(raw, 'id');
  const body = readString(raw, 'body');
  const hunk = raw.diff_hunk === null ? '' : readString(raw, 'diff_hunk');
  const createdAt = readTime(raw, 'created_at');
  const { repo, pr } = locateComment(raw);
  const lineCount = countCommentedLines(raw);
  const isOldStyle = !raw.pull_request_review_id && createdAt < THREADS_EXIST_SINCE;
  // The link ends up in committed files, so nothing but a link to a pull request passes.
  const link = typeof raw.html_url === 'string' && COMMENT_URL.test(raw.html_url) ? raw.html_url : undefined;
  return {
    id,
    pr,
    replyTo: raw.in_reply_to_id ? readId(raw, 'in_reply_to_id') : undefined,
    author: readLogin(raw),
    isBot: isObject(raw.user) && raw.user.type === 'Bot',
    association: readWord(raw.author_association)?.toUpperCase(),
    body,
    path: readString(raw, 'path'),
    diff: lineCount === 0 ? '' : trimHunk(hunk, lineCount),
    lineCount,
    anchor: isOldStyle
      ? [readWord(raw.original_commit_id), readWord(raw.original_position), hunk.length].join(':')
      : undefined,
    createdAt,
    updatedAt: raw.updated_at ? readTime(raw, 'updated_at') : createdAt,
    url: link ?? `https://github.com/${repo}/pull/${pr}#discussion_r${id}`,
  };
}

export function isOversized(comment: Comment): boolean {
  return comment.body.length > LIMITS.commentLength;
}

export function toPull(raw: RawRecord): Pull {
  const updatedAt = readTime(raw, 'updated_at');
  return {
    number: readId(raw, 'number'),
    author: readLogin(raw),
    title: readString(raw, 'title'),
    state: raw.merged_at ? 'merged' : raw.state === 'open' ? 'open' : 'closed',
    createdAt: raw.created_at ? readTime(raw, 'created_at') : updatedAt,
    updatedAt,
  };
}
