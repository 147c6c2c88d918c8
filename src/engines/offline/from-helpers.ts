import { groupBy } from '../../group-by.js';
import { asksInWords, countPulls, type OfflineCandidate, type ReadThread } from './candidate.js';
import { isTestPath } from './category.js';
import { readPurpose } from './doc-comment.js';
import { isDistinctive } from './names.js';
import { type Code, isAlive, isBorneOut, isWidespread } from './usage.js';

const CONFIDENCE = 0.87;
const ASSERTION = /^_*(?:[A-Z]+_)*(?:D?CHECK|ASSERT|VERIFY|ENSURE|INVARIANT)$|^\w+[aA]ssert$/;
const CHECKS_ARGUMENTS = /(?:^|_)(?:ARGS?|PARAM)_/;
const HELPER_FILE = /util|helper|common|support|compat|fixture|conftest|testing/i;
/** A name that is defined in more files than this is a method or a local habit, not one helper. */
const MOST_DEFINING_FILES = 3;
const EXAMPLES = 2;

type Asking = [name: string, evidence: ReadThread[]];

function candidateOf(text: string, evidence: ReadThread[], needsOnePull = false): OfflineCandidate {
  return { text, evidence, confidence: CONFIDENCE, needsOnePull };
}

function isOwnHelper(name: string, code: Code): boolean {
  const files = new Set(code.usageOf(name)?.definitions.map(({ path }) => path)).size;
  return isDistinctive(name) && files > 0 && files <= MOST_DEFINING_FILES && isAlive(name, code);
}

/** A helper that the whole project uses, and that a reviewer named on purpose. */
function isStaple(name: string, evidence: readonly ReadThread[], code: Code): boolean {
  return isWidespread(code.usageOf(name)?.uses ?? []) && evidence.some((source) => asksInWords(source, name));
}

/** What a thread wants `name` to replace, if the checkout was searched for that. */
function replacedIn({ lesson }: ReadThread, name: string, code: Code): string[] {
  const replaced = lesson.asks.find((ask) => ask.name === name && ask.insteadOf)?.insteadOf;
  return replaced && code.usageOf(replaced) ? [replaced] : [];
}

/** The original comes from a library and is still called, at least by the wrapper. Otherwise it was only renamed. */
function wraps(name: string, original: string, { usageOf }: Code): boolean {
  const { uses = [], definitions = [] } = usageOf(original) ?? {};
  // A macro of that name only stands in where a platform lacks the function.
  const isFromLibrary = definitions.every(({ text }) => text.startsWith('#'));
  const isPreferred = uses.length <= (usageOf(name)?.uses.length ?? 0);
  return name.includes(original) && isFromLibrary && uses.length > 0 && isPreferred;
}

/** The project's assertion macros. Where the code uses each tells what it is for; each purpose gets one macro. */
function fromAssertions(threads: readonly ReadThread[], code: Code, covered: ReadonlySet<string>): OfflineCandidate[] {
  const naming = groupBy(threads, ({ lesson }) => lesson.names.filter((name) => ASSERTION.test(name)));
  const byPurpose = new Map<string, OfflineCandidate>();
  for (const [name, all] of [...naming].sort((a, b) => b[1].length - a[1].length)) {
    // An assertion is a statement of its own, unlike `VERSION_CHECK(2)` in a condition.
    const calls = code.usageOf(name)?.uses.filter(({ text }) => text.startsWith(`${name}(`)) ?? [];
    if (covered.has(name) || !isOwnHelper(name, code) || calls.length === 0) continue;
    const isForTests = 2 * calls.filter(({ path }) => isTestPath(path)).length > calls.length;
    const inCode = CHECKS_ARGUMENTS.test(name)
      ? 'Validate the arguments of public API functions'
      : 'Assert the preconditions and invariants of internal code';
    const purpose = isForTests ? 'In tests, check return values and results' : inCode;
    const evidence = all.filter(({ thread }) => isTestPath(thread.path) === isForTests);
    const candidate = candidateOf(`${purpose} with \`${name}\``, evidence, isStaple(name, evidence, code));
    if (!byPurpose.has(purpose)) byPurpose.set(purpose, candidate);
  }
  return [...byPurpose.values()];
}

