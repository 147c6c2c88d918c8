import { toComment, toPull } from '../../src/history/records.js';
import { downloadHistory } from '../../src/history/sources.js';
import { loadHistory, readDownloadState } from '../../src/history/store.js';
import { noTracer } from '../../src/trace/observers.js';
import { makeComment, makePull } from '../support/github-stand-in.js';
import { makeFolder } from '../support/project.js';

export const REPO = { host: 'github.com', owner: 'acme', name: 'shop' };

export const toLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

export function makeProgress() {
  const said = [];
  return { said, update() {}, note: (line) => said.push(line), warn: (line) => said.push(line) };
}

export function makeHistory(comments, pulls = []) {
  return {
    comments: comments.map((comment) => toComment(makeComment({ pr: 1, body: 'Rename it.', ...comment }))),
    pulls: new Map(pulls.map((pull) => [pull.number, toPull(makePull(pull))])),
  };
}

/** Comments 1 to `amount`, an hour apart from the start of 2025. */
export function makeSeries(amount, perPull = 10) {
  return Array.from({ length: amount }, (_, index) =>
    makeComment({
      id: index + 1,
      pr: Math.floor(index / perPull) + 1,
      body: `Remark ${index + 1}`,
      at: Date.UTC(2025, 0, 1, index),
    }),
  );
}

/** The download stage in a folder of its own, with waits recorded and not sat out. */
export function makeDownloader(github = { env: {} }) {
  const folder = makeFolder();
  const dir = folder.path('data');
  const progress = makeProgress();
  const waits = [];
  return {
    folder,
    said: progress.said,
    waits,
    state: () => readDownloadState(dir),
    history: () => loadHistory(dir),
    ids: () => loadHistory(dir).comments.map(({ id }) => id),
    run: (options = {}) =>
      downloadHistory({
        repo: REPO,
        dir,
        lastRunFile: folder.path('last_run.json'),
        fallbackSince: async () => undefined,
        env: github.env,
        progress,
        tracer: noTracer,
        canWait: false,
        sleep: async (milliseconds) => waits.push(milliseconds),
        ...options,
      }),
  };
}
