import { posix } from 'node:path';
import { groupBy } from '../../group-by.js';
import { keywords } from '../../rulebook/wording.js';
import { contradict } from './agreement.js';
import { readChoice } from './choice.js';
import { swapsOf } from './from-edits.js';
import { nameOf, stanceOf } from './names.js';
import { countPulls, NEAR_MISS, type Pool, type Proposal, type Witness } from './proposal.js';

const VERBS = /^(?:always |never |do not )?(?:use|prefer|call|avoid(?: using)?) /i;
const PLACE = / (?:in|when|on) [^`]+$/;
const PURPOSE = / for [^`]+$/;

/** Rules that could contradict each other answer one question, or choose between the same code or words in one place. */
function subjectOf({ text, question }: Proposal): string {
  if (question) return question;
  const { wanted, unwanted } = stanceOf(text);
  const isChoice = wanted.length > 0 && unwanted.length > 0;
  const choice = isChoice ? undefined : readChoice(text);
  if (choice?.wanted.length && choice.unwanted.length)
    return [...choice.wanted, ...choice.unwanted, ...(choice.place ?? [])].sort().join(' ');
  const subject = isChoice
    ? [...wanted, ...unwanted, ...keywords(PLACE.exec(text)?.[0] ?? '')]
    : [...keywords(text.replace(VERBS, ''))];
  return subject.sort().join(' ');
}

function areRivals(a: Proposal, b: Proposal): boolean {
  const [ours, theirs] = [a, b].map(({ text }) => PURPOSE.exec(text)?.[0]);
  return a.question !== undefined || ((!ours || !theirs || ours === theirs) && contradict(a.text, b.text));
}

function kindsOf(witnesses: Iterable<Witness>): Set<string> {
  return new Set([...witnesses].map(({ thread }) => posix.extname(thread.path)));
}

function lastSeen(witnesses: Iterable<Witness>): string {
  return [...witnesses].reduce((newest, { thread }) => (thread.createdAt > newest ? thread.createdAt : newest), '');
}

function demote(proposal: Proposal): void {
  proposal.confidence = Math.min(proposal.confidence, NEAR_MISS);
}

function supersedes(newer: Proposal, older: Proposal): boolean {
  const since = lastSeen(older.support.keys());
  return countPulls([...newer.support.keys()].filter(({ thread }) => thread.createdAt > since)) >= 2;
}

/** Each may hold for its own kind of file, or one may have replaced the other. Otherwise neither is a convention. */
function settle(a: Proposal, b: Proposal): void {
  const [ours, theirs] = [kindsOf(a.support.keys()), kindsOf(b.support.keys())];
  const areApart = ![...ours].some((kind) => theirs.has(kind));
  for (const [proposal, rival, [kind, ...others]] of [
    [a, b, ours],
    [b, a, theirs],
  ] as const) {
    if (areApart && kind && others.length === 0) proposal.scope = `**/*${kind}`;
    else if (!areApart && supersedes(rival, proposal)) proposal.retired = `Reviewers now say: ${rival.text}.`;
    else if (areApart || !(supersedes(proposal, rival) || outweighs(proposal, rival.support.keys()))) demote(proposal);
  }
}

/** One dissenting pull request does not undo a rule that was asked for after it, or far more often. */
function outweighs(proposal: Proposal, against: Iterable<Witness>): boolean {
  const dissent = [...against];
  const [ours, theirs] = [countPulls(proposal.support.keys()), countPulls(dissent)];
  return ours >= 3 * theirs || (ours >= 2 * theirs && lastSeen(dissent) < lastSeen(proposal.support.keys()));
}

/** The code that a thread warns against, alone and as "old new" with what it wants in its place. */
function objectionsOf(witness: Witness): string[] {
  const avoided = witness.lesson.mentions.filter(({ stance }) => stance === 'avoid').map(({ name }) => name);
  return [...avoided, ...swapsOf(witness).flatMap(({ from, to }) => [nameOf(from), `${nameOf(from)} ${nameOf(to)}`])];
}

/** Makes sure that no two written rules contradict each other, and that stray threads do not contradict one. */
export function settleConflicts(proposals: readonly Proposal[], unused: Pool): void {
  for (const group of groupBy(proposals, (proposal) => [subjectOf(proposal)]).values()) {
    group.forEach((proposal, at) => {
      for (const earlier of group.slice(0, at)) if (areRivals(earlier, proposal)) settle(earlier, proposal);
    });
  }
  const objectors = groupBy([...unused, ...proposals.flatMap(({ support }) => [...support.keys()])], objectionsOf);
  for (const proposal of proposals.filter(({ confidence }) => confidence > NEAR_MISS)) {
    const { wanted, unwanted } = stanceOf(proposal.text);
    // Our own templates say nothing of where a name belongs, so any warning against it counts.
    const against =
      proposal.source === 'inferred'
        ? wanted.flatMap((name) => objectors.get(name) ?? [])
        : wanted
            .flatMap((name) => unwanted.flatMap((other) => objectors.get(`${name} ${other}`) ?? []))
            .filter((witness) => unused.has(witness));
    const kinds = kindsOf(proposal.support.keys());
    if (
      !outweighs(
        proposal,
        against.filter(({ thread }) => kinds.has(posix.extname(thread.path))),
      )
    )
      demote(proposal);
  }
}
