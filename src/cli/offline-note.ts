import { detectModels } from '../llm/spec.js';
import type { Run } from '../pipeline/run.js';
import type { RunReport } from '../pipeline/runner.js';
import type { Context } from './context.js';

/** An earlier model's name comes from a committed file, and goes into a command that people will paste. */
const SAFE_NAME = /^\w[\w.:/@+-]*$/;

/** The last words of an offline run: what it had to leave, and the one command that does better. */
export function offlineNote({ flags }: Context, run: Run, report: RunReport): string | undefined {
  const { explanation, earlierModel, stages } = report;
  const isUnintended = !flags.model && stages.some(({ stage }) => stage === 'extract');
  if (isUnintended && earlierModel && SAFE_NAME.test(earlierModel)) {
    const switched = `Earlier reviews were read with ${earlierModel}, but this run used the offline engine.`;
    const remedy = `To go on with that model, run \`braindump run --model ${earlierModel}\`.`;
    return [switched, explanation, remedy].filter(Boolean).join(' ');
  }
  if (!explanation) return undefined;
  const model = detectModels(run.env)[0]?.model ?? 'agent';
  return `${explanation} To have a model read the reviews, run \`braindump run --model ${model}\`.`;
}
