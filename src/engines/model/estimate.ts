import { estimateTokenCount } from 'tokenx';
import type { Thread } from '../../history/types.js';
import { addUsage, NO_USAGE, type Usage } from '../engine.js';
import { readBacklog } from './backlog.js';
import { planExtraction } from './extract.js';
import { poseThreads } from './lessons.js';
import { TEXTS_PER_EMBEDDING_CALL } from './nearness.js';
import { loadPrice, type Price } from './prices.js';
import { outputLimit } from './prompts.js';
import { MOST_LESSONS } from './rounds.js';
import type { Session } from './session.js';
import { parseEmbeddingModel } from './spec.js';

// Extraction's input is counted. The rest depends on answers yet to come, and rests on these assumptions.
const LESSONS_PER_THREAD = 0.4;
const TOKENS_PER_LESSON = 55;
const BYTES_PER_ENTRY = 180;
const GROUPING_TOKENS_PER_LESSON = 25;
const THINKING_TOKENS_PER_ITEM = 30;
const RULES_SHOWN = 100;

function repeatCall(calls: number, input: number, output: number, price: Price): Usage {
  const tokens = { input: Math.ceil(input), output: Math.ceil(output) };
  const dollars = price(tokens);
  return {
    calls,
    inputTokens: calls * tokens.input,
    outputTokens: calls * tokens.output,
    dollars: dollars === null ? null : calls * dollars,
  };
}

export async function estimate(threads: Thread[], session: Session): Promise<Usage> {
  const { prompts, price, contextWindow } = session;
  const { batches, cached } = await planExtraction(threads, session);
  const extracted = readBacklog(session) + cached.filter(({ lesson }) => lesson).length;
  const lessons = extracted + Math.ceil(batches.flat().length * LESSONS_PER_THREAD);
  if (lessons === 0) return NO_USAGE;
  const outputFor = (items: number, tokensEach: number): number =>
    Math.min(items * (tokensEach + THINKING_TOKENS_PER_ITEM), outputLimit(items, contextWindow));

  const parts = batches.map((batch) => {
    const input = estimateTokenCount(prompts.extract.instructions + poseThreads(batch, () => {}).material);
    return repeatCall(1, input, outputFor(batch.length, LESSONS_PER_THREAD * TOKENS_PER_LESSON), price);
  });

  const entriesThatFit = prompts.cluster.room / BYTES_PER_ENTRY;
  const perCall = Math.min(lessons, MOST_LESSONS, Math.ceil(entriesThatFit / 2));
  const clusterCalls = Math.ceil(lessons / perCall);
  const mergeCalls = clusterCalls > 1 ? Math.ceil(clusterCalls / 2) + 1 : 0;
  const entries = Math.min(entriesThatFit, perCall + RULES_SHOWN);
  const input = estimateTokenCount(prompts.cluster.instructions) + entries * TOKENS_PER_LESSON;
  parts.push(repeatCall(clusterCalls + mergeCalls, input, outputFor(perCall, GROUPING_TOKENS_PER_LESSON), price));

  if (session.embeddingModel) {
    const calls = Math.ceil(lessons / TEXTS_PER_EMBEDDING_CALL);
    const embeddingPrice = await loadPrice(parseEmbeddingModel(session.embeddingModel));
    parts.push(repeatCall(calls, (lessons * TOKENS_PER_LESSON) / calls, 0, embeddingPrice));
  }
  return parts.reduce(addUsage);
}
