import { statSync } from 'node:fs';
import { join } from 'node:path';
import { digest } from '../text/digest.js';
import { readBytes, readCache } from '../workspace/read.js';
import { writeAtomic, writeCache } from '../workspace/write.js';
import type { Coverage } from './github/coverage.js';
import type { SourceName } from './sources.js';
import type { Comment, History, Pull } from './types.js';

export interface DownloadState {
  repo: string;
  /** Changes when, and only when, the stored comments or pull requests do. */
  digest: string;
  comments: number;
  pulls: number;
  finishedAt: string;
  /** The earliest day covered; absent for everything. */
  since?: string;
  complete: boolean;
  /** host/owner/name of the repository that the comments are from, which an export decides for itself. */
  source: string;
  via?: SourceName;
  /** Absent while everything came from exports, which do not say what they leave out. */
  coverage?: Coverage;
  /** A digest of the last export read and its `since`. */
  imported?: string;
}

interface StateFile extends DownloadState {
  version: number;
  /** Describes the history file if a run was killed after writing this file and before writing that one. */
  previous?: DownloadState;
}

const VERSION = 1;
const STATE_FILE = 'state.json';
const HISTORY_FILE = 'history.jsonl';
const RECORDS_PER_CHUNK = 500;

/** Spares the later stages of a run from parsing what the download has just held. */
let lastUsed: { digest: string; history: History } | undefined;

/** Every stage asks for the state, and checking it means hashing the whole history. */
let lastChecked: { stamp: string; state: DownloadState | undefined } | undefined;

function readStore(dir: string): { state: DownloadState; bytes: Buffer } | undefined {
  const file = readCache<StateFile>(join(dir, STATE_FILE));
  const bytes = file?.version === VERSION ? readBytes(join(dir, HISTORY_FILE)) : undefined;
  if (!file || !bytes) return undefined;
  const { version: _, previous, ...current } = file;
  const actual = digest(bytes);
  const state = [current, previous].find((candidate) => candidate?.digest === actual);
  return state && { state, bytes };
}

/** Undefined when nothing is stored, or when what is stored is damaged and must be downloaded again. */
export function readDownloadState(dir: string): DownloadState | undefined {
  const stamp = [STATE_FILE, HISTORY_FILE]
    .map((name) => statSync(join(dir, name), { throwIfNoEntry: false, bigint: true }))
    .map((stats) => `${dir} ${stats?.ino} ${stats?.size} ${stats?.ctimeNs}`)
    .join();
  if (lastChecked?.stamp !== stamp) lastChecked = { stamp, state: readStore(dir)?.state };
  return structuredClone(lastChecked.state);
}

/** Empty where `readDownloadState` finds nothing. The result is shared: do not change it. */
export function loadHistory(dir: string): History {
  const history: History = { comments: [], pulls: new Map() };
  if (lastUsed && lastUsed.digest === readDownloadState(dir)?.digest) return lastUsed.history;
  const store = readStore(dir);
  if (!store) return history;
  const { state, bytes } = store;
  for (let start = 0; start < bytes.length; ) {
    const end = bytes.indexOf(0x0a, start);
    const record: Comment | Pull = JSON.parse(bytes.toString('utf8', start, end));
    if ('number' in record) history.pulls.set(record.number, record);
    else history.comments.push(record);
    start = end + 1;
  }
  lastUsed = { digest: state.digest, history };
  return history;
}

function serialize(records: readonly object[]): Buffer {
  const chunks: Buffer[] = [];
  for (let start = 0; start < records.length; start += RECORDS_PER_CHUNK) {
    const lines = records.slice(start, start + RECORDS_PER_CHUNK).map((record) => `${JSON.stringify(record)}\n`);
    chunks.push(Buffer.from(lines.join('')));
  }
  return Buffer.concat(chunks);
}

type Description = Omit<DownloadState, 'digest' | 'comments' | 'pulls' | 'finishedAt'>;

/** A history being added to. Nothing reaches the disk before `save`. */
export class HistoryDraft {
  readonly comments: Map<number, Comment>;
  readonly pulls: Map<number, Pull>;
  readonly added = new Set<number>();
  readonly updated = new Set<number>();
  /** Whether anything was added or changed since the last save. */
  hasNews = false;

  /** `stored` is the state of `dir`. A history from another source is replaced, never added to. */
  constructor(
    private readonly dir: string,
    private stored: DownloadState | undefined,
    source: string,
  ) {
    const history = stored?.source === source ? loadHistory(dir) : undefined;
    this.comments = new Map(history?.comments.map((comment) => [comment.id, comment]));
    this.pulls = new Map(history?.pulls);
  }

  /** An older copy, as an old export holds, never replaces a newer one. */
  private upsert<T extends Comment | Pull>(records: Map<number, T>, key: number, record: T): void {
    const old = records.get(key);
    if (old && (old.updatedAt > record.updatedAt || JSON.stringify(old) === JSON.stringify(record))) return;
    records.set(key, record);
    this.hasNews = true;
  }

  addComments(comments: readonly Comment[]): void {
    for (const comment of comments) {
      const { id } = comment;
      const old = this.comments.get(id);
      this.upsert(this.comments, id, comment);
      if (!old) this.added.add(id);
      else if (old.body !== this.comments.get(id)?.body && !this.added.has(id)) this.updated.add(id);
    }
  }

  addPull(pull: Pull): void {
    this.upsert(this.pulls, pull.number, pull);
  }

  save(description: Description): void {
    const comments = [...this.comments.values()].sort((a, b) => a.id - b.id);
    const pulls = [...this.pulls.values()].sort((a, b) => a.number - b.number);
    const isOnDisk = !this.hasNews && this.stored?.source === description.source;
    const bytes = isOnDisk ? undefined : serialize([...comments, ...pulls]);
    const state: DownloadState = {
      ...structuredClone(description),
      digest: bytes ? digest(bytes) : String(this.stored?.digest),
      comments: comments.length,
      pulls: pulls.length,
      finishedAt: new Date().toISOString(),
    };
    writeCache(join(this.dir, STATE_FILE), { version: VERSION, ...state, previous: bytes && this.stored });
    if (bytes) writeAtomic(join(this.dir, HISTORY_FILE), bytes);
    this.stored = state;
    this.hasNews = false;
    lastUsed = {
      digest: state.digest,
      history: { comments, pulls: new Map(pulls.map((pull) => [pull.number, pull])) },
    };
  }
}
