import { posix } from 'node:path';
import { isForeign, isProse } from '../../checkout/file-kinds.js';
import type { Passage } from '../../checkout/guidance.js';
import type { Survey } from '../../checkout/survey.js';
import { groupBy } from '../../group-by.js';
import { holdsPath } from '../../rulebook/references.js';
import { countPulls, isFresh, type OfflineCandidate, type ReadThread } from './candidate.js';
import { isFileName, isName, stanceOf, wordsIn } from './names.js';
import { isCommentLine } from './suggestion.js';

export interface Line extends Passage {
  isRecent: boolean;
}

/** What the project's own code does with a name today. */
export interface Usage {
  uses: Line[];
  /** Empty for a name from the language or from a library. */
  definitions: Line[];
  isDeprecated: boolean;
}

/** The checkout, with the usage of the names that reviewers asked about. */
export interface Code {
  survey: Survey;
  /** The date of the history's last request. */
  newest: string;
  /** Undefined for a name that was not searched for. */
  usageOf(name: string): Usage | undefined;
}

const LEAST_FILES = 2;
const WIDESPREAD = { lines: 20, files: 8 };
const LEAST_RECENT_LINES = 5;
/** Recent code may do what a rule turns down once for so many times that it follows the rule. */
const FOLLOWED_PER_LAPSE = 4;
/** What reviewers ask for this often is where the code is moving, however much old code does otherwise. */
const INSISTENT_PULLS = 5;
const BUNDLED = /(?:^|\/)(?:deps|external|extern|3rdparty)\//;
const DEFINES = /(?:^# ?\s*define|\b(?:def|fn|fun|func(?: \([^)]*\))?|function\*?|class|macro_rules!|export const)) +$/;
/** In C and Java, a type before a name and a parenthesis after it. */
const TYPE_BEFORE =
  /^(?!.*\b(?:return|else|new|await|throw|raise|yield|assert|if|elif|not|in|and|or|with|case|defer|go)\b)\w[\w *&<>[\]]*[ *&]$/;

export function isOwnCode({ path }: Passage): boolean {
  return !isProse(path) && !isForeign(path) && !BUNDLED.test(path);
}

function defines({ text }: Passage, name: string): boolean {
  const start = text.indexOf(name);
  const before = text.slice(0, start);
  return DEFINES.test(before) || (text[start + name.length] === '(' && TYPE_BEFORE.test(before));
}

export async function readCode(survey: Survey, wanted: readonly string[], newest: string): Promise<Code> {
  // Git searches for single words, so `clock.now` is sought among the lines that have `now`.
  const byWord = groupBy(new Set(wanted.filter(isName)), (name) => wordsIn(name).slice(-1));
  const lines = new Map([...byWord.values()].flat().map((name) => [name, new Map<string, Line>()]));
  const searched = await survey.findNames([...byWord.keys()], (hit, isRecent) => {
    if (!isOwnCode(hit)) return;
    for (const name of wordsIn(hit.text).flatMap((word) => byWord.get(word) ?? [])) {
      if (hit.text.includes(name)) lines.get(name)?.set(`${hit.path}:${hit.line}`, { ...hit, isRecent });
    }
  });
  const usages = new Map<string, Usage>();
  for (const [word, names] of byWord) {
    for (const name of searched.has(word) ? names : []) {
      const all = [...(lines.get(name)?.values() ?? [])];
      const code = all.filter(({ text }) => !isCommentLine(text));
      const deprecation = new RegExp(`${word}\\W{0,4} (?:is |has been )?deprecated`, 'i');
      usages.set(name, {
        uses: code.filter((line) => !defines(line, name)),
        definitions: code.filter((line) => defines(line, name)),
        isDeprecated: all.some(({ text }) => deprecation.test(text)),
      });
    }
  }
  return { survey, newest, usageOf: (name) => usages.get(name) };
}

/** Used in several files, lately too, and not on its way out. */
export function isAlive(name: string, { survey, usageOf }: Code): boolean {
  const { uses = [], isDeprecated = false } = usageOf(name) ?? {};
  const isUsedLately = !survey.recent?.knowsLines || uses.some(({ isRecent }) => isRecent);
  return !isDeprecated && isUsedLately && new Set(uses.map(({ path }) => path)).size >= LEAST_FILES;
}

/** Lines that are all over the code show a convention, even if only one reviewer ever had to ask for it. */
export function isWidespread(lines: readonly Line[]): boolean {
  return lines.length >= WIDESPREAD.lines && new Set(lines.map(({ path }) => path)).size >= WIDESPREAD.files;
}

export function outnumbers(following: readonly Line[], breaking: readonly Line[]): boolean {
  return following.length >= FOLLOWED_PER_LAPSE * breaking.length;
}

/** Whether the lines that follow a rule outweigh those that break it: in recent code, if there is enough of it. */
export function prevails(following: Line[], breaking: Line[], evidence: ReadThread[], code: Code): boolean {
  const [ours = [], theirs = []] = [following, breaking].map((lines) => lines.filter(({ isRecent }) => isRecent));
  // Where only whole new files are known to be recent, a few lines are one author's habit.
  const least = code.survey.recent?.knowsLines ? LEAST_RECENT_LINES : WIDESPREAD.lines;
  const isInsisted = countPulls(evidence.filter((source) => isFresh(source, code.newest))) >= INSISTENT_PULLS;
  if (ours.length + theirs.length >= least) return isInsisted ? ours.length > theirs.length : outnumbers(ours, theirs);
  return outnumbers(following, breaking) || (isInsisted && isWidespread(following));
}

/** What the rule asks for is alive, and what it turns down is rare in the kinds of file that were reviewed. */
export function isBorneOut({ text, evidence }: Pick<OfflineCandidate, 'text' | 'evidence'>, code: Code): boolean {
  const { wanted, unwanted } = stanceOf(text);
  function isThere(name: string): boolean {
    // A header may be the system's, and a name that ends in `_` is a prefix.
    if (isFileName(name)) return /^\w+\.h$/.test(name) || holdsPath(code.survey.files, name);
    return !isName(name) || name.endsWith('_') || isAlive(name, code);
  }
  const kinds = new Set(evidence.map(({ thread }) => posix.extname(thread.path)));
  const usesOf = (names: string[]): Line[] =>
    names.flatMap((name) => code.usageOf(name)?.uses ?? []).filter(({ path }) => kinds.has(posix.extname(path)));
  if (!wanted.every(isThere) || unwanted.some((name) => isName(name) && !code.usageOf(name))) return false;
  if (wanted.length > 0) return prevails(usesOf(wanted), usesOf(unwanted), evidence, code);
  const lapses = usesOf(unwanted).filter(({ isRecent }) => isRecent || !code.survey.recent?.knowsLines);
  // A ban on what is nowhere has either worked or outlived its subject. Only a repeated one is trusted.
  const isMoot = unwanted.length > 0 && usesOf(unwanted).length === 0 && countPulls(evidence) < 2;
  return !isMoot && lapses.length < LEAST_RECENT_LINES;
}
