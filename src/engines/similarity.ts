interface Neighbour {
  index: number;
  similarity: number;
}

export interface TextIndex {
  /** The most similar texts, best first. Texts that share no term with the query are left out. */
  nearest(query: string, limit: number): Neighbour[];
}

/** Term weights of length 1. */
type Vector = Map<string, number>;

const STOP_WORDS = new Set(
  `a an the and or of to in on for with at by as is are be it its that this from when all any every each always
  please should must use using prefer instead rather than not no never don t s do avoid over so you your we`.split(
    /\s+/,
  ),
);
const TOKEN = /[\p{L}\p{N}_]+|(?<=`)[^`\s\p{L}\p{N}]{1,4}(?=`)/gu;
const PART_WEIGHT = 0.4;
/** A search reads this many postings, rarest terms first, which keeps its cost apart from the number of texts. */
const POSTINGS_READ = 800;
const CANDIDATES_PER_RESULT = 2;

/** Cuts the commonest English endings, so that "names", "named" and "naming" meet. */
function stem(word: string): string {
  if (word.length < 4) return word;
  return word
    .replace(/ie[sd]$/, 'y')
    .replace(/(?<=[a-z]{2}[^su])s$/, '')
    .replace(/(?<=[a-z]{3})(?:ing|ed|e)$/, '')
    .replace(/(?<=[a-z]{2})([b-df-hj-np-tv-z])\1$/, '$1');
}

/** An identifier counts whole, and its parts count a little: `makeOrder` is near "make an order". */
function termsOf(token: string): [term: string, weight: number][] {
  const lower = token.toLowerCase();
  const parts = token.split(/_+|(?<=[a-z\d])(?=[A-Z])/).filter(Boolean);
  if (parts.length > 1)
    return [[lower, 1], ...parts.map((part): [string, number] => [stem(part.toLowerCase()), PART_WEIGHT])];
  return STOP_WORDS.has(lower) ? [] : [[stem(lower), 1]];
}

function createTermCounter(): (text: string) => Map<string, number> {
  const known = new Map<string, ReturnType<typeof termsOf>>();
  return (text) => {
    const counts = new Map<string, number>();
    for (const token of text.match(TOKEN) ?? []) {
      if (!known.has(token)) known.set(token, termsOf(token));
      for (const [term, weight] of known.get(token) ?? []) counts.set(term, (counts.get(term) ?? 0) + weight);
    }
    return counts;
  };
}

function dot(a: Vector, b: Vector): number {
  if (a.size > b.size) return dot(b, a);
  let sum = 0;
  for (const [term, weight] of a) sum += weight * (b.get(term) ?? 0);
  return sum;
}

/** TF-IDF cosine over an inverted index. It knows words, not meaning: "use A, not B" equals "use B, not A". */
export function createTextIndex(texts: readonly string[]): TextIndex {
  const countTerms = createTermCounter();
  const counted = texts.map(countTerms);
  const postings = new Map<string, { texts: number[]; weights: number[] }>();
  counted.forEach((counts, index) => {
    for (const term of counts.keys()) {
      const posting = postings.get(term) ?? { texts: [], weights: [] };
      posting.texts.push(index);
      postings.set(term, posting);
    }
  });
  const frequency = (term: string): number => postings.get(term)?.texts.length ?? 0;

  const weigh = (counts: Map<string, number>): Vector => {
    let squares = 0;
    for (const [term, amount] of counts) {
      const weight = Math.sqrt(amount) * (1 + Math.log((texts.length + 1) / (frequency(term) + 1)));
      counts.set(term, weight);
      squares += weight * weight;
    }
    for (const [term, weight] of counts) counts.set(term, weight / Math.sqrt(squares));
    return counts;
  };
  const vectors = counted.map(weigh);
  for (const vector of vectors) for (const [term, weight] of vector) postings.get(term)?.weights.push(weight);

  const partial = new Float64Array(texts.length);
  const search = (query: Vector, limit: number): Neighbour[] => {
    const touched: number[] = [];
    let budget = POSTINGS_READ;
    const lists = [];
    for (const [term, weight] of query) {
      const posting = postings.get(term);
      if (posting) lists.push({ posting, weight });
    }
    for (const { posting, weight } of lists.sort((a, b) => a.posting.texts.length - b.posting.texts.length)) {
      const length = Math.min(posting.texts.length, budget);
      for (let at = 0; at < length; at++) {
        const index = posting.texts[at] as number;
        if (partial[index] === 0) touched.push(index);
        partial[index] = (partial[index] as number) + weight * (posting.weights[at] as number);
      }
      budget -= length;
    }
    // With budget left, every posting was read and the sums are exact.
    const isExact = budget > 0;
    const found = highest(touched, partial, isExact ? limit : limit * CANDIDATES_PER_RESULT).map((index) => ({
      index,
      similarity: Math.min(1, isExact ? (partial[index] as number) : dot(query, vectors[index] as Vector)),
    }));
    for (const index of touched) partial[index] = 0;
    return found.sort((a, b) => b.similarity - a.similarity || a.index - b.index).slice(0, limit);
  };
  return { nearest: (query, limit) => search(weigh(countTerms(query)), limit) };
}

/** The `limit` indexes that score highest, found without sorting them all. */
function highest(indexes: readonly number[], scores: Float64Array, limit: number): number[] {
  const best: number[] = [];
  for (const index of indexes) {
    const score = scores[index] as number;
    let at = best.length;
    while (at > 0 && (scores[best[at - 1] as number] as number) < score) at--;
    if (at >= limit) continue;
    best.splice(at, 0, index);
    if (best.length > limit) best.pop();
  }
  return best;
}
