import { previewThresholds } from '../pipeline/group.js';
import type { Project } from '../pipeline/run.js';
import type { State } from '../pipeline/state.js';
import { count } from '../text/plain-text.js';
import { type Context, EXIT } from './context.js';

export async function printPreview(context: Context, project: Project, state: State): Promise<number> {
  const { out } = context;
  const previews = await previewThresholds(project, state);
  if (context.flags.json) {
    context.printJson({ thresholds: previews.map(({ minScore, ...rest }) => ({ min_score: minScore, ...rest })) });
    return EXIT.done;
  }
  out.line(`Rules kept at each min_score, with the weakest of them (max_rules is ${project.settings.maxRules}):`);
  for (const { minScore, rules, borderline } of previews) {
    const marker = minScore === project.settings.minScore ? ' (current)' : '';
    out.line(`\n${out.paint.bold(`${minScore.toFixed(2)}  ${count(rules, 'rule')}`)}${marker}`);
    for (const { score, text } of borderline) out.line(`      ${out.paint.dim(score.toFixed(2))}  ${text}`);
  }
  return EXIT.done;
}
