import { writtenRules } from '../rulebook/rule.js';
import { readCurrentRules } from './current-rules.js';
import { selectRules } from './group.js';
import type { Project } from './run.js';
import { findCuts } from './select.js';
import { requireStage } from './stage-data.js';

const THRESHOLDS = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
const BORDERLINE_RULES = 3;

export interface ThresholdPreview {
  minScore: number;
  /** How many rules would be written, within `max_rules`. */
  rules: number;
  /** The weakest of them. */
  borderline: { text: string; score: number }[];
}

/** What each `min_score` would give. Stores nothing. */
export async function previewThresholds(project: Project): Promise<ThresholdPreview[]> {
  const { minScore: chosen, maxRules } = project.settings;
  const { engine } = requireStage(project.workspace, 'synthesize').data;
  const everything = await selectRules(project, await readCurrentRules(project), {
    minScore: 0,
    maxRules: Number.MAX_SAFE_INTEGER,
  });
  const rules = writtenRules(everything.rulebook);
  return [...new Set([...THRESHOLDS, chosen])].sort().map((minScore) => {
    const cuts = findCuts(rules, { minScore, maxRules }, engine);
    const kept = rules.filter((rule) => !cuts.has(rule)).sort((a, b) => a.score - b.score);
    return {
      minScore,
      rules: kept.length,
      borderline: kept.slice(0, BORDERLINE_RULES).map(({ text, score }) => ({ text, score })),
    };
  });
}
