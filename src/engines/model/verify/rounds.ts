import type { Survey } from '../../../checkout/survey.js';
import { pack, sizeOf } from '../../../llm/prompts.js';
import type { Job, Question, Shortfall } from '../../../llm/question.js';
import type { Fault, Ruling } from '../../../rulebook/ruling.js';
import type { Subject, VerifyInput } from '../../engine.js';
import type { Session } from '../session.js';
import { arrangementSchema, limitTopics, poseArrangement } from './arrange.js';
import {
  abridge,
  batchEntries,
  findDue,
  gatherPassages,
  loadVerifyPrompt,
  MOST_ENTRIES,
  withSearches,
} from './entries.js';
import { gatherDossiers } from './facts.js';
import type { Background, Entry } from './material.js';
import { type Decision, mergeSubjects, poseEntries, verdictsSchema } from './question.js';

/** One verification while it is under way. */
interface Work {
  session: Session;
  survey?: Survey;
  passages: Omit<Background, 'rules'>;
  /** Every rule that is kept so far, in its latest words. */
  standing: Subject[];
  /** Those of them that this verification has judged or added to. */
  touched: Set<Subject>;
  leftOut: { subject: Subject; fault: Fault }[];
  failures: string[];
}

/** Applies a round's decisions, and returns those that keep a rule. */
function settle(work: Work, decisions: readonly Decision[]): Decision[] {
  const successors = new Map<Subject, Subject>();
  const replace = (old: Subject, next: Subject): void => {
    if (old !== next) successors.set(old, next);
  };
  const current = (subject: Subject): Subject =>
    successors.has(subject) ? current(successors.get(subject) as Subject) : subject;
  for (const { judged, subject } of decisions) for (const old of judged) replace(old, subject);
  const faulty = new Map(decisions.flatMap(({ subject, fault }) => (fault ? [[subject, fault] as const] : [])));
  for (const { subject, into } of decisions) {
    const [own, target] = [current(subject), into && current(into)];
    if (!target || target === own || faulty.has(target)) continue;
    const merged = mergeSubjects([target, own]);
    replace(target, merged);
    replace(own, merged);
  }

  const decided = new Set(decisions.map(({ subject }) => current(subject)));
  work.leftOut.push(...[...faulty].map(([subject, fault]) => ({ subject, fault })));
  work.standing = [...new Set([...work.standing.map(current), ...decided])].filter((subject) => !faulty.has(subject));
  work.touched = new Set([...[...work.touched].map(current), ...decided].filter((subject) => !faulty.has(subject)));
  return decisions
    .filter(({ fault, into }) => !fault && !into)
    .map((decision) => ({ ...decision, subject: current(decision.subject) }));
}

/** Asks one round. An entry with no usable answer is taken out of the work, so that the next run asks again. */
async function runRound<Item, Answer>(
  work: Work,
  job: Omit<Job<Item, Answer>, 'pose' | 'activity' | 'noun' | 'describe'>,
  subjectOf: (item: Item) => Subject,
  pose: (items: Item[], store: (decisions: Decision[]) => void) => Question<Answer>,
): Promise<{ requests: string[]; kept: Decision[] }> {
  const answers = new Map<Item | undefined, Decision[]>();
  const { failures, requests } = await work.session.ask({
    ...job,
    activity: 'Verifying rules',
    noun: 'rule',
    describe: (item) => JSON.stringify(subjectOf(item).text),
    pose: (items) => pose(items, (decisions) => answers.set(items[0], decisions)),
  });
  work.failures.push(...failures);
  // In the order of the batches, not of their arrival, so that the same answers give the same rules.
  const decisions = job.batches.flat().flatMap((item) => answers.get(item) ?? []);
  const answered = new Set(decisions.flatMap(({ judged }) => judged));
  for (const subject of job.batches.flat().map(subjectOf)) if (!answered.has(subject)) work.touched.delete(subject);
  return { requests, kept: settle(work, decisions) };
}

