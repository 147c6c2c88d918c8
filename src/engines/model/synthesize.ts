import { join } from 'node:path';
import { count } from '../../workspace/plain-text.js';
import { readCache } from '../../workspace/read.js';
import { writeCache } from '../../workspace/write.js';
import type { Shortfall, Synthesis, SynthesisInput } from '../engine.js';
import { writeBacklog } from './backlog.js';
import { type Cluster, isActive, isEstablished, type Memory, toDrafts } from './clusters.js';
import { loadVerdicts } from './extract.js';
import { type Group, groupsSchema, poseClusters } from './groups.js';
import { loadNearness } from './nearness.js';
import type { Ask } from './question.js';
import { reconcile } from './reconcile.js';
import { regroup } from './regroup.js';
import { planRound, type Round } from './rounds.js';
import type { Session } from './session.js';

const NO_ROUND: Round = { batches: [], contextOf: () => [] };

/** Asks about every cluster that awaits this round, and applies the answers once none is outstanding. */
async function runRound(
  task: 'cluster' | 'merge',
  memory: Memory,
  { session, ask, threshold }: { session: Session; ask: Ask; threshold?: number },
): Promise<Shortfall> {
  const { instructions, room } = session.prompts[task];
  const active = memory.clusters.filter(isActive);
  let round = NO_ROUND;
  if (active.some(({ awaits }) => awaits === task)) {
    const texts = active.map(({ text }) => text);
    const nearness = await loadNearness(texts, session);
    if (!nearness) return { failures: [session.meter.stopped() ?? ''], requests: [] };
    round = planRound(task, active, room, { ...nearness, threshold: threshold ?? nearness.threshold });
  }

  const answered = new Map<Cluster, Group[]>();
  let answers = 0;
  const shortfall = await ask({
    task,
    instructions,
    schema: groupsSchema,
    batches: round.batches,
    describe: ({ text }) => JSON.stringify(text),
    pose: (subjects) =>
      poseClusters(subjects, round.contextOf(subjects), (groups) => {
        answers++;
        for (const [at, subject] of subjects.entries()) answered.set(subject, at === 0 ? groups : []);
      }),
  });
  if (shortfall.requests.length > 0) return shortfall;

  // In the order of the batches, not of their arrival, so that the same answers give the same rules.
  const groups = round.batches.flat().flatMap((subject) => answered.get(subject) ?? []);
  const { remaining, changed } = regroup(memory.clusters, groups);
  memory.clusters = remaining;
  // Lessons that were all in one request have been compared with each other already.
  const needsMerge = task === 'cluster' && (round.batches.length > 1 || answers > 1);
  for (const cluster of [...answered.keys(), ...changed]) {
    cluster.awaits = needsMerge && !cluster.known && !cluster.retired ? 'merge' : undefined;
  }
  return shortfall;
}

function explain({ lessons, threads }: SynthesisInput, clusters: Cluster[]): string | undefined {
  if (clusters.some((cluster) => cluster.awaits || isEstablished(cluster))) return undefined;
  return (
    `The model found ${count(lessons.length, 'lesson')} in ${count(threads.length, 'thread')}, and none that recurs ` +
    'or is stated as policy. An earlier --since or more --authors would give it more to read.'
  );
}

export async function synthesize(input: SynthesisInput, session: Session, ask: Ask): Promise<Synthesis> {
  const path = join(input.memoryDir, 'clusters.json');
  const memory = readCache<Memory>(path) ?? { clusters: [], released: [], asking: false };

  async function runRounds(): Promise<Shortfall> {
    const failures: string[] = [];
    for (const task of ['cluster', 'merge'] as const) {
      memory.asking = true;
      writeCache(path, memory);
      const round = await runRound(task, memory, { session, ask, threshold: input.similarityThreshold });
      failures.push(...round.failures);
      if (round.requests.length > 0) return { failures, requests: round.requests };
    }
    memory.asking = false;
    writeCache(path, memory);
    return { failures: [...new Set(failures)], requests: [] };
  }

  const resumed = memory.asking ? await runRounds() : undefined;
  if (resumed?.requests.length) return { ...resumed, drafts: [] };

  let verdictOf: ReturnType<typeof loadVerdicts> | undefined;
  reconcile(memory, input, (thread) => {
    verdictOf ??= loadVerdicts(session);
    return verdictOf(thread)?.lesson === null;
  });
  const shortfall = await runRounds();
  writeBacklog(session, memory.clusters.filter(({ awaits }) => awaits).length);
  return { ...shortfall, drafts: toDrafts(memory.clusters), explanation: explain(input, memory.clusters) };
}
