import { bulletsOf } from '../agent-files/blocks.js';
import { type Passage, splitPassages } from '../checkout/guidance.js';
import { type Survey, surveyCheckout } from '../checkout/survey.js';
import type { Subject, VerifyInput } from '../engines/engine.js';
import { NO_USAGE, type Usage } from '../llm/usage.js';
import { isRewritable } from '../plan/fold.js';
import type { Mined } from '../plan/inputs.js';
import { applyRulings, indexRulings } from '../plan/rulings.js';
import { reasonOf } from '../rulebook/absences.js';
import { inertMarkdown } from '../rulebook/markdown.js';
import { identityOf } from '../rulebook/match.js';
import { isPinned } from '../rulebook/rule.js';
import { isFactual, type Ruling } from '../rulebook/ruling.js';
import { comparable } from '../rulebook/wording.js';
import { createRedactor, type Redact } from '../text/secrets.js';
import { holdsAnyOf } from './facts.js';
import { nothingMined } from './planning.js';
import { readMined, readRulings, requireMined, writeRulings } from './rulings.js';
import type { Run, StageOutcome } from './run.js';
import { meterSpending } from './spending.js';
import { requireStage } from './stage-cache.js';
import type { State } from './state.js';

function rulesToVerify({ rulebook }: State, mined: Mined, reopened: readonly number[]): Subject[] {
  return applyRulings(rulebook.rules, mined.rulings).flatMap((rule) => {
    const isOpen = reopened.includes(rule.id) && !isPinned(rule);
    const mayReturn = reasonOf(rule)?.returnsWith === 'ruling' && (isOpen || isFactual(rule.absence));
    if (isRewritable(rule, mined) || (rule.absence && !mayReturn)) return [];
    const { id, text, category, evidence } = rule;
    const kind = isPinned(rule) ? 'persons' : isOpen ? 'open' : 'written';
    const heading = rule.scope ? undefined : rule.heading;
    const standing = {
      verified: rule.verified,
      backing: rule.backing,
      finding: rule.finding,
      topic: heading ?? rule.topic,
    };
    return {
      text,
      kind,
      category,
      evidence,
      members: [text],
      rules: [id],
      isLeftOut: mayReturn,
      ...(!isOpen && standing),
    };
  });
}

function candidatesToVerify({ rulebook }: State, mined: Mined): Subject[] {
  const rules = applyRulings(rulebook.rules, mined.rulings).filter(
    (rule) => rule.absence !== 'retired' && !isRewritable(rule, mined),
  );
  const known = new Set(rules.flatMap((rule) => identityOf(rule).wordings.map(comparable)));
  const rulingOn = indexRulings(mined.rulings ?? []);
  return mined.candidates.flatMap(
    ({ text, category, evidence, score, retired, objection, topic, backing, verified }) => {
      const { members = [text], fault } = rulingOn(text) ?? {};
      const isSettled = known.has(comparable(text)) || (fault && !isFactual(fault));
      if (retired || objection || isSettled || score < (mined.verifiesFrom ?? 0)) return [];
      return {
        text,
        kind: 'open',
        category,
        evidence,
        topic,
        backing,
        verified,
        members,
        rules: [],
        isLeftOut: Boolean(fault),
      };
    },
  );
}

