import { join } from 'node:path';
import { digest } from '../../workspace/digest.js';
import { readCacheLines } from '../../workspace/read.js';
import { appendCacheLines } from '../../workspace/write.js';
import { createTextIndex, type TextIndex } from '../similarity.js';
import { loadPrice } from './prices.js';
import type { Session } from './session.js';
import { parseEmbeddingModel } from './spec.js';

export const TEXTS_PER_EMBEDDING_CALL = 100;

export interface Nearness {
  /** Texts and queries must be among those that the nearness was loaded for. */
  index(texts: string[]): TextIndex;
  /** How similar two lessons must be to be put in the same request. */
  threshold: number;
}

function encode(vector: number[]): string {
  const length = Math.hypot(...vector) || 1;
  return Buffer.from(Float32Array.from(vector, (value) => value / length).buffer).toString('base64');
}

function decode(text: string): Float32Array {
  return new Float32Array(Uint8Array.from(Buffer.from(text, 'base64')).buffer);
}

function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += (a[at] as number) * (b[at] ?? 0);
  return sum;
}

/** Unit vectors by the digest of their text; undefined when the run stopped. Each text is embedded once, ever. */
async function embed(texts: string[], model: string, session: Session): Promise<Map<string, string> | undefined> {
  const path = join(session.answersDir, `embeddings-${digest(model)}.jsonl`);
  const stored = new Map(readCacheLines<{ key: string; vector: string }>(path).map(({ key, vector }) => [key, vector]));
  const missing = [...new Set(texts)].filter((text) => !stored.has(digest(text)));
  if (missing.length === 0) return stored;

  const spec = parseEmbeddingModel(model);
  const embedder = (await import('./api.js')).createEmbedder(spec, session.env);
  const price = await loadPrice(spec);
  for (let start = 0; start < missing.length; start += TEXTS_PER_EMBEDDING_CALL) {
    const batch = missing.slice(start, start + TEXTS_PER_EMBEDDING_CALL);
    const safe = await Promise.all(batch.map(session.redact));
    const reply = await session.meter.call({
      attributes: embedder.attributes,
      price,
      sent: safe.join('\n'),
      maxOutputTokens: 0,
      send: (span) => embedder.embed(safe, span),
    });
    const vectors = reply?.vectors;
    if (vectors?.length !== batch.length) {
      session.meter.stop(
        `${model} did not embed every text (${reply?.flaw ?? 'too few vectors'}). Check the model name.`,
      );
      return undefined;
    }
    const records = batch.map((text, at) => ({ key: digest(text), vector: encode(vectors[at] ?? []) }));
    appendCacheLines(path, records);
    for (const { key, vector } of records) stored.set(key, vector);
  }
  return stored;
}

/** The built-in text similarity, or embeddings if the user chose a model for them. Undefined when the run stopped. */
export async function loadNearness(allTexts: string[], session: Session): Promise<Nearness | undefined> {
  if (!session.embeddingModel) return { index: createTextIndex, threshold: 0.35 };
  const stored = await embed(allTexts, session.embeddingModel, session);
  if (!stored) return undefined;
  const vectorOf = (text: string): Float32Array => decode(stored.get(digest(text)) ?? '');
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
