import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { checkoutFor, git, largeHistory, median, PROGRAM, sharedTool } from './harness.js';
import { withInventedRequests } from './offline-corpus.js';
import { editsFor } from './weekly-edits.js';

const WEEKS = 52;
const WEEK_MS = 7 * 24 * 3600 * 1000;
const MOST_CHANGED_LINES = 4;

const unwrapped = (text) => text.replace(/\s+/g, ' ').trim();

function isSameRule(rule, other) {
  const shared = rule.source_comments.filter(({ id }) => other.source_comments.some((source) => source.id === id));
  return (
    rule.text === other.text || 2 * shared.length > Math.min(rule.source_comments.length, other.source_comments.length)
  );
}

/** Replays a year week by week, losing the cache every fourth week, while a maintainer edits the rules. */
export async function run() {
  const [{ serve }, { readHistory }] = await Promise.all([sharedTool('github-replay.mjs'), sharedTool('corpus.mjs')]);
  const history = withInventedRequests(readHistory(largeHistory()));
  const root = checkoutFor(history);
  const edits = editsFor(root);
  const end = Math.max(...history.comments.map(({ created_at }) => Date.parse(created_at))) + WEEK_MS / 7;
  const commit = () => [git(root, 'add', '-A'), git(root, 'commit', '-q', '--allow-empty', '-m', 'Week')];

  const firstSeen = new Map();
  const promises = [];
  const faults = { 'ids changed': new Set(), 'edits lost': new Set(), 'deleted rules back': new Set() };
  const changedLines = [];
  let untouchedWeeks = 0;
  let rules = {};

  for (let week = 0; week <= WEEKS; week++) {
    if (edits[week]) {
      const free = Object.entries(rules).find(
        ([id, { file }]) => file === 'AGENTS.md' && !promises.some((promise) => promise.id === id),
      );
      promises.push({ week, id: free[0], ...(await edits[week]({ id: Number(free[0]), text: free[1].text })) });
      commit();
    }
    if (week % 4 === 0)
      for (const name of ['data', 'last_run.json'])
        rmSync(join(root, '.braindump', name), { recursive: true, force: true });
    const github = await serve(history, { until: new Date(end - (WEEKS - week) * WEEK_MS).toISOString().slice(0, 10) });
    await execa(process.execPath, [PROGRAM, 'run', '--model', 'offline'], { cwd: root, env: github.env }).finally(
      github.close,
    );

    git(root, 'add', '-A');
    const numbers = git(root, 'diff', '--cached', '--numstat', '--', '*.md').match(/^\d+\t\d+/gm) ?? [];
    if (week > 0)
      changedLines.push(numbers.flatMap((pair) => pair.split('\t')).reduce((sum, lines) => sum + Number(lines), 0));
    if (git(root, 'status', '--porcelain') === '') untouchedWeeks++;
    commit();

    ({ rules } = JSON.parse(readFileSync(join(root, '.braindump', 'provenance.json'), 'utf8')));
    const files = new Set(Object.values(rules).map(({ file }) => file));
    const written = unwrapped([...files].map((file) => readFileSync(join(root, file), 'utf8')).join('\n'));
    for (const [id, rule] of Object.entries(rules)) {
      if (!firstSeen.has(id) && [...firstSeen.values()].some((earlier) => isSameRule(earlier, rule)))
        faults['ids changed'].add(id);
      if (!firstSeen.has(id)) firstSeen.set(id, rule);
      const wasReworded = promises.some(({ reworded }) => reworded === Number(id));
      if (!wasReworded && firstSeen.get(id).text !== rule.text) faults['ids changed'].add(id);
    }
    for (const { week: made, present = [], gone } of promises.filter(
      ({ until = Number.POSITIVE_INFINITY }) => week < until,
    )) {
      if (!present.every((text) => written.includes(unwrapped(text)))) faults['edits lost'].add(made);
      if (gone && Object.values(rules).some((rule) => isSameRule(firstSeen.get(String(gone)), rule)))
        faults['deleted rules back'].add(gone);
    }
  }

  console.log(`${WEEKS} weekly runs with the offline engine and ${promises.length} edits by a maintainer`);
  console.table({
    ...Object.fromEntries(Object.entries(faults).map(([name, found]) => [name, found.size])),
    [`median changed lines a week (at most ${MOST_CHANGED_LINES})`]: median(changedLines),
    'weeks that changed an agent file': changedLines.filter(Boolean).length,
    'weeks that changed no committed file': untouchedWeeks,
    'rules at the end': Object.keys(rules).length,
  });
  console.log(`Changed lines by week: ${changedLines.join(' ')}`);
  return Object.values(faults).every((found) => found.size === 0) && median(changedLines) <= MOST_CHANGED_LINES;
}
