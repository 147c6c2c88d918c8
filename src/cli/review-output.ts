import { groupBy } from '../group-by.js';
import type { Review } from '../review/review.js';
import type { Finding } from '../review/task.js';
import { codeSpan, isPlainLink, quiet } from '../rulebook/markdown.js';
import type { RuleInForce } from '../rulebook/rule.js';
import { count } from '../text/plain-text.js';
import type { ReviewResult } from './run-review.js';
import type { Palette } from './terminal.js';

/** The newest review comment that asked for the same. */
export const linkOf = ({ evidence }: RuleInForce): string | undefined => evidence.at(-1)?.url;

const byRule = ({ findings }: Review): Map<RuleInForce, Finding[]> => groupBy(findings, ({ rule }) => [rule]);

/** Never says that all is well with rules that nobody checked. */
export function describeOutcome({ findings, checked, unchecked, files, model, fallback }: ReviewResult): string {
  if (files === 0) return 'No new lines to check, generated and vendored files aside.';
  if (checked.length + unchecked.length === 0) return `No rule applies to the ${count(files, 'changed file')}.`;
  const found =
    checked.length > 0 &&
    `Checked ${count(checked.length, 'rule')} in ${count(files, 'file')}: ${findings.length > 0 ? count(findings.length, 'finding') : 'no findings'}.`;
  const remedy = model === 'offline' && !fallback ? ' without a model; see --model' : '';
  const rest = unchecked.length > 0 && `${count(unchecked.length, 'rule')} could not be checked${remedy}.`;
  return [found, rest, fallback].filter(Boolean).join(' ');
}

export function describeRequests(paths: readonly string[], then: string): string {
  return [
    `${count(paths.length, 'request waits', 'requests wait')} for an answer. Each says where to put it. Answer them, then ${then}.`,
    ...paths.map((path) => `  ${path}`),
  ].join('\n');
}

/** Each broken rule once, with the places that break it. */
export function describeFindings(review: Review, paint?: Palette): string[] {
  return [...byRule(review)].map(([rule, findings]) => {
    const [title, link] = [`Rule ${rule.id}`, linkOf(rule)];
    return [
      `${paint?.bold(title) ?? title}  ${rule.text}`,
      ...findings.map(
        ({ file, line, message }) => `  ${paint?.yellow(`${file}:${line}`) ?? `${file}:${line}`}  ${message}`,
      ),
      ...(link ? [`  Asked for in ${paint?.cyan(link) ?? link}`] : []),
    ].join('\n');
  });
}

/** `then` is how the agent gets the result once it has answered. */
export function describeForAgent(result: ReviewResult, then: string): string {
  if (result.requests.length > 0) return describeRequests(result.requests, then);
  return [...describeFindings(result), ...result.failures, describeOutcome(result)].join('\n\n');
}

export function renderStepSummary(result: ReviewResult): string {
  const sections = [...byRule(result)].map(([rule, findings]) => {
    const link = linkOf(rule);
    return [
      `**Rule ${quiet(String(rule.id))}**: ${quiet(rule.text)}${link && isPlainLink(link) ? ` ([asked for here](${link}))` : ''}\n`,
      ...findings.map(({ file, line, message }) => `- ${quiet(codeSpan(`${file}:${line}`))}: ${quiet(message)}`),
    ].join('\n');
  });
  return `${['## braindump review', quiet(describeOutcome(result)), ...result.failures.map(quiet), ...sections].join('\n\n')}\n`;
}
