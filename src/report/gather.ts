import { join, relative } from 'node:path';
import { readDownloadState } from '../history/store.js';
import type { Thread } from '../history/types.js';
import { startPlanning } from '../pipeline/planning.js';
import { readMined } from '../pipeline/rulings.js';
import { readStage } from '../pipeline/stage-cache.js';
import type { State } from '../pipeline/state.js';
import { loadThreads } from '../pipeline/stored-threads.js';
import { limitsOf, readViews } from '../pipeline/views.js';
import type { LeftOut } from '../plan/assemble.js';
import { describeRepeats, keepsBeingAsked } from '../rulebook/repeats.js';
import { describeDecision, type Evidence, type Rule, threadOf, writtenRules } from '../rulebook/rule.js';
import { TOPICS, topicOf } from '../rulebook/topics.js';
import type { Redact } from '../text/secrets.js';
import { normalizePath } from '../workspace/paths.js';
import { stageDir, type Workspace } from '../workspace/workspace.js';
import type { FunnelStep, QuotedEvidence, Report, ShownRule } from './report.js';

const MOST_NEAR_MISSES = 300;
const LONGEST_QUOTE = 2000;
const COMMENTS_PER_THREAD = 8;

/** The page gets passed around, so it holds no secret that a comment or a diff let slip. */
async function quoteThread(thread: Thread, cited: number, redact: Redact): Promise<QuotedEvidence['thread']> {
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
  return (
    depth(a) - depth(b) ||
    (a.file ?? '').localeCompare(b.file ?? '') ||
    (a.topic ?? '').localeCompare(b.topic ?? '') ||
    topic(a) - topic(b) ||
    a.id - b.id
  );
}

function countSteps(workspace: Workspace, rules: Rule[]): FunnelStep[] {
  const extraction = readStage(workspace, 'extract')?.data;
  const candidates = readStage(workspace, 'synthesize')?.data.candidates;
  const written = { count: rules.length, noun: 'rule', note: 'in the agent files' };
  if (!extraction || !candidates) {
    const cited = new Set(rules.flatMap((rule) => rule.evidence.map(threadOf)));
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

/** The candidates that the last `group` left out; undefined if it has not run here. */
async function findLeftOut(workspace: Workspace, state: State): Promise<LeftOut[] | undefined> {
  const { place, group } = readViews(workspace);
  const mined = readMined(workspace);
  if (!group || !mined) return undefined;
  const { plan } = await startPlanning(state, mined);
  return plan(limitsOf({ minScore: 0, maxRules: 0 }, place, group)).leftOut.slice(0, MOST_NEAR_MISSES);
}

/** The rulebook, and whatever stage data is there to add to it. */
export async function gatherReport(workspace: Workspace, state: State, redact: Redact): Promise<Report> {
  const { rulebook } = state;
  const hasComments = readDownloadState(stageDir(workspace, 'download')) !== undefined;
  const authors = readStage(workspace, 'extract')?.data.authors ?? 'all';
  const threads = new Map((hasComments ? loadThreads(workspace, authors).threads : []).map((each) => [each.id, each]));
  const leftOut = await findLeftOut(workspace, state);

  async function quote(source: Evidence): Promise<QuotedEvidence> {
    const thread = threads.get(threadOf(source));
    return { ...source, thread: thread && (await quoteThread(thread, source.id, redact)) };
  }
  async function toShown(rule: Rule | LeftOut): Promise<ShownRule> {
    const { text, score, evidence, why } = rule;
    const quoted: QuotedEvidence[] = [];
    for (const each of evidence.toSorted((a, b) => b.id - a.id)) quoted.push(await quote(each));
    return { text, topic: topicOf(rule), score, why, evidence: quoted };
  }

  const rules: ShownRule[] = [];
  const nearMisses: ShownRule[] = [];
  for (const rule of rulebook.rules.toSorted(byPlace)) {
    const { id, file, scope, examples, absence } = rule;
    const why = absence && (rule.why || absence);
    const known = {
      id,
      file,
      scope,
      examples,
      writtenAt: absence ? undefined : rule.writtenAt,
      repeats: describeRepeats(rule),
      keepsBeingAsked: !absence && keepsBeingAsked(rule),
      backing: rule.backing,
      finding: rule.finding,
      why,
      decision: describeDecision(rule),
      isDropped: absence === 'dropped',
    };
    (absence ? nearMisses : rules).push({ ...(await toShown(rule)), ...known });
  }
  for (const candidate of leftOut ?? []) nearMisses.push(await toShown(candidate));

  // In standalone mode, the folder that holds data/OWNER/NAME: a full path would put the writer's home on the page.
  const top = workspace.standalone ? join(workspace.home, '../../..') : workspace.root;
  return {
    repo: rulebook.repo,
    engine: rulebook.mark?.engine,
    through: rulebook.mark?.through.slice(0, 10),
    overridesPath: normalizePath(relative(top, workspace.overridesFile)),
    hasStageData: hasComments && leftOut !== undefined,
    funnel: countSteps(workspace, writtenRules(rulebook)),
    rules,
    nearMisses: nearMisses.sort((a, b) => b.score - a.score),
  };
}