/** One call for another, where recent code has all but given up the other. */
function fromReplacements(asked: readonly Asking[], code: Code): OfflineCandidate[] {
  return asked.flatMap(([name, all]) =>
    [...groupBy(all, (source) => replacedIn(source, name, code))].flatMap(([replaced, evidence]) => {
      // One suggestion block may only mend a bug, unless the new name wraps the old one.
      const isWrapper = wraps(name, replaced, code) && isWidespread(code.usageOf(name)?.uses ?? []);
      const wasRenamed = code.usageOf(replaced)?.uses.length === 0;
      const needsOnePull = isOwnHelper(name, code) && !wasRenamed && (isWrapper || isStaple(name, evidence, code));
      const candidate = candidateOf(`Use \`${name}\` instead of \`${replaced}\``, evidence, needsOnePull);
      return isBorneOut(candidate, code) ? candidate : [];
    }),
  );
}

/** A helper that reviewers keep pointing to, in the words of its own doc comment. */
function fromDocComments(helpers: readonly Asking[], code: Code): OfflineCandidate[] {
  return helpers.flatMap(([name, evidence]) => {
    const spoken = countPulls(evidence.filter((source) => asksInWords(source, name)));
    const needsOnePull = isStaple(name, evidence, code);
    // A suggestion may call a helper only in passing, so it counts half.
    if (!needsOnePull && (spoken + countPulls(evidence)) / 2 < 2) return [];
    for (const definition of code.usageOf(name)?.definitions ?? []) {
      const purpose = readPurpose(name, definition, code.survey);
      if (purpose)
        return candidateOf(`Use \`${name}\` (in \`${definition.path}\`) to ${purpose}`, evidence, needsOnePull);
    }
    return [];
  });
}

/** A file of helpers that newcomers overlook: reviewers have had to point to several of them. */
function fromHelperFiles(helpers: readonly Asking[], code: Code): OfflineCandidate[] {
  const functions = helpers.filter(([name]) => code.usageOf(name)?.uses.some(({ text }) => text.includes(`${name}(`)));
  const byFile = groupBy(functions, ([name]) => code.usageOf(name)?.definitions.map(({ path }) => path) ?? []);
  return [...byFile].flatMap(([path, asked]) => {
    const isPointedTo = asked.some(([name, evidence]) => evidence.some((source) => asksInWords(source, name)));
    if (asked.length < EXAMPLES || !isPointedTo || !HELPER_FILE.test(path.split('/').slice(-2).join('/'))) return [];
    const examples = asked.slice(0, EXAMPLES).map(([name]) => `\`${name}\``);
    const helper = isTestPath(path) ? 'a test helper' : 'a helper';
    const text = `Before writing ${helper}, look for one in \`${path}\`, such as ${examples.join(' or ')}`;
    return candidateOf(text, [...new Set(asked.flatMap(([, evidence]) => evidence))]);
  });
}

/** The names that `fromHelpers` needs the checkout searched for, the most asked for first. */
export function helperNames(threads: readonly ReadThread[]): string[] {
  const asking = groupBy(threads, ({ lesson }) => [
    ...lesson.asks.flatMap(({ name, insteadOf }) => (isDistinctive(name) ? [name, insteadOf ?? name] : [])),
    ...lesson.names.filter((name) => ASSERTION.test(name)),
  ]);
  return [...asking].sort((a, b) => b[1].length - a[1].length).map(([name]) => name);
}

/** Rules about the code that reviewers ask for by name, worded from the checkout. `covered` names have a rule already. */
export function fromHelpers(
  threads: readonly ReadThread[],
  code: Code,
  covered: ReadonlySet<string>,
): OfflineCandidate[] {
  const asked = [...groupBy(threads, ({ lesson }) => lesson.asks.map(({ name }) => name))]
    .filter(([name]) => isDistinctive(name) && !ASSERTION.test(name) && !covered.has(name) && isAlive(name, code))
    .sort((a, b) => countPulls(b[1]) - countPulls(a[1]));
  const helpers = asked.filter(([name]) => isOwnHelper(name, code));
  return [
    ...fromAssertions(threads, code, covered),
    ...fromReplacements(asked, code),
    ...fromDocComments(helpers, code),
    ...fromHelperFiles(helpers, code),
  ];
}
