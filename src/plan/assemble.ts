import { reasonOf } from '../rulebook/absences.js';
import { createIdIssuer } from '../rulebook/ids.js';
import { identityOf } from '../rulebook/match.js';
import { isModel, isPinned, modelMark, type Rule, type RuleBody, type Rulebook } from '../rulebook/rule.js';
import { reinstate, withhold } from '../rulebook/transitions.js';
import { codeOf, saysTheSame } from '../rulebook/wording.js';
import { isGlob } from '../workspace/paths.js';
import { foldCandidates, type Placements, toRuleBody } from './fold.js';
import type { Folders } from './folders.js';
import type { Decisions, Facts, Limits, Mined } from './inputs.js';
import { applyRulings } from './rulings.js';
import { settle } from './settle.js';
import { findLoss, withAdoptedReferences, withReferences } from './staleness.js';
import { findCuts } from './thresholds.js';

/** A candidate that was never written. */
export interface LeftOut extends Pick<Rule, 'text' | 'category' | 'topic' | 'score' | 'evidence'> {
  why: string;
}

export interface Plan {
  /** What should be written. A rule with no `file` has yet to be given its bullet. */
  rulebook: Rulebook;
  /** Best first. */
  leftOut: LeftOut[];
  warnings: string[];
}

export function placeCandidates({ candidates }: Mined, folders: Folders, floor: number): Placements {
  const eligible = candidates.filter(
    ({ score, retired, objection, rejection }) => score >= floor && !(retired || objection || rejection),
  );
  return new Map(
    eligible.map((candidate) => {
      const { scope, evidence } = candidate;
      const hasScope = scope && (isGlob(scope) || folders.exists(scope));
      return [candidate, hasScope ? { ...folders.placeScope(scope), scope } : folders.placeEvidence(evidence)];
    }),
  );
}

/** Finds what a person or a model has said already. The offline engine cannot tell a paraphrase, so it goes by the code named. */
function createTwinFinder({ rulebook, personsWords }: Decisions, engine: string): (text: string) => string | undefined {
  const byModels = isModel(engine) ? [] : rulebook.rules.filter((rule) => isModel(rule.origin));
  const modelsCode = new Set(byModels.flatMap((rule) => codeOf(rule.minedText ?? rule.text) || []));
  return (text) => {
    if (personsWords.some((words) => saysTheSame(words, text)))
      return 'a person already wrote the same in an agent file';
    return modelsCode.has(codeOf(text)) ? 'a model has written a rule about the same code' : undefined;
  };
}

/** Whether this plan decides if the rule is written. Otherwise only a person or new evidence brings it back. */
function isInPlay(rule: Rule, { present }: Facts): boolean {
  const reason = reasonOf(rule);
  if (!reason) return true;
  switch (reason.returnsWith) {
    case 'rank':
      return true;
    case 'tree':
      return present !== undefined;
    case 'bullet':
    case 'override':
    case 'evidence':
    case 'ruling':
      return false;
  }
}

/** From people's decisions, the mined candidates and the facts of the checkout to the next rulebook. */
export function assemblePlan(decisions: Decisions, mined: Mined, facts: Facts, limits: Limits): Plan {
  const { rulebook } = decisions;
  const placements = placeCandidates(mined, facts.folders, limits.floor);
  const folded = foldCandidates(applyRulings(rulebook.rules, mined.rulings), mined, placements);
  const known = folded.rules.map((rule) =>
    isInPlay(rule, facts) ? withReferences(withAdoptedReferences(rule, decisions, facts), facts.present) : rule,
  );

  const leftOut: LeftOut[] = [];
  const newcomers: RuleBody[] = [];
  const findTwin = createTwinFinder(decisions, mined.engine);
  for (const candidate of folded.unknown) {
    const placement = placements.get(candidate);
    const belowFloor = `its score, ${candidate.score.toFixed(2)}, is below the floor of ${limits.floor}`;
    const why = placement ? findTwin(candidate.text) : (candidate.objection ?? candidate.rejection ?? belowFloor);
    if (why) leftOut.push({ ...candidate, why });
    else if (placement) newcomers.push(withReferences(toRuleBody(candidate, placement, mined.engine), facts.present));
  }

  const lossOf = (rule: RuleBody): string | undefined => findLoss(rule, facts);
  const isStale = (rule: RuleBody): boolean => !isPinned(rule) && lossOf(rule) !== undefined;
  const incumbents = new Set<RuleBody>(known.filter((_, index) => !rulebook.rules[index]?.absence));
  const contenders = [...known.filter((rule) => isInPlay(rule, facts)), ...newcomers].filter((rule) => !isStale(rule));
  const cuts = findCuts(contenders, (rule) => incumbents.has(rule), limits, mined.engine);

  const rules = known.map((rule) => {
    if (!isInPlay(rule, facts)) return rule;
    const why = isStale(rule) ? lossOf(rule) : cuts.get(rule);
    return why ? withhold(rule, isStale(rule) ? 'stale' : 'cut', why) : reinstate(rule);
  });
  const issuer = createIdIssuer(rulebook, decisions.ids);
  for (const newcomer of newcomers) {
    const why = lossOf(newcomer) ?? cuts.get(newcomer);
    if (why) leftOut.push({ ...newcomer, why });
    else rules.push({ ...newcomer, id: issuer.take(identityOf(newcomer)) });
  }
  rules.sort((a, b) => a.id - b.id);

  const warnings = rules.flatMap((rule) => {
    const loss = lossOf(rule);
    const doubt = loss ? `may be stale: ${loss}` : isPinned(rule) && rule.finding && `was flagged: ${rule.finding}`;
    return doubt && !rule.absence
      ? `Rule ${rule.id} ${doubt}. A person wrote or placed it, so it stays until one changes it.`
      : [];
  });
  // The stage data here can be older than a model's run in another clone.
  const mark = modelMark(mined.mark) || !modelMark(rulebook.mark) ? mined.mark : rulebook.mark;
  return {
    rulebook: { ...rulebook, rules: settle(rules, decisions, facts), nextId: issuer.nextId, mark },
    leftOut: leftOut.sort((a, b) => b.score - a.score),
    warnings,
  };
}
