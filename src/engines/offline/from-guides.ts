import type { Passage } from '../../checkout/guidance.js';
import { groupBy } from '../../group-by.js';
import { keywords } from '../../rulebook/wording.js';
import { contradict, forbids, sharedWords } from './agreement.js';
import { asksInWords, type OfflineCandidate, type ReadThread } from './candidate.js';
import { readInstructions } from './instruction.js';
import { isDistinctive, stanceOf } from './names.js';
import { readProse, unmask } from './prose.js';
import type { RequestSearch } from './requests.js';

const CONFIDENCE = 0.9;
const LENGTH = { least: 25, most: 200 };
const LEAST_SHARED_WORDS = 3;
/** The survey counts it among the guides, but it tells how to use the project. */
const FOR_USERS = /^readme/i;
const DEMANDS = /\b(?:should|must)\b|^(?:No|Never|Always|We (?:use|prefer|avoid)) /;
const LINKING_WORDS = /^(?:For this reason|Moreover|In addition|Additionally|Also|In general|Please|Note that),? /;
/** The sentence leans on the text around it, or is markup. */
const DEPENDS =
  /^(?:It|They|That|Then|Instead|However|Otherwise|But|For example|Such)\b|\b(?:[Tt]his|[Tt]hese|above|below|following|here|r3f)\b|[#|<>[\]{}*=]|::|`/;
/** About taking part in the project, which is a person's business and not an agent's. */
const ABOUT_TAKING_PART =
  /\b(?:issues?|bug reports?|clone|fork|install\w*|e-?mail|mailing|discussions?|maintainers?|reviewers?|contributors?|community|feedback|welcome|labels?|branch)\b/i;

/** The sentences of a guide that demand something and can be read alone, word for word. */
export function readGuideRules(guides: readonly Passage[]): string[] {
  const rules = guides
    .filter(({ path }) => !FOR_USERS.test(path))
    .flatMap(({ text }) => {
      const plain = text.replace(/^#+ .*? (?=[-*] )/, '').replace(/:\w+:(?=`)/g, '');
      const { sentences, code } = readProse(plain);
      const instructions = readInstructions(sentences.map(({ masked }) => masked));
      return sentences.flatMap(({ masked }, at) => {
        const words = masked.replace(/ \(see [^()]*\)/g, '').replace(LINKING_WORDS, '');
        const isRule = (instructions[at] || DEMANDS.test(words)) && /^[A-Z].*\.$/.test(masked);
        if (!isRule || DEPENDS.test(words) || ABOUT_TAKING_PART.test(words)) return [];
        return unmask(words.charAt(0).toUpperCase() + words.slice(1), code);
      });
    });
  return [...new Set(rules)].filter(({ length }) => length >= LENGTH.least && length <= LENGTH.most);
}

/** The rules of the project's guides that reviewers still have to ask for, by their code or in their words. */
export function fromGuides(rules: string[], threads: ReadThread[], findRequests: RequestSearch): OfflineCandidate[] {
  const naming = groupBy(threads, ({ lesson }) => lesson.names);
  return rules.map((text) => {
    const names = stanceOf(text).wanted.filter(isDistinctive);
    const byName = names.flatMap((name) => naming.get(name) ?? []);
    const byWords = findRequests(text).flatMap((request) => {
      // In "tests should not sleep" the subject reads as something asked for, so two bans are not compared by sides.
      const areBans = forbids(request.text) && /\b(?:not|never|avoid|no)\b/i.test(text);
      if (!areBans && contradict(text, request.text)) return [];
      const least = Math.max(LEAST_SHARED_WORDS, keywords(text).size / 2);
      return sharedWords(text, request.text).length >= least ? request.source : [];
    });
    // The guide has said it once, so one clear request is a repeat. A name that comes up in passing is not.
    const needsOnePull = byWords.length > 0 || byName.some((source) => names.some((name) => asksInWords(source, name)));
    return { text, confidence: CONFIDENCE, evidence: [...new Set([...byName, ...byWords])], needsOnePull };
  });
}
