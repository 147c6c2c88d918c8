/** Verbs that open a coding instruction. A tagger takes half of them for nouns at the start of a sentence. */
const VERBS = new Set(
  `accept access acquire add alias align allocate allow annotate append apply assert assign assume attach avoid await
  batch begin bind block break build bump cache call cancel capitalise capitalize capture cast catch centralize change
  check choose cite clean clear clone close collect combine commit compare compute configure construct convert copy
  cover create declare decode default defer define delegate delete depend deprecate derive describe destructure disable
  dispose document drop duplicate edit embed emit enable encode end enforce ensure escape exclude exit explain export
  expose express extend extract fail favor favour fetch filter follow format forward free gate generate get give go
  group guard handle hard-code hardcode hide hold ignore implement import include indent inherit initialise initialize
  inject inline insert install instantiate introduce invoke iterate keep label leave let limit link list load localize
  lock log maintain make mark match measure memoize mention merge mix mock modify move mutate name namespace nest
  normalise normalize omit open order override panic parameterize parametrize parenthesize parse pass persist pick pin
  place poll prefer prefix prepend preserve print propagate protect provide publish put qualify query quote raise re-use
  read rebase record redact reference regenerate register reject release rely remove rename render repeat replace
  report represent require reserve reset resolve restore restrict retry return reuse route run sanitise sanitize save
  say scope send separate serialise serialize set share skip sleep sort specify spell split squash start state stick
  store stub suffix suppress surround swallow switch take terminate test throw touch track translate treat trim type
  unwrap update use validate verify wait wrap write`.split(/\s+/),
);

const IRREGULAR: Record<string, string> = {
  built: 'build',
  caught: 'catch',
  given: 'give',
  held: 'hold',
  hidden: 'hide',
  kept: 'keep',
  left: 'leave',
  made: 'make',
  sent: 'send',
  spelt: 'spell',
  taken: 'take',
  thrown: 'throw',
  written: 'write',
};

export function isVerb(word: string): boolean {
  return VERBS.has(word.toLowerCase());
}

/** The base form of a participle or gerund: "wrapped" and "wrapping" give "wrap". */
export function baseForm(inflected: string): string | undefined {
  const word = inflected.toLowerCase();
  if (Object.hasOwn(IRREGULAR, word)) return IRREGULAR[word];
  if (/^(?:put|set|reset|split|run|cast|read)$/.test(word)) return word;
  const root = /^(.+)(?:ed|ing)$/.exec(word)?.[1];
  return root && [root, `${root}e`, root.slice(0, -1), root.replace(/i$/, 'y')].find((form) => VERBS.has(form));
}
