import type { Passage } from '../../../checkout/guidance.js';
import type { Matches, Survey } from '../../../checkout/survey.js';
import { holdsPath, pathsIn } from '../../../rulebook/references.js';
import { comparable, keywords } from '../../../rulebook/wording.js';
import { digest } from '../../../text/digest.js';
import { count } from '../../../text/plain-text.js';
import { foldersOf } from '../../../workspace/paths.js';
import type { Subject } from '../../engine.js';

const MOST_NAMES = 8;
const MOST_SAMPLES = 4;
/** Stands for the digest where the checkout is missing or partial, so that a whole one verifies the rule again. */
const UNCHECKED = 'unchecked';

/** A sentence about the repository, and lines that show it. */
export interface Fact {
  statement: string;
  /** Whether it speaks against the rule, so that it is shown even where there is little room. */
  isAlarming?: boolean;
  samples?: Matches['samples'];
}

export interface Dossier {
  facts: Fact[];
  /** Of those facts that could change a verdict. Counts and line numbers, which every commit changes, are not in it. */
  digest: string;
}

const isDistinctive = (name: string): boolean => /_|[a-z][A-Z]/.test(name);

/** Every identifier in a rule, also in its reason and in what it forbids. */
function namesIn(text: string): string[] {
  const withoutPaths = pathsIn(text).reduce((rest, path) => rest.replaceAll(path, ' '), text);
  const inCode =
    withoutPaths
      .match(/`[^`]+`/g)
      ?.join(' ')
      .match(/\b[A-Za-z_]\w{2,}/g) ?? [];
  const inProse = (withoutPaths.match(/\b[A-Za-z_]\w{2,}/g) ?? []).filter(isDistinctive);
  return [...new Set([...inProse, ...inCode])].slice(0, MOST_NAMES);
}

export function countMatches({ inCode, recent, inProse }: Matches, survey: Survey): string {
  const added = survey.recent ? `, ${recent} of them ${survey.recent.knowsLines ? 'new' : 'in new files'}` : '';
  return inCode > 0
    ? `${count(inCode, 'line')} of code${added}`
    : `no code${inProse > 0 ? ', only docs or changelogs' : ''}`;
}

function describeName(name: string, matches: Matches, survey: Survey): Fact[] {
  const { inCode, inProse, samples, deprecation } = matches;
  if (inCode === 0 && !survey.isWhole) return [];
  if (inCode + inProse === 0) return [{ statement: `\`${name}\` is not in the repository`, isAlarming: true }];
  const uses = {
    statement: `\`${name}\` is in ${countMatches(matches, survey)}`,
    isAlarming: inCode === 0,
    samples: isDistinctive(name) ? samples.slice(0, 2) : [],
  };
  if (!deprecation || !isDistinctive(name)) return [uses];
  return [
    uses,
    { statement: `\`${name}\` may be deprecated`, isAlarming: true, samples: [{ ...deprecation, isRecent: false }] },
  ];
}

function describeReviewedFiles({ evidence }: Subject, { files, recent }: Survey): Fact[] {
  const reviewed = [...new Set(evidence.flatMap(({ path }) => path ?? []))];
  const alive = reviewed.filter((path) => files.has(path));
  if (reviewed.length === 0) return [];
  if (alive.length === 0)
    return [{ statement: 'the files that reviewers asked this of are all gone or renamed', isAlarming: true }];
  const changing = recent
    ? `, ${alive.filter((path) => recent.changedFiles.has(path)).length} changed since ${recent.since}`
    : '';
  return [
    {
      statement: `of ${count(reviewed.length, 'reviewed file')}, such as ${alive.at(-1)}, ${alive.length} still exist${changing}`,
    },
  ];
}

function bearsOn(text: string): (passage: Passage) => boolean {
  const [names, words] = [namesIn(text).filter(isDistinctive), [...keywords(text)]];
  return (passage) =>
    names.some((name) => passage.text.includes(name)) ||
    2 * words.filter((word) => passage.text.toLowerCase().includes(word)).length > words.length;
}

/** What today's repository says about each of these rules, gathered without a model. */
export async function gatherDossiers(
  subjects: readonly Subject[],
  survey: Survey | undefined,
): Promise<Map<Subject, Dossier>> {
  if (!survey) return new Map(subjects.map((subject) => [subject, { facts: [], digest: UNCHECKED }]));
  const found = await survey.findNames([...new Set(subjects.flatMap(({ text }) => namesIn(text)))]);
  // A rule may name a prefix or a suffix, which no search for whole words finds.
  for (const [name, { inCode }] of found)
    if (inCode === 0 && /^_|_$/.test(name))
      found.set(name, (await survey.search(name)) ?? (found.get(name) as Matches));
  const folders = foldersOf(survey.files);
  const withoutVersions = ({ text }: Passage): string => text.replace(/\bv?\d+(?:\.\d+)+|@v\d+|\b[\da-f]{40}\b/g, '');
  const settings = digest([...new Set(survey.settings.map(withoutVersions))].sort());

  return new Map(
    subjects.map((subject) => {
      const { text } = subject;
      const paths = pathsIn(text).map((path) => {
        // `_impl.h` and `.test.ts` are the endings of names.
        const isEnding = /^[_.-]/.test(path) && [...survey.files].some((file) => file.endsWith(path));
        const exists = isEnding || holdsPath(survey.files, path) || holdsPath(folders, path);
        return {
          statement: exists ? `\`${path}\` exists` : `no tracked file or folder is called \`${path}\``,
          isAlarming: !exists,
        };
      });
      const names = namesIn(text).flatMap((name) =>
        found.has(name) ? describeName(name, found.get(name) as Matches, survey) : [],
      );
      const facts: Fact[] = [...names, ...paths, ...describeReviewedFiles(subject, survey)];
      let room = MOST_SAMPLES;
      const trimmed = facts.map((fact) => {
        const samples = fact.isAlarming ? fact.samples : fact.samples?.slice(0, Math.max(0, room));
        room -= samples?.length ?? 0;
        return { ...fact, samples };
      });
      const alarms = facts.flatMap(({ statement, isAlarming }) => (isAlarming ? statement : []));
      const guides = survey.guides.filter(bearsOn(text)).map(withoutVersions);
      const summary = survey.isWhole ? digest(comparable(text), alarms, guides, settings).slice(0, 10) : UNCHECKED;
      return [subject, { facts: trimmed, digest: summary }];
    }),
  );
}

export function isDue({ verified }: Subject, { digest }: Dossier): boolean {
  return verified === undefined || (digest !== UNCHECKED && digest !== verified);
}
