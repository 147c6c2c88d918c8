import type { Passage } from '../../../checkout/guidance.js';
import type { Survey } from '../../../checkout/survey.js';
import { fillTemplate, type LoadedPrompt, pack, sizeOf } from '../../../llm/prompts.js';
import { codeSpan } from '../../../rulebook/markdown.js';
import { TOPICS } from '../../../rulebook/topics.js';
import { clipLine } from '../../../text/plain-text.js';
import type { Redact } from '../../../text/secrets.js';
import type { Subject } from '../../engine.js';
import type { Session } from '../session.js';
import { countMatches, type Fact, gatherDossiers, isDue } from './facts.js';
import { type Background, type Entry, renderEntry, roomForEntries } from './material.js';
import type { Decision } from './question.js';

export const MOST_ENTRIES = 200;
const LONGEST_PASSAGE = 800;

export function loadVerifyPrompt(session: Session, maySearch: boolean): LoadedPrompt {
  const round = fillTemplate(maySearch ? 'verify-searching' : 'verify-last', {});
  return session.loadPrompt('verify', { repository: session.repoName, round });
}

/** Redaction comes before cutting, which could leave half a secret that no pattern knows. */
function redactPassages<P extends Passage>(passages: readonly P[], redact: Redact): Promise<P[]> {
  return Promise.all(
    passages.map(async (passage) => ({ ...passage, text: clipLine(await redact(passage.text), LONGEST_PASSAGE) })),
  );
}

async function toEntry(subject: Subject, facts: readonly Fact[], redact: Redact): Promise<Entry> {
  const safe = facts.map(async (fact) => ({ ...fact, samples: await redactPassages(fact.samples ?? [], redact) }));
  return { subject, facts: await Promise.all(safe) };
}

export async function gatherPassages(survey: Survey | undefined, redact: Redact): Promise<Omit<Background, 'rules'>> {
  const [guides, settings] = await Promise.all([
    redactPassages(survey?.guides ?? [], redact),
    redactPassages(survey?.settings ?? [], redact),
  ]);
  return { guides, settings, hasCheckout: survey !== undefined };
}

/** The subjects that are new, or whose facts have changed. Those on one subject stand together. */
export async function findDue(
  subjects: readonly Subject[],
  survey: Survey | undefined,
  session: Session,
): Promise<Entry[]> {
  const due = [...(await gatherDossiers(subjects, survey))].filter(([subject, dossier]) => isDue(subject, dossier));
  const order = ([{ category }]: (typeof due)[number]): number => Object.keys(TOPICS).indexOf(category);
  return Promise.all(
    due.sort((a, b) => order(a) - order(b)).map(([subject, { facts }]) => toEntry(subject, facts, session.redact)),
  );
}

/** For a long list, most of which will be left out: only the facts that speak against a rule. */
export function abridge({ subject, facts }: Entry): Entry {
  return { subject, facts: facts.filter(({ isAlarming }) => isAlarming) };
}

/** The kept rules with the facts about their new words, and the results of the searches that the model asked for. */
export async function withSearches(
  kept: readonly Decision[],
  survey: Survey | undefined,
  session: Session,
): Promise<Entry[]> {
  if (!survey) return [];
  const dossiers = await gatherDossiers(
    kept.map(({ subject }) => subject),
    survey,
  );
  const entries: Entry[] = [];
  for (const { subject, searches } of kept) {
    const facts = [...(dossiers.get(subject)?.facts ?? [])];
    for (const { pattern, files } of searches) {
      const matches = pattern.includes('\0') ? undefined : await survey.search(pattern, files ?? undefined);
      const result = matches
        ? `finds ${countMatches(matches, survey)}${survey.isWhole ? '' : ' in the part that is checked out'}`
        : 'failed';
      facts.push({
        statement: `the search ${codeSpan(pattern)}${files ? ` in ${codeSpan(files)}` : ''} ${result}`,
        samples: matches?.samples,
      });
    }
    entries.push(await toEntry(subject, facts, session.redact));
  }
  return entries;
}

/** As few requests as fit, of about equal size. */
export function batchEntries(entries: readonly Entry[], background: Background, session: Session): Entry[][] {
  const size = (entry: Entry): number => sizeOf(renderEntry(entry, 'N100'));
  const room = roomForEntries(background, loadVerifyPrompt(session, true).room);
  const fewest = pack(entries, size, room, MOST_ENTRIES);
  const even = pack(entries, size, room, Math.ceil(entries.length / fewest.length));
  return even.length > fewest.length ? fewest : even;
}
