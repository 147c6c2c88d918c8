import { embed } from '../../llm/embeddings.js';
import { createTextIndex, type TextIndex } from '../similarity.js';
import type { Session } from './session.js';

export interface Nearness {
  /** Texts and queries must be among those that the nearness was loaded for. */
  index(texts: string[]): TextIndex;
  /** How similar two lessons must be to be put in the same request. */
  threshold: number;
}

function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += (a[at] as number) * (b[at] ?? 0);
  return sum;
}

/** The built-in text similarity, or embeddings if the user chose a model for them. Undefined when the run stopped. */
export async function loadNearness(allTexts: string[], session: Session): Promise<Nearness | undefined> {
  if (!session.embeddingModel) return { index: createTextIndex, threshold: 0.35 };
  const vectorOf = await embed(allTexts, session.embeddingModel, session);
  if (!vectorOf) return undefined;
  return {
    threshold: 0.7,
    index(texts) {
      const vectors = texts.map(vectorOf);
      return {
        nearest(query, limit) {
          const wanted = vectorOf(query);
          return vectors
            .map((vector, index) => ({ index, similarity: dot(wanted, vector) }))
            .sort((a, b) => b.similarity - a.similarity)
            .slice(0, limit);
        },
      };
    },
  };
}
