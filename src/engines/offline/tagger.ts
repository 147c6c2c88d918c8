export interface Word {
  text: string;
  /** A Universal Dependencies part of speech, such as `NOUN`. */
  tag: string;
}

export type Tagger = (clause: string) => Word[];

let loading: Promise<Tagger> | undefined;

async function createTagger(): Promise<Tagger> {
  const [{ default: wink }, { default: model }] = await Promise.all([
    import('wink-nlp'),
    import('wink-eng-lite-web-model'),
  ]);
  const nlp = wink(model, ['pos']);
  return (clause) => {
    const tokens = nlp.readDoc(clause).tokens();
    const tags = tokens.out(nlp.its.pos);
    return tokens.out().map((text, index) => ({ text, tag: tags[index] ?? 'X' }));
  };
}

/** The model takes a quarter of a second to load, so it is loaded once, and only when asked for. */
export function loadTagger(): Promise<Tagger> {
  loading ??= createTagger();
  return loading;
}
