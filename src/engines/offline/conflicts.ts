import { posix } from 'node:path';
import { keywords } from '../../rulebook/wording.js';
import { contradict } from './agreement.js';
import { swapsOf } from './from-edits.js';
import { nameOf, stanceOf } from './names.js';
import { countPulls, groupBy, NEAR_MISS, type Proposal, type Witness } from './proposal.js';

const VERBS = /^(?:always |never |do not )?(?:use|prefer|call|avoid(?: using)?) /i;

/** Rules that could contradict each other are made of the same words, or answer the same question. */
function subjectOf({ text, question }: Proposal): string {
  return question ?? [...keywords(text.replace(VERBS, ''))].sort().join(' ');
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

/** Makes sure that no two written rules contradict each other, and that none is contradicted by stray edits. */
export function settleConflicts(proposals: readonly Proposal[], unused: Iterable<Witness>): void {
  for (const rivals of groupBy(proposals, (proposal) => [subjectOf(proposal)]).values()) {
    rivals.forEach((proposal, at) => {
      for (const earlier of rivals.slice(0, at))
        if (proposal.question || contradict(earlier.text, proposal.text)) settle(earlier, proposal);
    });
  }
  const edits = groupBy(unused, (witness) => swapsOf(witness).map(({ from, to }) => `${nameOf(from)} ${nameOf(to)}`));
  for (const proposal of proposals) {
    const { wanted, unwanted } = stanceOf(proposal.text);
    const kinds = kindsOf(proposal.support.keys());
    const reversals = wanted
      .flatMap((name) => unwanted.flatMap((other) => edits.get(`${name} ${other}`) ?? []))
      .filter(({ thread }) => kinds.has(posix.extname(thread.path)));
    if (!outweighs(proposal, reversals)) demote(proposal);
  }
}
