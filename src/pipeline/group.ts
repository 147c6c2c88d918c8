import { identityOf } from '../rulebook/match.js';
import { describeLoss } from '../rulebook/references.js';
import { isModel, isPinned, type Rule, reinstate, withhold, writtenRules } from '../rulebook/rule.js';
import { codeOf, saysTheSame } from '../rulebook/wording.js';
import { digest } from '../workspace/digest.js';
import { UserError } from '../workspace/errors.js';
import { count } from '../workspace/plain-text.js';
import { type CurrentRules, foldersFor, shownPath } from './current-rules.js';
import { foldCandidates } from './fold.js';
import { modelMark } from './mark.js';
import type { Project, Run, StageOutcome } from './run.js';
import { findCuts, type Limits } from './select.js';
import { settle } from './settle.js';
import {
  type Basis,
  type Candidate,
  isCurrent,
  type NearMiss,
  readStage,
  requireStage,
  type Selection,
  saveStage,
} from './stage-data.js';
import { checkReferences, recallReferences, treeHolding } from './staleness.js';

const MAX_NEAR_MISSES = 300;

export async function groupBasis(
  project: Project,
  current: CurrentRules,
  { minScore, maxRules }: Limits,
): Promise<Basis> {
  const code = (await project.checkout())?.digest;
  const inputs = digest(requireStage(project.workspace, 'place').digest, code, minScore, maxRules);
  return { inputs, rulebook: digest(current.digest, project.settings.output.root, project.settings.output.filename) };
}

/** The next rulebook and what it leaves out. Changes `current.rulebook`. */
export async function selectRules(project: Project, current: CurrentRules, limits: Limits): Promise<Selection> {
  const { workspace } = project;
  const { digest: synthesisDigest, data: synthesis } = requireStage(workspace, 'synthesize');
  const { placements, floor, candidates: placedDigest } = requireStage(workspace, 'place').data;
  if (placedDigest !== synthesisDigest)
    throw new UserError('The rules have changed since they were placed. Run `braindump place` first.');
  const { rulebook } = current;
  const nearMisses: NearMiss[] = [];
  const leaveOut = ({ text, category, score, sources }: Candidate | Rule, why: string): void => {
    nearMisses.push({ text, category, score, sources, why });
  };

  // The offline engine cannot tell a model's paraphrase from another rule.
  const modelsCode = new Set(
    rulebook.rules.flatMap((rule) => (isModel(rule.origin) && codeOf(rule.minedText ?? rule.text)) || []),
  );
  const newcomers: Rule[] = [];
  for (const index of foldCandidates(rulebook, synthesis, placements)) {
    const candidate = synthesis.candidates[index] as Candidate;
    const { text, category, score, sources, references, objection } = candidate;
    const placement = placements[index];
    if (!placement) leaveOut(candidate, objection ?? `its score, ${score.toFixed(2)}, is below the floor of ${floor}`);
    else if (current.personsWords.some((words) => saysTheSame(words, text)))
      leaveOut(candidate, 'a person already wrote the same in an agent file');
    else if (!isModel(synthesis.engine) && modelsCode.has(codeOf(text)))
      leaveOut(candidate, 'a model has written a rule about the same code');
    else
      newcomers.push({
        id: -1,
        text,
        category,
        score,
        sources,
        references,
        origin: synthesis.engine,
        absence: 'cut',
        ...placement,
      });
  }

  const checkout = await project.checkout();
  const reviewedPaths = Object.keys(synthesis.reviewedPaths);
  const tree = treeHolding(checkout, [
    ...reviewedPaths,
    ...rulebook.rules.flatMap(({ sources }) => sources.flatMap(({ path }) => path ?? [])),
  ]);
  const justAdopted = rulebook.rules.filter(
    (rule) => rule.origin === 'adopted' && !current.stored.rules.some(({ id }) => id === rule.id),
  );
  if (tree) await recallReferences(workspace.root, justAdopted, project.settings.output.filename);
  const isInPlay = ({ absence }: Rule): boolean =>
    !absence || absence === 'cut' || (absence === 'stale' && tree !== undefined);
  const pool = [...rulebook.rules.filter(isInPlay), ...newcomers];
  const stale = await checkReferences(pool, tree);

  const overridesName = shownPath(workspace, workspace.overridesFile);
  const warnings = current.orphans.map(
    ({ line, id }) => `${overridesName}:${line}: there is no rule ${id}, so this line does nothing.`,
  );
  const retiring = (rule: Rule): boolean => stale.has(rule) && !isPinned(rule);
  const cuts = findCuts(
    pool.filter((rule) => !retiring(rule)),
    limits,
    synthesis.engine,
  );
  for (const rule of pool) {
    const loss = stale.has(rule) ? describeLoss(stale.get(rule) ?? []) : undefined;
    const why = retiring(rule) ? loss : cuts.get(rule);
    if (why && rule.id < 0) leaveOut(rule, why);
    else if (why) withhold(rule, retiring(rule) ? 'stale' : 'cut', why);
    else {
      if (loss)
        warnings.push(
          `Rule ${rule.id} may be stale: ${loss}. A person wrote or placed it, so it stays until one changes it.`,
        );
      reinstate(rule);
      if (rule.id < 0) rulebook.rules.push(Object.assign(rule, { id: current.takeId(identityOf(rule)) }));
    }
  }
  rulebook.rules.sort((a, b) => a.id - b.id);
  settle(writtenRules(rulebook), current, foldersFor(current.files, checkout, synthesis.reviewedPaths));
  // Stage data can be older than a model's run elsewhere.
  if (modelMark(synthesis.mark) || !modelMark(rulebook.mark)) rulebook.mark = synthesis.mark;
  nearMisses.sort((a, b) => b.score - a.score);
  return {
    rulebook,
    nearMisses: nearMisses.slice(0, MAX_NEAR_MISSES),
    minScore: limits.minScore,
    maxRules: limits.maxRules,
    warnings,
  };
}

export async function group(run: Run, current: CurrentRules, limits: Limits = run.settings): Promise<StageOutcome> {
  const basis = await groupBasis(run, current, limits);
  const previous = readStage(run.workspace, 'group');
  if (isCurrent(previous, basis)) return { summary: previous.summary, skipped: true };

  const selection = await selectRules(run, current, limits);
  const rules = writtenRules(selection.rulebook);
  const summary = `${count(rules.length, 'rule')} under ${count(new Set(rules.map((rule) => rule.category)).size, 'topic')}`;
  saveStage(run.workspace, 'group', {
    ...basis,
    finishedAt: run.now().toISOString(),
    summary,
    complete: true,
    data: selection,
  });
  return { summary };
}
