/** Verbs that open a coding instruction. */
const VERBS = new Set(
  `abort accept access acknowledge acquire add adopt alias align allocate allow anchor annotate append apply assert
  assign assume attach authenticate authorize avoid await batch begin bind block break build bump bundle cache
  call cancel cap capitalise capitalize capture cast catch centralize change check choose cite clamp clean clear
  clone close coerce collect combine commit compare compile compress compute configure confirm connect consolidate
  construct consume convert copy cover create debounce declare decode dedupe deduplicate default defer define
  delegate delete deny depend deprecate dereference derive describe deserialize destructure detect disable
  dispatch dispose divide document drop duplicate edit embed emit enable encapsulate encode encrypt end enforce
  enqueue ensure escape exclude exit expand explain export expose express extend extract fail favor favour fetch
  filter flush follow format forward free freeze gate gather generate get give go group guard handle hard-code
  hardcode hash hide hoist hold ignore implement import include indent inherit initialise initialize inject inline
  insert install instantiate interpolate introduce invoke isolate iterate join keep label leave let limit link
  list load localize lock log maintain make map mark mask match measure memoize mention merge migrate mirror mix
  mock modify mount move multiply mutate name namespace nest normalise normalize notify obtain omit open order
  override pad paginate panic parameterize parametrize parenthesize parse pass persist pick pin pipe place plumb
  poll precompute prefer prefix prepend preserve print propagate protect provide publish push put qualify query
  quote raise rate-limit re-use read rebase receive record redact reduce reference reflect refresh regenerate
  register reject release reload rely remove rename render repeat replace report represent require reserve reset
  resolve restore restrict rethrow retry return reuse roll round route run sanitise sanitize save say schedule
  scope seed select send separate serialise serialize serve set share sign skip sleep sort spawn specify spell
  split spread squash start state stick store stream strip stub subscribe suffix supply suppress surface surround
  swallow switch sync synchronize tag take terminate test throttle throw touch trace track translate treat trim
  truncate type unlock unregister unsubscribe unwrap update upload use validate verify wait warn wire wrap write
  yield`.split(/\s+/),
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
