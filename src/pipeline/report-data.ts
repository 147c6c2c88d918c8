import { join, relative } from 'node:path';
import { readDownloadState } from '../history/store.js';
import type { Thread } from '../history/types.js';
import type { Entry, Evidence, FunnelStep, Report } from '../output/report/report.js';
import { describeDecision, type Rule, type Rulebook, type Source, threadOf, writtenRules } from '../rulebook/rule.js';
import { TOPICS, topicHeading } from '../rulebook/topics.js';
import { comparable } from '../rulebook/wording.js';
import { normalizePath, stageDir, type Workspace } from '../workspace/paths.js';
import { type NearMiss, readStage } from './stage-data.js';
import { loadThreads } from './stored-threads.js';

const LONGEST_QUOTE = 2000;
const COMMENTS_PER_THREAD = 8;

type Redact = (text: string) => Promise<string>;

/** The page gets passed around, so it holds no secret that a comment or a diff let slip. */
async function quoteThread(thread: Thread, cited: number, redact: Redact): Promise<Evidence['thread']> {
  const shorten = (text: string): string => (text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
  // The last word often says how the request ended.
  const shown = thread.comments.filter(
    ({ id }, index, all) => index < COMMENTS_PER_THREAD - 1 || id === cited || index === all.length - 1,
  );
  const comments = shown.map(async ({ id, author, role, body }) => ({
    author,
    body: shorten(await redact(body)),
    isCited: id === cited,
    isByPrAuthor: role === 'author',
  }));
  return {
    prTitle: thread.prTitle && (await redact(thread.prTitle)),
    diff: await redact(thread.diff),
    comments: await Promise.all(comments),
    omitted: thread.comments.length - shown.length,
  };
}

/** The top file first, and each file's topics in their usual order. */
function byPlace(a: Rule, b: Rule): number {
  const depth = ({ file = '' }: Rule): number => file.split('/').length;
  const topic = ({ category }: Rule): number => Object.keys(TOPICS).indexOf(category);
  return depth(a) - depth(b) || (a.file ?? '').localeCompare(b.file ?? '') || topic(a) - topic(b) || a.id - b.id;
}

function countSteps(workspace: Workspace, rules: Rule[]): FunnelStep[] {
  const extraction = readStage(workspace, 'extract')?.data;
  const candidates = readStage(workspace, 'synthesize')?.data.candidates;
  const written = { count: rules.length, noun: 'rule', note: 'in the agent files' };
  if (!extraction || !candidates) {
    const cited = new Set(rules.flatMap((rule) => rule.sources.map(threadOf)));
    return [{ count: cited.size, noun: 'thread', note: 'cited as evidence' }, written];
  }
  return [
    { count: extraction.comments, noun: 'comment', note: 'in the review history' },
    { count: extraction.threads, noun: 'thread', note: 'in which a reviewer spoke' },
    { count: extraction.lessons, noun: 'lesson', note: 'threads with a request' },
    { count: candidates.length, noun: 'candidate', note: 'merged from the lessons' },
    written,
  ];
}

/** The rulebook, and whatever stage data is there to add to it. */
export async function gatherReport(workspace: Workspace, rulebook: Rulebook, redact: Redact): Promise<Report> {
  const hasComments = readDownloadState(stageDir(workspace, 'download')) !== undefined;
  const authors = readStage(workspace, 'extract')?.data.authors ?? 'all';
  const threads = new Map((hasComments ? loadThreads(workspace, authors).threads : []).map((each) => [each.id, each]));
  const selection = readStage(workspace, 'group')?.data;

  async function toEvidence(source: Source): Promise<Evidence> {
    const thread = threads.get(threadOf(source));
    return { ...source, thread: thread && (await quoteThread(thread, source.id, redact)) };
  }
  async function toEntry({ text, category, score, sources, why }: Rule | NearMiss): Promise<Entry> {
    const evidence: Evidence[] = [];
    for (const source of sources.toSorted((a, b) => b.id - a.id)) evidence.push(await toEvidence(source));
    return { text, topic: topicHeading(category), score, why, evidence };
  }

  const rules: Entry[] = [];
  const nearMisses: Entry[] = [];
  for (const rule of rulebook.rules.toSorted(byPlace)) {
    const { id, file, scope, examples, absence } = rule;
    const why = absence && (rule.why || absence);
    const known = {
      id,
      file,
      scope,
      examples,
      why,
      decision: describeDecision(rule),
      isDropped: absence === 'dropped',
    };
    (absence ? nearMisses : rules).push({ ...(await toEntry(rule)), ...known });
  }
  // Stage data can be older than a rulebook that came with a pull.
  const inRulebook = new Set(rulebook.rules.map((rule) => comparable(rule.minedText ?? rule.text)));
  for (const miss of selection?.nearMisses ?? []) {
    if (!inRulebook.has(comparable(miss.text))) nearMisses.push(await toEntry(miss));
  }

  // In standalone mode, the folder that holds data/OWNER/NAME: a full path would put the writer's home on the page.
  const top = workspace.standalone ? join(workspace.home, '../../..') : workspace.root;
  return {
    repo: rulebook.repo,
    engine: rulebook.mark?.engine,
    through: rulebook.mark?.through.slice(0, 10),
    overridesPath: normalizePath(relative(top, workspace.overridesFile)),
    hasStageData: hasComments && selection !== undefined,
    funnel: countSteps(workspace, writtenRules(rulebook)),
    rules,
    nearMisses: nearMisses.sort((a, b) => b.score - a.score),
  };
}
