import { readFileSync, writeFileSync } from 'node:fs';
import { LLMock } from '@copilotkit/aimock';
import { onTestFinished } from 'vitest';
import { createModelEngine } from '../../src/engines/model/index.js';
import { openVerdicts, versionOf } from '../../src/pipeline/verdicts.js';
import { makeFolder } from '../support/project.js';

/** A thread in a pull request of its own. A comment is a reviewer's words, or `[role, words]`. */
export function makeThread(id, ...said) {
  const createdAt = new Date(Date.UTC(2024, 0, id)).toISOString().replace('.000', '');
  const comments = said.map((entry, index) => {
    const [role, body] = Array.isArray(entry) ? entry : ['reviewer', entry];
    const url = `https://github.com/acme/shop/pull/${id}#discussion_r${id * 100 + index}`;
    return { id: id * 100 + index, author: role, role, citable: role !== 'author', body, createdAt, url };
  });
  return {
    id: id * 100,
    pr: id,
    path: 'src/cart.ts',
    diff: '+const total = 0;',
    commentedLines: ['const total = 0;'],
    comments,
    createdAt,
    activeAt: createdAt,
    digest: JSON.stringify(said),
  };
}

/** Threads that each ask for a helper of their own. */
export function makeThreads(amount, first = 1) {
  return Array.from({ length: amount }, (_, at) => makeThread(first + at, `Please call \`helper${first + at}\` here`));
}

export function entriesOf(request) {
  return [...request.matchAll(/^([RN]\d+) \[(.*?)\] (.*)$/gm)].map(([, id, facts, text]) => ({ id, facts, text }));
}

/** The entries of a request to verify rules. */
export function subjectsOf(request) {
  const listed = request.slice(request.indexOf('\n# To judge\n'));
  return [...listed.matchAll(/^([NWP]\d+) (?:\[.*?\] )?(.*)$/gm)].map(([, id, text]) => ({ id, text }));
}

function keepAll(request) {
  return { rules: subjectsOf(request).map(({ id }) => ({ members: [id], verdict: 'keep' })) };
}

/** Plays the model: "Please X" teaches X, and entries that start with the same code span are one convention. */
export function judge(request) {
  const judgement = { why: null, category: 'style', kind: 'project' };
  if (request.includes('# Threads')) {
    const asked = [...request.matchAll(/^\[(\w+)\] .*\n> Please (\w)(.*)$/gm)];
    return {
      lessons: asked.map(([, comment, first, rest]) => ({
        comment,
        rule: first.toUpperCase() + rest,
        ...judgement,
        evidence: 2,
      })),
    };
  }
  if (request.includes('# To judge')) return keepAll(request);
  const byCode = new Map();
  for (const { id, text } of entriesOf(request)) {
    const code = /`.*?`/.exec(text)?.[0] ?? id;
    byCode.set(code, [...(byCode.get(code) ?? []), id]);
  }
  const groups = [...byCode.values()].filter((members) => members.length > 1);
  return { groups: groups.map((members) => ({ members, rule: null, ...judgement, scope: null, contradicts: [] })) };
}

export function answerFiles(paths, answer = judge) {
  for (const path of paths) {
    writeFileSync(path.replace(/\.md$/, '.json'), JSON.stringify(answer(readFileSync(path, 'utf8'))));
  }
}

/** A model API on loopback. `respond` gets the request's text and returns what aimock should send. */
export async function startApi(respond = (request) => ({ content: JSON.stringify(judge(request)) })) {
  const mock = new LLMock({ port: 0, logLevel: 'silent' });
  const requests = [];
  mock.addFixture({
    match: { endpoint: 'chat' },
    response: (body) => {
      const request = body.messages.map(({ content }) => content).join('\n\n');
      requests.push(request);
      return respond(request, requests.length);
    },
  });
  const url = await mock.start();
  onTestFinished(() => mock.stop());
  return { mock, url, requests, env: { OPENAI_API_KEY: 'test-key-1234', OPENAI_BASE_URL: `${url}/v1` } };
}

/** A data folder. Each `start` is another run of the program over it. */
export function makeRuns(defaults = {}) {
  const folder = makeFolder();
  const said = [];
  const spans = [];
  const progress = { update() {}, note: (line) => said.push(line), warn: (line) => said.push(line) };
  const tracer = {
    span(name, attributes, work) {
      const span = { name, ...attributes };
      spans.push(span);
      return work({ set: (more) => Object.assign(span, more), fail: (error) => Object.assign(span, { error }) });
    },
  };
  const base = { model: 'agent', dataDir: folder.root, env: {}, progress, tracer, maxCost: 10, repoName: 'acme/shop' };
  const start = (options = {}) =>
    createModelEngine({ ...base, memoryDir: folder.path('memory'), ...defaults, ...options });

  async function extract(threads, options = {}) {
    const engine = start(options);
    const store = openVerdicts({ dataDir: folder.root }, engine.name);
    const digests = new Map(threads.map((thread) => [thread.id, versionOf(thread)]));
    const shortfall = await engine.extract(
      threads.filter((thread) => !store.of(thread)),
      (more) => store.add(more.map((verdict) => ({ ...verdict, digest: digests.get(verdict.thread) }))),
    );
    const verdicts = threads.flatMap((thread) => store.of(thread) ?? []);
    const lessons = verdicts.flatMap(({ lesson }) => lesson ?? []).sort((a, b) => a.thread - b.thread);
    return { ...shortfall, verdicts, lessons, usage: engine.usage() };
  }

  /** Runs a step with `--model agent` until it has no open requests, and tells what each round asked. */
  async function converse(step, answer = judge) {
    const rounds = [];
    for (;;) {
      const result = await step();
      if (result.requests.length === 0) return { ...result, rounds };
      if (rounds.length > 5) throw new Error(`The requests do not end: ${said.at(-1)}`);
      rounds.push(result.requests.map((path) => readFileSync(path, 'utf8')));
      answerFiles(result.requests, answer);
    }
  }

  const synthesize = (input, options = {}) =>
    start(options).synthesize({ known: [], withoutLesson: new Set(), ...input });

  /** Both stages; `answer` plays the model in the second. */
  async function mine(threads, known = [], answer = judge) {
    const { lessons, verdicts } = await converse(() => extract(threads));
    const withoutLesson = new Set(verdicts.flatMap(({ thread, lesson }) => (lesson ? [] : thread)));
    return converse(() => synthesize({ lessons, threads, known, withoutLesson }), answer);
  }
  return { folder, said, spans, start, extract, synthesize, converse, mine };
}
