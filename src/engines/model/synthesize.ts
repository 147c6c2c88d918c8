import type { Shortfall } from '../../llm/question.js';
import { count } from '../../text/plain-text.js';
import type { Synthesis, SynthesisInput } from '../engine.js';
import { type GrowingCandidate, isActive, isEstablished, toCandidates } from './candidates.js';
import { type Group, groupsSchema, poseGrouping } from './groups.js';
import { type Memory, readMemory, writeMemory } from './memory.js';
import { loadNearness } from './nearness.js';
import { reconcile } from './reconcile.js';
import { regroup } from './regroup.js';
import { planRound, type Round } from './rounds.js';
import type { Session } from './session.js';

const NO_ROUND: Round = { batches: [], contextOf: () => [] };

/** Asks about every candidate that awaits this round, and applies the answers once none is outstanding. */
async function runRound(
  task: 'cluster' | 'merge',
  memory: Memory,
  session: Session,
  threshold: number | undefined,
): Promise<Shortfall> {
  const { instructions, room } = session.prompts[task];
  const active = memory.candidates.filter(isActive);
  let round = NO_ROUND;
  if (active.some(({ awaits }) => awaits === task)) {
    const texts = active.map(({ text }) => text);
    const nearness = await loadNearness(texts, session);
    if (!nearness) return { failures: [session.meter.stopped() ?? ''], requests: [] };
    round = planRound(task, active, room, { ...nearness, threshold: threshold ?? nearness.threshold });
  }

  const answered = new Map<GrowingCandidate, Group[]>();
  let answers = 0;
  const shortfall = await session.ask({
    task,
    activity: task === 'cluster' ? 'Grouping lessons' : 'Merging duplicates',
    noun: 'lesson',
    instructions,
    schema: groupsSchema,
    batches: round.batches,
    describe: ({ text }) => JSON.stringify(text),
    pose: (subjects) =>
      poseGrouping(subjects, round.contextOf(subjects), (groups) => {
        answers++;
        for (const [at, subject] of subjects.entries()) answered.set(subject, at === 0 ? groups : []);
      }),
  });
  if (shortfall.requests.length > 0) return shortfall;

  // In the order of the batches, not of their arrival, so that the same answers give the same rules.
  const groups = round.batches.flat().flatMap((subject) => answered.get(subject) ?? []);
  const { remaining, changed } = regroup(memory.candidates, groups);
  memory.candidates = remaining;
  // Lessons that were all in one request have been compared already, and verification merges duplicates too.
  const needsMerge = task === 'cluster' && !session.verifies && (round.batches.length > 1 || answers > 1);
  for (const candidate of [...answered.keys(), ...changed]) {
    candidate.awaits = needsMerge && !candidate.known && !candidate.retired ? 'merge' : undefined;
  }
  return shortfall;
}

function explain({ lessons, threads }: SynthesisInput, candidates: GrowingCandidate[]): string | undefined {
  if (candidates.some((candidate) => candidate.awaits || isEstablished(candidate))) return undefined;
  return (
    `The model found ${count(lessons.length, 'lesson')} in ${count(threads.length, 'thread')}, and none that recurs ` +
    'or is stated as policy. An earlier --since or more --authors would give it more to read.'
  );
}

export async function synthesize(input: SynthesisInput, session: Session): Promise<Synthesis> {
  const memory = readMemory(session);

  async function runRounds(): Promise<Shortfall> {
    const failures: string[] = [];
    for (const task of ['cluster', 'merge'] as const) {
      memory.asking = true;
      writeMemory(session, memory);
      const round = await runRound(task, memory, session, input.similarityThreshold);
      failures.push(...round.failures);
      if (round.requests.length > 0) return { failures, requests: round.requests };
    }
    memory.asking = false;
    writeMemory(session, memory);
    return { failures: [...new Set(failures)], requests: [] };
  }

  const resumed = memory.asking ? await runRounds() : undefined;
  if (resumed?.requests.length) return { ...resumed, candidates: [] };

  reconcile(memory, input);
  const shortfall = await runRounds();
  return { ...shortfall, candidates: toCandidates(memory.candidates), explanation: explain(input, memory.candidates) };
}
