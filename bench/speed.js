import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { checkoutFor, git, largeHistory, median, PROGRAM, scratchFolder, sharedTool } from './harness.js';
import { listHistories } from './offline-corpus.js';

const ROUNDS = 5;
const MANY_COMMENTS = 60_000;
const MANY_LESSONS = 5320;
const DIFF_LINES = 500;
const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

const UNZIP_AND_PARSE = `for (const file of process.argv.slice(1))
  zlib.gunzipSync(fs.readFileSync(file)).toString().split('\\n').filter(Boolean).map((line) => JSON.parse(line))`;

// Variables such as NODE_EXTRA_CA_CERTS slow every start of Node, which would flatter the ratios.
const env = { PATH: process.env.PATH };

function measure(args, cwd) {
  const started = performance.now();
  const stdio = ['ignore', 'pipe', 'pipe', 'pipe'];
  const { status, output } = spawnSync(process.execPath, ['--require', beside('peak-memory.cjs'), ...args], {
    cwd,
    stdio,
    env,
  });
  if (status !== 0) throw new Error(`node ${args.join(' ')} ended with ${status}: ${output[2]}`);
  return { ms: performance.now() - started, mb: Number(output[3]) / 1024, stdout: String(output[1]) };
}

/** Every history of the corpus as one repository, then copies with new ids and words until there are enough. */
function writeLargeExport(histories) {
  const folder = join(scratchFolder(), 'export');
  mkdirSync(folder);
  writeFileSync(join(folder, 'repo.json'), '{"full_name": "bench/large"}');
  let left = MANY_COMMENTS;
  for (let turn = 0; left > 0; turn++) {
    const copy = Math.floor(turn / histories.length);
    const renumber = (id) => id && id + turn * 1e10;
    const lines = histories[turn % histories.length].comments.slice(0, left).map((comment) => {
      const pull = `bench/large/pulls/${Number(comment.pull_request_url.split('/').pop()) + turn * 1e6}`;
      return JSON.stringify({
        ...comment,
        id: renumber(comment.id),
        in_reply_to_id: renumber(comment.in_reply_to_id),
        body: `${copy > 0 ? comment.body.replace(/\b[a-z]+[_A-Z]\w+/g, `$&${copy}`) : comment.body}\n\n(${left--})`,
        url: undefined,
        pull_request_url: `https://api.github.com/repos/${pull}`,
        html_url: `https://github.com/${pull.replace('/pulls/', '/pull/')}#discussion_r${renumber(comment.id)}`,
      });
    });
    appendFileSync(join(folder, 'review_comments.jsonl.gz'), gzipSync(`${lines.join('\n')}\n`));
  }
  return folder;
}

/** Times each job as a ratio to a baseline measured in the same rounds. Resolves to whether all targets hold. */
export async function run() {
  const { readHistory } = await sharedTool('corpus.mjs');
  const input = largeHistory();
  const histories = listHistories().map(({ folder }) => readHistory(folder));
  const root = checkoutFor(histories[0]);
  const largeExport = writeLargeExport(histories);
  const lessonsFile = join(scratchFolder(), 'lessons.json');
  const sentences = histories.flatMap(({ comments }) =>
    comments.flatMap(({ body }) => body.match(/[^.\n]{60,200}\./)?.[0] ?? []),
  );
  writeFileSync(lessonsFile, JSON.stringify([...new Set(sentences)].slice(0, MANY_LESSONS)));
  const diffFile = join(scratchFolder(), 'change.diff');
  const added = Array.from({ length: DIFF_LINES }, (_, line) => `+  total = add(total, ${line}); /* running sum */\n`);
  writeFileSync(diffFile, `--- /dev/null\n+++ b/src/new.c\n@@ -0,0 +1,${DIFF_LINES} @@\n${added.join('')}`);
  const lastId = () =>
    Object.keys(JSON.parse(readFileSync(join(root, '.braindump', 'provenance.json'), 'utf8')).rules).at(-1);

  const jobs = {
    node: () => measure(['-e', '0']),
    parse: () =>
      measure(['-e', UNZIP_AND_PARSE, join(input, 'review_comments.jsonl.gz'), join(input, 'pulls.jsonl.gz')]),
    run() {
      git(root, 'clean', '-qfdx');
      return measure([PROGRAM, 'run', '--input', input], root);
    },
    again: () => measure([PROGRAM, 'run', '--input', input], root),
    lookup: () => measure([PROGRAM, 'lookup', lastId()], root),
    review: () => measure([PROGRAM, 'review', '--diff', diffFile], root),
    help: () => measure([PROGRAM, '--help']),
    large: () => measure([PROGRAM, 'run', '--input', largeExport], scratchFolder()),
    grouping() {
      const result = measure([beside('offline-grouping.js'), lessonsFile]);
      return { ...result, ms: Number(result.stdout) };
    },
  };
  const rounds = Array.from({ length: ROUNDS }, () =>
    Object.fromEntries(Object.entries(jobs).map(([name, job]) => [name, job()])),
  );
  const ms = (name) => median(rounds.map((round) => round[name].ms));

  const row = (name, { times, of, mostMs = times * ms(of), mostMb }) => {
    const mb = Math.max(...rounds.map((round) => round[name].mb));
    return {
      ms: Math.round(ms(name)),
      ratio: of ? Number((ms(name) / ms(of)).toFixed(1)) : '',
      'peak MB': Math.round(mb),
      target: [of ? `${times} x ${of}` : `${mostMs} ms`, mostMb && `${mostMb} MB`].filter(Boolean).join(', '),
      met: ms(name) <= mostMs && !(mb > mostMb),
    };
  };
  const rows = {
    'run: first offline run by --input': row('run', { times: 8, of: 'parse', mostMb: 400 }),
    '60,000 distinct comments': row('large', { times: 12, of: 'run', mostMb: 1024 }),
    'the same run again': row('again', { times: 3, of: 'parse' }),
    'lookup ID': row('lookup', { times: 3, of: 'node' }),
    'offline review of 500 lines': row('review', { times: 5, of: 'node' }),
    '--help': row('help', { times: 3, of: 'node' }),
    'grouping 5,320 lessons': row('grouping', { mostMs: 2000, mostMb: 300 }),
  };
  console.log(
    `Medians of ${ROUNDS}. node: \`node -e 0\`, ${Math.round(ms('node'))} ms. parse: unzip and parse only, ${Math.round(ms('parse'))} ms.`,
  );
  console.table(rows);
  return Object.values(rows).every(({ met }) => met);
}
