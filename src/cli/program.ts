import { Command, Option } from 'commander';
import { readPackaged } from '../workspace/read.js';
import type { Context, Flags, Io } from './context.js';
import * as value from './flag-values.js';

export type Load = () => Promise<{ run(context: Context): Promise<number> }>;
export type Dispatch = (load: Load, command: string, args: string[], flags: Flags) => Promise<void>;

type Flag = [flags: string, description: string, parse?: (text: string, earlier: never) => unknown];

const SINCE: Flag = ['--since <date>', 'read comments from this day on (YYYY-MM-DD)', value.date];
const INPUT: Flag = ['--input <path>', 'read an export instead of GitHub', value.text];
const AUTHORS: Flag = ['--authors <logins>', 'learn only from these reviewers, as a,b', value.authors];
const MIN_SCORE: Flag = ['--min-score <score>', 'write rules that score at least this, from 0 to 1', value.fraction];
const MAX_RULES: Flag = ['--max-rules <count>', 'write at most this many mined rules', value.positive];
const DRY_RUN: Flag = ['--dry-run', 'show the cost and the changes; call no model and change no committed file'];
const MAX_COST: Flag = ['--max-cost <dollars>', 'stop before spending more than this', value.dollars];
const CONCURRENCY: Flag = ['--concurrency <count>', 'model calls at a time', value.positive];
const STAGE_FLAGS: Flag[] = [
  ['--fresh', "clear stage data first; ids and people's decisions stay"],
  CONCURRENCY,
  ['-y, --yes', 'agree to create .braindump/ and to the estimated cost'],
];

const stages: Load = () => import('./commands/stages.js');

const COMMANDS: { usage: string; alias?: string; about: string; flags?: Flag[]; load: Load }[] = [
  {
    usage: 'init',
    about: 'set braindump up in this repository',
    flags: [
      ['-y, --yes', 'take the proposed settings without asking'],
      ['--filename <name>', 'the agent file to write, such as CLAUDE.md', value.filename],
      ['--workflow', 'add the workflow that keeps the rules up to date'],
      ['--review-workflow', 'add a workflow that reviews each pull request'],
      ['--hook', 'have Claude Code and Codex review their changes before they stop'],
    ],
    load: () => import('./commands/init.js'),
  },
  {
    usage: 'run',
    about: 'turn review comments into rules: every stage that is out of date',
    flags: [
      SINCE,
      INPUT,
      AUTHORS,
      MIN_SCORE,
      MAX_RULES,
      ['--from <stage>', 'start at this stage', value.stage],
      ['--skip <stages...>', 'leave these stages out', value.moreStages],
      DRY_RUN,
      MAX_COST,
      ['--summary <file>', "write the changes as Markdown, for a pull request's body", value.text],
      ...STAGE_FLAGS,
    ],
    load: stages,
  },
  {
    usage: 'review',
    about: "check this branch's changes against the rules",
    flags: [
      ['--base <ref>', 'compare with this branch or commit, not the default branch', value.text],
      ['--staged', 'check only what is staged'],
      ['--diff <file>', 'check this diff; - reads it from stdin', value.text],
      ['--hook', "answer a coding agent's Stop hook"],
      ['--dry-run', 'show what a model would cost, and call none'],
      MAX_COST,
      CONCURRENCY,
    ],
    load: () => import('./commands/review.js'),
  },
  {
    usage: 'lookup [id]',
    about: 'show why a rule exists, or list rules',
    flags: [
      ['-v, --verbose', 'add the comments and their diff lines'],
      ['-s, --search <text>', 'list rules with these words', value.text],
      ['-l, --location <dir>', 'list the rules of a folder', value.text],
      ['--for <paths...>', 'list the rules that apply to these files; - reads paths from stdin'],
    ],
    load: () => import('./commands/lookup.js'),
  },
  { usage: 'status', about: 'show each stage, and what to run next', load: () => import('./commands/status.js') },
  { usage: 'check', about: 'lint the agent files and overrides, offline', load: () => import('./commands/check.js') },
  {
    usage: 'report',
    about: 'write an HTML page of the rules, their evidence and the near misses',
    flags: [['-o, --output <file>', 'write it here instead of the data folder', value.text]],
    load: () => import('./commands/report.js'),
  },
  { usage: 'trace', about: 'show where the last run spent time and money', load: () => import('./commands/trace.js') },
  { usage: 'mcp', about: 'serve the rules to a coding agent over stdio', load: () => import('./commands/mcp.js') },
  { usage: 'demo', about: 'try braindump on a small invented history', load: () => import('./commands/demo.js') },
  { usage: 'download', about: 'stage 1: fetch review comments', flags: [SINCE, INPUT, ...STAGE_FLAGS], load: stages },
  {
    usage: 'extract',
    about: 'stage 2: find the lesson in each thread',
    flags: [
      AUTHORS,
      ['--prs <numbers>', 'only these pull requests, as 1,2', value.pulls],
      ['--limit <count>', 'only the newest threads', value.positive],
      ['--random', 'with --limit, draw the threads at random'],
      ['--seed <number>', 'which random draw (default 0)', value.whole],
      MAX_COST,
      ...STAGE_FLAGS,
    ],
    load: stages,
  },
  {
    usage: 'synthesize',
    alias: 'dedupe',
    about: 'stage 3: merge lessons into rules',
    flags: [
      ['--similarity-threshold <score>', 'how alike lessons must be to meet, from 0 to 1', value.fraction],
      ['--min-cluster-size <count>', 'threads that a new rule needs (default 1)', value.positive],
      MAX_COST,
      ...STAGE_FLAGS,
    ],
    load: stages,
  },
  {
    usage: 'place',
    about: "stage 4: choose each rule's folder",
    flags: [
      ['--min-score <score>', 'place rules that score at least this (default 0.3)', value.fraction],
      ...STAGE_FLAGS,
    ],
    load: stages,
  },
  {
    usage: 'group',
    about: 'stage 5: choose the rules to write, and their topics',
    flags: [MIN_SCORE, MAX_RULES, ['--preview', 'show what each threshold would keep'], ...STAGE_FLAGS],
    load: stages,
  },
  {
    usage: 'generate',
    about: 'stage 6: merge the rules into the agent files',
    flags: [DRY_RUN, ...STAGE_FLAGS],
    load: stages,
  },
];

/** Declares the command line. A command's code is loaded only when it runs. */
export function createProgram(dispatch: Dispatch, { stdout, stderr }: Io, writeError: (text: string) => void): Command {
  const program = new Command('braindump')
    .description('Mines GitHub review comments into coding rules for AGENTS.md, and records where each came from.')
    .version(JSON.parse(readPackaged('package.json')).version)
    .option('--repo <owner/name>', 'standalone mode: mine this repository into ./data', value.text)
    .option('--model <model>', 'who judges: offline, PROVIDER:NAME, claude-code, codex or agent', value.text)
    .option('--embedding-model <model>', 'find similar lessons with this model, as PROVIDER:NAME', value.text)
    .option('--json', 'print the result as JSON')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(text),
      outputError: (text) => writeError(text.trim().replace(/\n/g, ' ')),
    })
    .exitOverride();

  for (const { usage, alias, about, flags = [], load } of COMMANDS) {
    const command = program.command(usage).description(about);
    if (alias) command.alias(alias);
    for (const [name, description, parse] of flags) {
      const option = new Option(name, description);
      command.addOption(parse ? option.argParser(parse as (text: string, earlier: unknown) => unknown) : option);
    }
    command.action(() => dispatch(load, command.name(), command.args, command.optsWithGlobals()));
  }
  return program;
}
