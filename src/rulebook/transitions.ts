import { ABSENCES, type Absence, reasonOf } from './absences.js';
import type { Override } from './overrides.js';
import { type BeforeOverride, type Evidence, isPinned, type Placement, type Rule, type RuleBody } from './rule.js';
import { isFactual, type Ruling } from './ruling.js';
import { topicOf } from './topics.js';
import { comparable, instructionOf } from './wording.js';

// Everything that can happen to a rule. Each function takes a rule and an event, and gives the next rule.

export function withhold(rule: Rule, absence: Absence, why: string): Rule {
  // A dropped rule keeps its place, so that removing the override puts the bullet back where it was.
  return { ...(ABSENCES[absence].returnsWith === 'override' ? rule : unplace(rule)), absence, why };
}

/** No reason keeps the rule out any longer. The plan still holds it against the tree and the thresholds. */
export function reinstate(rule: Rule): Rule {
  return { ...rule, absence: undefined, why: undefined };
}

function unplace(rule: Rule): Rule {
  return { ...rule, file: undefined, heading: undefined, moved: undefined };
}

/** The rule goes to another folder or scope, where its bullet is placed anew. */
export function relocate(rule: Rule, { location, scope }: Placement): Rule {
  return { ...unplace(rule), location, scope };
}

/** As `relocate`, but a heading that a person chose goes along. */
export function rehome(rule: Rule, placement: Placement): Rule {
  const next = relocate(rule, placement);
  return rule.moved ? { ...next, heading: rule.heading, moved: true } : next;
}

/** The bullet is, or will be, there. Nobody decided anything: its file or heading was written, or renamed. */
export function recordPlace(rule: Rule, place: Partial<Pick<Rule, 'file' | 'heading' | 'location' | 'scope'>>): Rule {
  return { ...rule, ...place };
}

export function recordWriting(rule: Rule, day: string): Rule {
  return rule.writtenAt || rule.absence ? rule : { ...rule, writtenAt: day };
}

/** Records the names that the tree holds. Earlier ones stay on record: removing an override brings earlier words back. */
export function recordReferences<R extends RuleBody>(rule: R, found: readonly string[]): R {
  const held = [...new Set([...(rule.references ?? []), ...found])].sort();
  return { ...rule, references: held.length > 0 ? held : undefined };
}

export function forgetReferences<R extends RuleBody>(rule: R): R {
  return { ...rule, references: undefined };
}

// What people do in an agent file.

export function rewordByHand(rule: Rule, words: string): Rule {
  const isChanged = comparable(words) !== comparable(rule.text);
  const next = isChanged
    ? {
        ...rule,
        text: words,
        minedText: rule.minedText ?? rule.text,
        edited: true,
        annotated: undefined,
        finding: undefined,
      }
    : rule;
  const isUndone = next.edited && comparable(next.text) === comparable(next.minedText ?? '');
  return isUndone ? { ...next, edited: undefined, annotated: undefined, minedText: undefined } : next;
}

/** Notes would lose their meaning without the bullet, so they pin the rule for as long as they are there. */
export function annotate(rule: Rule, hasNotes: boolean): Rule {
  if (hasNotes) return rule.edited ? rule : { ...rule, edited: true, annotated: true };
  return rule.annotated ? { ...rule, edited: undefined, annotated: undefined } : rule;
}

/** The bullet of a rule that is not written is in a file again. Only an override still keeps the rule out. */
export function putBack(rule: Rule): Rule {
  const reason = reasonOf(rule);
  if (!reason || reason.returnsWith === 'override') return rule;
  // Undoing one's own deletion is no edit. Overruling braindump is one, or the next run would remove the rule again.
  return reinstate(reason.decidedBy === 'person' ? rule : { ...rule, edited: true, annotated: undefined });
}

export function moveByHand(rule: Rule, { location, scope }: Placement): Rule {
  return { ...rule, location, scope, moved: true };
}

// What overrides do.

type Wording = Placement & Pick<Rule, 'text' | 'category'>;

function takeWording(rule: Rule, { text, category, location, scope }: Wording): Rule {
  const staysPut = category === rule.category && location === rule.location && scope === rule.scope;
  const topic = category === rule.category ? rule.topic : undefined;
  const finding = text === rule.text ? rule.finding : undefined;
  return { ...(staysPut ? rule : unplace(rule)), text, category, topic, finding, location, scope };
}

/** What taking an override away would bring back; undefined for a rule that exists only through one. */
export function beforeOverride(rule: Rule): BeforeOverride | undefined {
  if (rule.override || rule.origin === 'override') return rule.override?.before;
  const { text, category, location, scope, absence, why } = rule;
  return { text, category, location, scope, absence, why };
}

export function imposeOverride(rule: Rule, wording: Wording, { digest, examples }: Override): Rule {
  const override = { line: digest, text: wording.text, before: beforeOverride(rule) };
  return reinstate({ ...takeWording(rule, wording), override, examples });
}

/** One line added the rule and another rewords it. The first line must still find it by its own words. */
export function rememberAddedWords(rule: Rule): Rule {
  return { ...rule, minedText: rule.minedText ?? rule.text };
}

export function liftOverride(rule: Rule): Rule {
  const { before, text } = rule.override ?? {};
  const freed = { ...rule, override: undefined, examples: undefined };
  // What a person did to the bullet came after the override, and stays.
  if (rule.text !== text || rule.absence === 'deleted') return freed;
  if (!before) return withhold(freed, 'retired', 'its override was removed');
  const restored = takeWording(freed, rule.moved ? { ...rule, text: before.text } : before);
  return before.absence ? withhold(restored, before.absence, before.why ?? '') : restored;
}

// What mining does.

/** More evidence never lowers the score, which keeps a rule from dropping out and coming back. */
export function addEvidence(rule: Rule, evidence: readonly Evidence[], score: number): Rule {
  return { ...rule, evidence, score: Math.max(rule.score, score) };
}

/** Mining found the rule that an override had added. Removing the override now brings out the mined words. */
export function backOverride(
  rule: Rule,
  { text, category, score, origin }: Pick<Rule, 'text' | 'category' | 'score' | 'origin'>,
): Rule {
  const override = rule.override && { ...rule.override, before: { text, category, location: rule.location } };
  return { ...rule, origin, score, override };
}

/** A better engine gives the rule its own words, evidence and place. Only the id and a place that a person chose stay. */
export function rewrite(rule: Rule, successor: RuleBody): Rule {
  const { text, category, score, evidence, references, origin, topic, backing, verified } = successor;
  const next = reinstate({
    ...rule,
    text,
    score,
    evidence,
    references,
    origin,
    topic,
    backing,
    verified,
    finding: undefined,
  });
  return rule.moved && !rule.absence ? next : { ...relocate(next, successor), category };
}

// What verification does.

export function applyRuling(rule: Rule, { rules, text, topic, fault, backing, verified, finding }: Ruling): Rule {
  if (isPinned(rule)) return { ...rule, backing, verified, finding: fault && !isFactual(fault) ? undefined : finding };
  if (rule.absence && reasonOf(rule)?.returnsWith !== 'ruling') return rule;
  if (fault) return withhold({ ...rule, verified, backing: undefined, finding: undefined }, fault, finding ?? fault);
  if (rules[0] !== rule.id) return withhold(rule, 'retired', `merged into "${instructionOf(text)}"`);
  const isRetitled = topic !== undefined && topic !== topicOf(rule) && topic !== rule.heading;
  return reinstate({ ...(isRetitled ? { ...unplace(rule), topic } : rule), text, backing, verified, finding });
}
