// Draws rules from the unlabelled histories and writes each beside its source comments, for a reader to judge.
//
//   node bench/offline-sample.js SEED [FILE] [--held-out]
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { readExport } from '../dist/history/export/read.js';
import { buildThreads } from '../dist/history/threads.js';
import { silentProgress } from '../dist/trace/observers.js';
import { listHistories, mine, PROJECT, repoOf } from './offline-corpus.js';

const SAMPLE_SIZE = 100;
const SOURCES_SHOWN = 5;
const CHARACTERS_SHOWN = { cited: 900, other: 250, lines: 400 };
const BRIEF = `Judge each rule on three counts.

- Stands alone: one imperative sentence that someone who never saw the pull request can follow, with no "this", "here", "nit", "I think", question, name of a person or leftover of one change.
- Agrees: it says what its sources say.
- Reversed: it asks for the opposite of what its sources ask for.`;

function quote(text, length) {
  return `${text.slice(0, length)}${text.length > length ? ' [cut]' : ''}`.replace(/^/gm, '> ');
}

function showSource({ id }, threads) {
  const thread = threads.find(({ comments }) => comments.some((comment) => comment.id === id));
  const comments = thread.comments.map((comment) =>
    comment.id === id
      ? `Cited:\n${quote(comment.body, CHARACTERS_SHOWN.cited)}`
      : `By the ${comment.role}:\n${quote(comment.body, CHARACTERS_SHOWN.other)}`,
  );
  const lines = `Commented lines:\n${quote(thread.commentedLines.join('\n'), CHARACTERS_SHOWN.lines)}`;
  return [`### Pull request ${thread.pr}, ${thread.path}`, lines, ...comments].join('\n\n');
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { 'held-out': { type: 'boolean' } } });
const [seed, file = join(tmpdir(), `braindump-sample-${seed}.md`)] = positionals;
if (!seed || !relative(PROJECT, resolve(file)).startsWith('..')) {
  console.error('Give a seed, and a file outside the project: the sample quotes the corpus.');
  process.exit(2);
}

const histories = listHistories().filter(({ labelled, heldOut }) => !labelled && (heldOut || !values['held-out']));
const rules = histories.flatMap(({ folder }) =>
  Object.values(mine(folder).rules).map((rule) => ({
    folder,
    rule,
    lot: createHash('sha256')
      .update(`${seed} ${repoOf(folder)} ${rule.text}`)
      .digest('hex'),
  })),
);
const drawn = rules.sort((a, b) => (a.lot < b.lot ? -1 : 1)).slice(0, SAMPLE_SIZE);

const sections = [];
for (const [index, { folder, rule }] of drawn.entries()) {
  const threads = buildThreads(await readExport(folder, silentProgress), 'all');
  const sources = rule.source_comments.slice(0, SOURCES_SHOWN).map((source) => showSource(source, threads));
  sections.push(
    [
      `## ${index + 1}. ${rule.text}`,
      `${repoOf(folder)}, ${sources.length} of ${rule.source_comments.length} sources`,
      ...sources,
    ].join('\n\n'),
  );
}
writeFileSync(file, `${[`# Offline rules, seed ${seed}`, BRIEF, ...sections].join('\n\n')}\n`);
console.log(`${drawn.length} of ${rules.length} rules from ${histories.length} histories: ${file}`);
