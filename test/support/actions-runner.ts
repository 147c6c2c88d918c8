import { chmodSync, cpSync, existsSync, rmSync } from 'node:fs';
import { convertWorkflowTemplate, NoOperationTraceWriter, parseWorkflow } from '@actions/workflow-parser';
import { execa } from 'execa';
import { parse } from 'yaml';
import { BARE_ENV, makeFolder, PROGRAM } from './project.js';

/** Keeps pull requests in a file, and knows only the calls that it has a case for. */
const GH = `#!/usr/bin/env node
const fs = require('node:fs');
const args = process.argv.slice(2);
const flag = (name) => (args.includes(name) ? args[args.indexOf(name) + 1] : undefined);
const file = __dirname + '/../pulls.json';
const pulls = JSON.parse(fs.readFileSync(file, 'utf8'));
if (!process.env.GH_TOKEN || fs.existsSync(__dirname + '/../refuse-' + args[1])) process.exit(1);
const listed = pulls.filter((pull) => pull.head === flag('--head') && pull.state === (flag('--state') ?? 'open'));
const queries = {
  '.[].headRefOid': () => listed.map((pull) => pull.headRefOid),
  '.[] | select(.isCrossRepository | not).number': () => listed.filter((pull) => !pull.fork).map((pull) => pull.number),
};
const body = () => fs.readFileSync(flag('--body-file'), 'utf8');
({
  'pr list': () => queries[flag('--jq')]().forEach((line) => console.log(String(line))),
  'pr comment': () => pulls[args[2] - 1].comments.push(body()),
  'pr create': () =>
    pulls.push({ number: pulls.length + 1, state: 'open', head: flag('--head'), base: flag('--base'), body: body(), comments: [] }),
})[args.slice(0, 2).join(' ')]();
fs.writeFileSync(file, JSON.stringify(pulls));
`;

/**
 * Runs a workflow's one job as a runner would: shell steps for real, against a bare `remote`, with stand-ins for the
 * actions, `gh` and `npm`. `braindump` is the built program once the stand-in `npm` has been asked to install.
 */
export function makeRunner(workflowText, { remote, github = { env: {} } }) {
  const workflow = parse(workflowText);
  const [{ steps }] = Object.values(workflow.jobs);
  const host = makeFolder({
    'pulls.json': '[]',
    'bin/gh': GH,
    'bin/npm': '#!/bin/sh\necho "npm $*"\ncp "$(dirname "$0")/../braindump" "$(dirname "$0")"\n',
    braindump: `#!/bin/sh\nexec node '${PROGRAM}' "$@"\n`,
  });
  for (const name of ['bin/gh', 'bin/npm', 'braindump']) chmodSync(host.path(name), 0o755);
  let runs = 0;

  /** `before` maps a step's id to something that happens just before it. */
  async function run({ source = 'git+https://example.com/braindump.git#v1', before = {}, head = 'main' } = {}) {
    const job = makeFolder();
    const temp = makeFolder({ 'summary.md': '' });
    const outcomes = {};
    let failed = false;
    let log = '';
    const contexts = {
      'github.event.repository.default_branch || github.ref_name': 'main',
      'github.token': github.token,
      'github.run_id': ++runs,
      'github.run_attempt': 1,
      'vars.BRAINDUMP_SOURCE': source,
      'env.BASE': 'main',
      'github.event.pull_request.head.sha': head,
    };
    const expand = (value) =>
      String(value).replace(/\$\{\{ (.+?) \}\}/g, (_, name) => {
        if (name.startsWith('secrets.')) return '';
        if (name in contexts) return contexts[name];
        throw new Error(`The stand-in runner does not know ${name}`);
      });
    const expandAll = (map = {}) => Object.fromEntries(Object.entries(map).map(([key, value]) => [key, expand(value)]));
    const conditions = {
      'success()': () => !failed,
      'always()': () => true,
      "!cancelled() && steps.run.outcome != 'skipped'": () => 'run' in outcomes,
    };
    const copy = (from, to) => {
      if (!existsSync(from)) return;
      rmSync(to, { recursive: true, force: true });
      cpSync(from, to, { recursive: true });
    };
    const actions = {
      'actions/checkout': (inputs) => {
        job.git('clone', `--filter=${inputs.filter}`, `file://${remote}`, '.');
        job.git('checkout', inputs.ref);
      },
      'actions/setup-node': () => {},
      'actions/cache/restore': ({ path }) => copy(host.path('cache'), job.path(path)),
      'actions/cache/save': ({ path }) => copy(job.path(path), host.path('cache')),
    };

    for (const step of steps) {
      if (!conditions[(step.if ?? 'success()').replace(/^\$\{\{ | \}\}$/g, '')]()) continue;
      before[step.id]?.();
      if (step.uses) {
        actions[step.uses.split('@')[0]](expandAll(step.with));
        continue;
      }
      const env = {
        ...BARE_ENV,
        PATH: `${host.path('bin')}:${BARE_ENV.PATH}`,
        GITHUB_ACTIONS: 'true',
        GITHUB_API_URL: github.env.GITHUB_API_URL,
        GITHUB_BASE_REF: 'main',
        GITHUB_STEP_SUMMARY: temp.path('summary.md'),
        RUNNER_TEMP: temp.root,
        ...expandAll({ ...workflow.env, ...step.env }),
      };
      const options = { cwd: job.root, env, extendEnv: false, reject: false, all: true, input: '' };
      const result = await execa('bash', ['-e', '-c', expand(step.run)], options);
      log += `${result.all}\n`;
      outcomes[step.id] = result.exitCode;
      failed ||= result.failed;
    }
    return { failed, log, exitCode: outcomes.run, summary: temp.read('summary.md') };
  }

  return { run, host, pulls: () => host.json('pulls.json') };
}

/** What GitHub's own parser has against a workflow. */
export async function findErrors(content) {
  const { context, value } = parseWorkflow({ name: 'braindump.yml', content }, new NoOperationTraceWriter());
  if (value) await convertWorkflowTemplate(context, value);
  return context.errors.getErrors().map((error) => error.message);
}
