import picomatch from 'picomatch';
import { instructionOf } from '../../rulebook/wording.js';
import { type GrowingCandidate, isOutsiders, lastAsked, pullCount, revive } from './candidates.js';
import { borrowedShare, groundWords, KINDS } from './grounding.js';
import type { Group } from './groups.js';
import { OUTSIDER_SHARE } from './lessons.js';

/** The oldest rule that an engine may still change, else one that a person decided on, else the best supported. */
function chooseSurvivor(members: GrowingCandidate[]): GrowingCandidate | undefined {
  const known = members.filter(({ known }) => known).sort((a, b) => (a.known?.order ?? 0) - (b.known?.order ?? 0));
  const others = members.toSorted(
    (a, b) => Number(isOutsiders(a)) - Number(isOutsiders(b)) || pullCount(b) - pullCount(a),
  );
  return known.find(({ known }) => !known?.decided) ?? known[0] ?? others[0];
}

/** The group's new words, if its members bear them out. Outsiders' lessons count only when there are no others. */
function chooseWords({ rule, why }: Group, members: GrowingCandidate[]): string | undefined {
  if (!rule) return undefined;
  const trusted = members.filter((member) => !isOutsiders(member));
  const wordsOf = (candidates: GrowingCandidate[]): string =>
    candidates
      .flatMap(({ text, evidence }) => [
        text,
        ...evidence.flatMap(({ outsider, lesson = '', path = '' }) => (outsider ? [] : [lesson, path])),
      ])
      .join('\n');
  const ours = wordsOf(trusted.length > 0 ? trusted : members);
  const text = groundWords({ rule, why }, { identifiers: ours, links: ours });
  return text && borrowedShare(text, wordsOf(members.filter(isOutsiders)), ours) <= OUTSIDER_SHARE ? text : undefined;
}

/** A scope must hold most of the files that were reviewed, which rules out an invented one. */
function holdsEvidence(scope: string, { evidence }: GrowingCandidate): boolean {
  if (!/^[\w.*{][\w.*/{},@ -]{0,100}$/.test(scope) || scope.includes('..') || scope.split('*').length > 7) return false;
  const isInside = picomatch([scope, `${scope}/**`], { dot: true });
  const paths = evidence.flatMap(({ path }) => path ?? []);
  return 2 * paths.filter((path) => isInside(path)).length > paths.length;
}

function rate(survivor: GrowingCandidate, group: Group, members: GrowingCandidate[]): void {
  const mayBePolicy = members.some((member) => member.kind === 'policy' && !isOutsiders(member));
  const kind = group.kind === 'policy' && !mayBePolicy ? 'project' : group.kind;
  // More evidence never demotes a written rule.
  if (!survivor.known || !survivor.kind || KINDS.indexOf(kind) < KINDS.indexOf(survivor.kind)) survivor.kind = kind;
  if (survivor.known) return;
  survivor.category = group.category;
  survivor.text = chooseWords(group, members) ?? survivor.text;
}

function settleConflict(a: GrowingCandidate, b: GrowingCandidate): void {
  if (a === b || a.retired || b.retired || a.scope !== b.scope) return;
  const [earlier, later] = lastAsked(a) < lastAsked(b) ? [a, b] : [b, a];
  if (earlier.known?.decided || (isOutsiders(later) && !isOutsiders(earlier))) return;
  earlier.retired = `superseded by "${instructionOf(later.text)}"`;
  earlier.successor = later.evidence.at(-1)?.thread;
  earlier.awaits = undefined;
  // The new convention takes the old one's place, even if only one pull request has asked for it so far.
  if (earlier.known && later.kind !== 'minor' && !later.known) later.kind = 'policy';
}

/** Applies a round's groups. Returns the candidates that are left, and among them those that changed. */
export function regroup(
  candidates: GrowingCandidate[],
  groups: Group[],
): { remaining: GrowingCandidate[]; changed: Set<GrowingCandidate> } {
  // Requests of one round share their context, so a member may have been absorbed by an earlier answer.
  const absorbedBy = new Map<GrowingCandidate, GrowingCandidate>();
  const current = (candidate: GrowingCandidate): GrowingCandidate => {
    const next = absorbedBy.get(candidate);
    return next ? current(next) : candidate;
  };
  const changed = new Set<GrowingCandidate>();
  const conflicts: [GrowingCandidate, GrowingCandidate][] = [];

  for (const group of groups) {
    const members = [...new Set(group.members.map(current))];
    const survivor = chooseSurvivor(members);
    if (!survivor) continue;
    if (group.hasSubject || members.length > 1) rate(survivor, group, members);
    for (const member of members) {
      if (member === survivor || member.known?.decided) continue;
      const held = new Set(survivor.evidence.map(({ thread }) => thread));
      survivor.evidence.push(...member.evidence.filter(({ thread }) => !held.has(thread)));
      member.evidence = [];
      member.retired = `merged into "${instructionOf(survivor.text)}"`;
      absorbedBy.set(member, survivor);
      if (!member.known) revive(survivor);
      changed.add(survivor);
    }
    const scope = group.scope?.replace(/^\.\/|\/$/g, '').replace(/^\*\./, '**/*.');
    const mayScope = !survivor.known?.decided && !(survivor.known && members.some(isOutsiders));
    if (scope && mayScope && holdsEvidence(scope, survivor)) survivor.scope = scope;
    conflicts.push(...group.contradicts.map((other): [GrowingCandidate, GrowingCandidate] => [survivor, other]));
  }
  for (const [a, b] of conflicts) settleConflict(current(a), current(b));

  // A merged rule is remembered, in case the next run starts from a rulebook that still has it.
  return { remaining: candidates.filter((candidate) => candidate.known || !absorbedBy.has(candidate)), changed };
}
