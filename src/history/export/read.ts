import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { errorCode, errorMessage, UserError } from '../../errors.js';
import { count } from '../../text/plain-text.js';
import type { Progress } from '../../trace/observers.js';
import { LIMITS } from '../limits.js';
import { InvalidRecord, isOversized, locateComment, type RawRecord, toComment, toPull } from '../records.js';
import type { Comment, History, Pull } from '../types.js';
import { listExportFiles, streamUtf8 } from './files.js';
import { ObjectSplitter } from './json-stream.js';

const REMEDY = 'An export is what `gh api --paginate repos/OWNER/NAME/pulls/comments` prints.';
const TOO_LARGE = 'Export a shorter period, by adding ?since=DATE to the request.';

function explain(error: unknown, file: string, line: number): unknown {
  if (error instanceof InvalidRecord) return new UserError(`${file}:${line}: ${error.message}. ${REMEDY}`);
  const code = errorCode(error);
  if (code?.startsWith('Z_')) return new UserError(`${file}: the gzip data is damaged or cut off. Export it again.`);
  return code
    ? new UserError(`${file} cannot be read (${errorMessage(error)}). Check the path and its permissions.`)
    : error;
}

/** Shows `visit` each object of the export until it returns true. */
async function visitRecords(path: string, visit: (raw: RawRecord) => boolean): Promise<void> {
  let unpacked = 0;
  for (const file of listExportFiles(path)) {
    const splitter = new ObjectSplitter();
    try {
      for await (const chunk of streamUtf8(file)) {
        unpacked += chunk.length;
        if (unpacked > LIMITS.unpackedBytes) {
          throw new UserError(`${path} is over ${LIMITS.unpackedBytes / 2 ** 30} GB unpacked. ${TOO_LARGE}`);
        }
        for (const raw of splitter.push(chunk)) if (visit(raw)) return;
      }
      for (const raw of splitter.end()) if (visit(raw)) return;
    } catch (error) {
      throw explain(error, file, splitter.line);
    }
  }
}

function kindOf(raw: RawRecord): 'comment' | 'pull' | 'other' {
  if ('diff_hunk' in raw || 'path' in raw) return 'comment';
  if ('number' in raw && 'title' in raw) return 'pull';
  // Review summaries and conversation comments, which no line of code goes with.
  if ('submitted_at' in raw || 'issue_url' in raw || raw.state === 'PENDING') return 'other';
  if (typeof raw.message === 'string') throw new InvalidRecord('this is an error message from GitHub, not a comment');
  throw new InvalidRecord('this is not a review comment: it has no "path" and no "diff_hunk"');
}

/** Reads an export whole. Of two copies of a comment, the later edit is kept. */
export async function readExport(path: string, progress: Progress): Promise<History & { repo?: string }> {
  const comments = new Map<number, Comment>();
  const pulls = new Map<number, Pull>();
  const seen = { records: 0, characters: 0, oversized: 0, others: 0 };
  let repo: string | undefined;
  let otherRepo: string | undefined;

  function addComment(raw: RawRecord): void {
    const comment = toComment(raw);
    const source = locateComment(raw).repo;
    repo ??= source;
    if (source !== repo && source.toLowerCase() !== repo.toLowerCase()) otherRepo ??= source;
    if (isOversized(comment)) seen.oversized++;
    else if (comment.updatedAt >= (comments.get(comment.id)?.updatedAt ?? '')) {
      comments.set(comment.id, comment);
      seen.characters += comment.body.length + comment.diff.length + comment.path.length;
    }
  }

  function addPull(pull: Pull): void {
    if (pull.updatedAt >= (pulls.get(pull.number)?.updatedAt ?? '')) pulls.set(pull.number, pull);
    seen.characters += pull.title.length;
  }

  await visitRecords(path, (raw) => {
    const kind = kindOf(raw);
    if (kind === 'comment') addComment(raw);
    else if (kind === 'pull') addPull(toPull(raw));
    else seen.others++;
    if (++seen.records > LIMITS.records || seen.characters > LIMITS.keptCharacters) {
      const limit = `${count(LIMITS.records, 'record')} or ${count(LIMITS.keptCharacters, 'character')} of review text`;
      throw new UserError(`${path} holds more than ${limit}. ${TOO_LARGE}`);
    }
    if (seen.records % 5000 === 0) progress.update(`Reading the export: ${count(comments.size, 'comment')}`);
    return false;
  });

  if (seen.oversized > 0) {
    progress.warn(
      `Skipped ${count(seen.oversized, 'comment')} longer than ${count(LIMITS.commentLength, 'character')}.`,
    );
  }
  if (comments.size === 0) throw new UserError(`${path} holds no review comments on lines of code. ${REMEDY}`);
  if (otherRepo) progress.warn(`${path} mixes ${repo} with ${otherRepo}. They are read as one repository.`);
  if (seen.others > 0) progress.note(`Skipped ${count(seen.others, 'comment')} not attached to code.`);
  return { comments: [...comments.values()].sort((a, b) => a.id - b.id), pulls, repo };
}

function isPipe(file: string): boolean {
  return !statSync(file).isFile();
}

/** The owner/name that the export's first comment names. Undefined for a pipe, which can be read only once. */
export async function repoOfExport(path: string): Promise<string | undefined> {
  if (listExportFiles(path).some(isPipe)) return undefined;
  let repo: string | undefined;
  await visitRecords(path, (raw) => {
    if (kindOf(raw) === 'comment') repo = locateComment(raw).repo;
    return repo !== undefined;
  });
  return repo;
}

/** Equal for the same bytes, without unpacking or parsing them. Undefined for a pipe. */
export async function fingerprintExport(path: string): Promise<string | undefined> {
  const hash = createHash('sha256');
  for (const file of listExportFiles(path)) {
    try {
      if (isPipe(file)) return undefined;
      for await (const chunk of createReadStream(file, { highWaterMark: 2 ** 20 })) hash.update(chunk);
    } catch (error) {
      throw explain(error, file, 1);
    }
    hash.update('\0');
  }
  return hash.digest('hex');
}
