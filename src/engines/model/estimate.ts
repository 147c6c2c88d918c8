import { estimateTokenCount } from 'tokenx';
import type { Thread } from '../../history/types.js';
import { TEXTS_PER_EMBEDDING_CALL } from '../../llm/embeddings.js';
import { loadPrice, priceCalls } from '../../llm/prices.js';
import { outputLimit } from '../../llm/prompts.js';
import { parseEmbeddingModel } from '../../llm/spec.js';
import { addUsage, NO_USAGE, type Usage } from '../../llm/usage.js';
import type { Lesson } from '../engine.js';
import { batchThreads } from './extract.js';
import { poseThreads } from './lessons.js';
import { countUnsorted, readMemory } from './memory.js';
import { MOST_LESSONS } from './rounds.js';
import type { Session } from './session.js';
import { projectVerification } from './verify/estimate.js';

// Extraction's input is counted. The rest depends on answers yet to come, and rests on these assumptions.
const LESSONS_PER_THREAD = 0.4;
const CANDIDATES_PER_LESSON = 0.2;
const TOKENS_PER_LESSON = 55;
const BYTES_PER_ENTRY = 180;
const GROUPING_TOKENS_PER_LESSON = 25;
const THINKING_TOKENS_PER_ITEM = 30;
const RULES_SHOWN = 100;

export async function estimate(threads: Thread[], earlier: readonly Lesson[], session: Session): Promise<Usage> {
  const { prompts, price, contextWindow } = session;
  const batches = await batchThreads(threads, session);
  const lessons = countUnsorted(readMemory(session), earlier) + Math.ceil(batches.flat().length * LESSONS_PER_THREAD);
  if (lessons === 0) return NO_USAGE;
  const outputFor = (items: number, tokensEach: number): number =>
    Math.min(items * (tokensEach + THINKING_TOKENS_PER_ITEM), outputLimit(items, contextWindow));

  const parts = batches.map((batch) => {
    const input = estimateTokenCount(prompts.extract.instructions + poseThreads(batch, () => {}).material);
    return priceCalls(1, input, outputFor(batch.length, LESSONS_PER_THREAD * TOKENS_PER_LESSON), price);
  });

  const entriesThatFit = prompts.cluster.room / BYTES_PER_ENTRY;
  const perCall = Math.min(lessons, MOST_LESSONS, Math.ceil(entriesThatFit / 2));
  const clusterCalls = Math.ceil(lessons / perCall);
  const mergeCalls = clusterCalls > 1 && !session.verifies ? Math.ceil(clusterCalls / 2) + 1 : 0;
  const entries = Math.min(entriesThatFit, perCall + RULES_SHOWN);
  const input = estimateTokenCount(prompts.cluster.instructions) + entries * TOKENS_PER_LESSON;
  parts.push(priceCalls(clusterCalls + mergeCalls, input, outputFor(perCall, GROUPING_TOKENS_PER_LESSON), price));

  if (session.verifies) parts.push(projectVerification(Math.ceil(lessons * CANDIDATES_PER_LESSON), session));

  if (session.embeddingModel) {
    const calls = Math.ceil(lessons / TEXTS_PER_EMBEDDING_CALL);
    const embeddingPrice = await loadPrice(parseEmbeddingModel(session.embeddingModel));
    parts.push(priceCalls(calls, (lessons * TOKENS_PER_LESSON) / calls, 0, embeddingPrice));
  }
  return parts.reduce(addUsage);
}
