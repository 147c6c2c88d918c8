import type { Limits } from '../plan/inputs.js';
import { writtenRules } from '../rulebook/rule.js';
import { topicOf } from '../rulebook/topics.js';
import { digest } from '../text/digest.js';
import { count } from '../text/plain-text.js';
import { type Planning, startPlanning } from './planning.js';
import { requireMined } from './rulings.js';
import type { Project } from './run.js';
import type { State } from './state.js';
import { limitsOf, readViews, type View } from './views.js';

const THRESHOLDS = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
const BORDERLINE_RULES = 3;

export function viewSelection({ plan }: Planning, limits: Limits): View {
  const rules = writtenRules(plan(limits).rulebook);
  const chosen = rules.map(({ id, text, location, scope, evidence }) => [id, text, location, scope, evidence.length]);
  return {
    summary: `${count(rules.length, 'rule')} under ${count(new Set(rules.map(topicOf)).size, 'topic')}`,
    outcome: digest(chosen, limits),
    limits: { minScore: limits.minScore, maxRules: limits.maxRules },
  };
}

export interface ThresholdPreview {
  minScore: number;
  /** How many rules would be written, within `max_rules`. */
  rules: number;
  /** The weakest of them. */
  borderline: { text: string; score: number }[];
}

/** What each `min_score` would give. Stores nothing. */
export async function previewThresholds({ workspace, settings }: Project, state: State): Promise<ThresholdPreview[]> {
  const { plan } = await startPlanning(state, requireMined(workspace));
  const { place } = readViews(workspace);
  return [...new Set([...THRESHOLDS, settings.minScore])].sort().map((minScore) => {
    const kept = writtenRules(plan(limitsOf({ ...settings, minScore }, place)).rulebook).sort(
      (a, b) => a.score - b.score,
    );
    const borderline = kept.slice(0, BORDERLINE_RULES).map(({ text, score }) => ({ text, score }));
    return { minScore, rules: kept.length, borderline };
  });
}