const backgroundOf = ({ passages, standing }: Work): Background => ({ ...passages, rules: standing });

function judge(work: Work, task: 'verify' | 'recheck', batches: Entry[][]): ReturnType<typeof runRound> {
  const { instructions, room } = loadVerifyPrompt(work.session, task === 'verify' && work.survey !== undefined);
  const background = backgroundOf(work);
  return runRound(
    work,
    { task, instructions, schema: verdictsSchema, batches },
    ({ subject }) => subject,
    (entries, store) => poseEntries(entries, background, room, store),
  );
}

function arrange(work: Work, isNeeded: boolean): ReturnType<typeof runRound> {
  const { instructions, room } = work.session.loadPrompt('arrange', { repository: work.session.repoName });
  const size = ({ text }: Subject): number => sizeOf(text) + 40;
  const open = isNeeded ? [...work.touched].filter(({ kind }) => kind === 'open') : [];
  return runRound(
    work,
    { task: 'arrange', instructions, schema: arrangementSchema, batches: pack(open, size, room * 0.7, MOST_ENTRIES) },
    (subject) => subject,
    (subjects, store) => {
      const [others = []] = pack(
        work.standing.filter((rule) => !subjects.includes(rule)),
        size,
        room * 0.25,
        Infinity,
      );
      return poseArrangement(subjects, others, store);
    },
  );
}

async function toRulings({ survey, standing, touched, leftOut }: Work): Promise<Ruling[]> {
  const topicFor = limitTopics(standing);
  const all: { subject: Subject; fault?: Fault }[] = [...leftOut, ...[...touched].map((subject) => ({ subject }))];
  const dossiers = await gatherDossiers(
    all.map(({ subject }) => subject),
    survey,
  );
  return all.map(({ subject, fault }) => {
    const { members, rules, text, backing, finding, kind } = subject;
    const topic = kind === 'open' && !fault ? topicFor(subject) : undefined;
    return { members, rules, text, fault, topic, backing, finding, verified: dossiers.get(subject)?.digest };
  });
}

/**
 * The first round edits the whole list. The second looks again at the rules that it kept, if they were shown with few
 * facts or the model asked for searches. The third is needed only if no request held all the new rules.
 */
export async function verify(
  { subjects, survey }: VerifyInput,
  session: Session,
): Promise<Shortfall & { rulings: Ruling[] }> {
  const due = await findDue(subjects, survey, session);
  const isDue = (subject: Subject): boolean => due.some((entry) => entry.subject === subject);
  // New entries are shown beside other requests only once a round has kept them.
  const standing = subjects.filter((subject) => !subject.isLeftOut && !(subject.kind === 'open' && isDue(subject)));
  const passages = await gatherPassages(survey, session.redact);
  const work: Work = { session, survey, passages, standing, touched: new Set(), leftOut: [], failures: [] };
  const waiting = (requests: string[]): Shortfall & { rulings: [] } => ({
    failures: work.failures,
    requests,
    rulings: [],
  });

  const batch = (entries: Entry[]): Entry[][] => batchEntries(entries, backgroundOf(work), session);
  const isBrief = batch(due).length > 1;
  const firstBatches = batch(isBrief ? due.map(abridge) : due);
  const first = await judge(work, 'verify', firstBatches);
  if (first.requests.length > 0) return waiting(first.requests);

  const again = survey ? first.kept.filter(({ searches }) => isBrief || searches.length > 0) : [];
  const secondBatches = batch(await withSearches(again, survey, session));
  const second = await judge(work, 'recheck', secondBatches);
  if (second.requests.length > 0) return waiting(second.requests);

  const third = await arrange(work, (secondBatches.length || firstBatches.length) > 1);
  if (third.requests.length > 0) return waiting(third.requests);
  // After a stop the answers so far are cached, and the same requests next time find them.
  const rulings = session.meter.stopped() ? [] : await toRulings(work);
  return { failures: [...new Set(work.failures)], requests: [], rulings };
}
