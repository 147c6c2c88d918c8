import { join } from 'node:path';
import { digest } from '../text/digest.js';
import { readCacheLines } from '../workspace/read.js';
import { appendCacheLines } from '../workspace/write.js';
import type { Connection } from './client.js';
import { loadPrice } from './prices.js';
import { parseEmbeddingModel } from './spec.js';

export const TEXTS_PER_EMBEDDING_CALL = 100;

function encode(vector: number[]): string {
  const length = Math.hypot(...vector) || 1;
  return Buffer.from(Float32Array.from(vector, (value) => value / length).buffer).toString('base64');
}

function decode(text: string): Float32Array {
  return new Float32Array(Uint8Array.from(Buffer.from(text, 'base64')).buffer);
}

type VectorOf = (text: string) => Float32Array;

/** A unit vector for each of these texts; undefined when the run stopped. Each text is embedded once, ever. */
export async function embed(texts: string[], model: string, connection: Connection): Promise<VectorOf | undefined> {
  const path = join(connection.answersDir, `embeddings-${digest(model)}.jsonl`);
  const stored = new Map(readCacheLines<{ key: string; vector: string }>(path).map(({ key, vector }) => [key, vector]));
  const vectorOf: VectorOf = (text) => decode(stored.get(digest(text)) ?? '');
  const missing = [...new Set(texts)].filter((text) => !stored.has(digest(text)));
  if (missing.length === 0) return vectorOf;

  const spec = parseEmbeddingModel(model);
  const embedder = (await import('./api.js')).createEmbedder(spec, connection.env, connection);
  const price = await loadPrice(spec);
  for (let start = 0; start < missing.length; start += TEXTS_PER_EMBEDDING_CALL) {
    const batch = missing.slice(start, start + TEXTS_PER_EMBEDDING_CALL);
    const safe = await Promise.all(batch.map(connection.redact));
    const reply = await connection.meter.call({
      attributes: embedder.attributes,
      price,
      sent: safe.join('\n'),
      maxOutputTokens: 0,
      send: (span) => embedder.embed(safe, span),
    });
    const vectors = reply?.vectors;
    if (vectors?.length !== batch.length) {
      connection.meter.stop(
        `${model} did not embed every text (${reply?.flaw ?? 'too few vectors'}). Check the model name.`,
      );
      return undefined;
    }
    const records = batch.map((text, at) => ({ key: digest(text), vector: encode(vectors[at] ?? []) }));
    appendCacheLines(path, records);
    for (const { key, vector } of records) stored.set(key, vector);
  }
  return vectorOf;
}