/** All of the agent files but the bullets of rules. */
function findPeoplesText({ files, positions }: State): Passage[] {
  const ours = new Set([...positions.values()].map(({ bullet }) => bullet));
  return files.all().flatMap(({ path, lines, section = [] }) => {
    const blanked = new Set(bulletsOf(section).flatMap((bullet) => (ours.has(bullet) ? bullet.lines : [])));
    const isPeoples = ({ text }: Passage): boolean => !/^(?:<!--.*-->|#+ .*)$/.test(text);
    return splitPassages(
      path,
      lines.map((line) => (blanked.has(line) || line.startsWith('#') ? '' : line)),
    ).filter(isPeoples);
  });
}

async function gatherInput({ workspace }: Run, state: State, mined: Mined): Promise<VerifyInput> {
  const { checkout } = state;
  const subjects = [
    ...rulesToVerify(state, mined, readRulings(workspace).reopened),
    ...candidatesToVerify(state, mined),
  ];
  const reviewed = [
    ...Object.keys(mined.reviewedPaths),
    ...subjects.flatMap(({ evidence }) => evidence.flatMap(({ path }) => path ?? [])),
  ];
  const holdsCode = checkout && subjects.length > 0 && holdsAnyOf(checkout, reviewed);
  return {
    subjects,
    survey: holdsCode ? await surveyCheckout(workspace.root, checkout, findPeoplesText(state)) : undefined,
  };
}

function describeLimits(survey: Survey | undefined): string | undefined {
  if (!survey)
    return 'There is no checkout of the reviewed code here, so the rules were edited but not checked against code, docs or linter settings.';
  if (!survey.isWhole) return 'The checkout is sparse, so the rules were checked only against the files that are here.';
  return survey.recent
    ? undefined
    : 'This clone has no history, so the rules were not checked against what recent code does.';
}

/** Tells the user, before the first time, that more than review text will go to the model. */
export function announceVerification({ engine, progress, workspace }: Run, { checkout, rulebook }: State): void {
  const isFirstTime = !rulebook.rules.some(({ verified }) => verified) && readRulings(workspace).rulings.length === 0;
  if (!engine.verifier || !checkout || !isFirstTime) return;
  progress.note(
    `To verify the rules, lines of tracked code, docs and tool settings go to ${engine.name} too, with secrets masked. Set verify = false in .braindump/config.toml to send none.`,
  );
}

/** For `--fresh`: every unedited rule is edited anew, as if it were a candidate. */
export function reopenRules({ workspace, engine }: Run, { rulebook }: State): void {
  if (engine.verifier) writeRulings(workspace, { rulings: [], reopened: rulebook.rules.map(({ id }) => id) });
}

/** What verifying the rules and the candidates so far would take. */
export async function estimateVerifying(run: Run, state: State): Promise<Usage> {
  const { verifier, name } = run.engine;
  const stored = readMined(run.workspace);
  const mined = stored?.verifiesFrom === undefined ? { ...nothingMined(state.rulebook), engine: name } : stored;
  return verifier ? verifier.estimate(await gatherInput(run, state, mined)) : NO_USAGE;
}

/** A model's words are made safe like those of any candidate. A rule that keeps its words keeps its Markdown. */
async function makeSafe(ruling: Ruling, redact: Redact): Promise<Ruling> {
  const safe = async (text: string): Promise<string> => inertMarkdown(await redact(text));
  const { text, members, finding } = ruling;
  return {
    ...ruling,
    text: members.includes(text) ? text : await safe(text),
    finding: finding && (await safe(finding)),
  };
}

/** The second half of the synthesize stage. `mining` is how the first half ended. */
export async function verify(run: Run, state: State, mining: StageOutcome): Promise<StageOutcome> {
  const { workspace, engine } = run;
  if (!engine.verifier || mining.estimate || mining.requests?.length) return mining;
  const input = await gatherInput(run, state, requireMined(workspace));
  const estimate = await engine.verifier.estimate(input);
  // The runner adds this estimate, as it does after any stage at which a dry run stops.
  if (run.dryRun && estimate.calls > 0) return { summary: 'rules to verify', estimate: NO_USAGE };
  await run.approve(estimate);
  const {
    rulings: given,
    requests,
    ...shortfall
  } = estimate.calls > 0
    ? await engine.verifier.verify(input).finally(meterSpending(workspace, 'synthesize', engine))
    : { rulings: [], requests: [], failures: [] };
  const failures = [...(mining.failures ?? []), ...shortfall.failures];
  if (requests.length > 0) return { summary: `${mining.summary}, to verify`, failures, requests };

  const redact = createRedactor(run.env);
  const rulings = await Promise.all(given.map((ruling) => makeSafe(ruling, redact)));
  const stored = readRulings(workspace);
  const rulingOn = indexRulings(rulings);
  writeRulings(workspace, {
    // A ruling on a written rule does not repeat the words of the candidates that it came from, so earlier ones stay.
    rulings: [...stored.rulings.filter(({ members }) => !members.every(rulingOn)), ...rulings],
    completeFor: shortfall.failures.length === 0 ? requireStage(workspace, 'synthesize').digest : undefined,
    reopened:
      shortfall.failures.length === 0
        ? []
        : stored.reopened.filter((id) => !rulings.some(({ rules }) => rules.includes(id))),
  });
  if (rulings.length === 0) return { ...mining, failures };
  const limits = describeLimits(input.survey);
  if (limits) run.progress.warn(limits);
  const kept = rulings.filter(({ fault }) => !fault).length;
  const rejected = rulings.filter(({ fault, rules }) => isFactual(fault) && rules.length === 0);
  return {
    summary: `${mining.summary}; verified: ${kept} kept, ${rulings.length - kept} left out`,
    failures,
    rejected,
  };
}
