import { REPEAT_ADVICE } from '../rulebook/repeats.js';
import { count } from '../text/plain-text.js';
import { renderEvidence } from './evidence.js';
import { type Html, html, withCodeSpans } from './html.js';
import type { Report, ShownRule } from './report.js';
import { type Axis, datesOf, renderTimeline } from './timeline.js';

const LONG_SILENCE_MS = 3 * 365 * 24 * 3600 * 1000;

function countDistinct(entry: ShownRule, key: 'pr' | 'author'): number {
  return new Set(entry.evidence.map((item) => item[key])).size;
}

/** What an approver should know before trusting a mined rule. A person's own rule needs no such defence. */
export function findDoubts(entry: ShownRule, through: string | undefined): string[] {
  if (entry.why || entry.decision || entry.evidence.length === 0) return [];
  const doubts: string[] = [];
  if (countDistinct(entry, 'pr') === 1) doubts.push('one pull request');
  else if (countDistinct(entry, 'author') === 1) doubts.push('one reviewer');
  const latest = datesOf(entry.evidence).at(-1);
  if (latest && through && Date.parse(through) - Date.parse(latest) > LONG_SILENCE_MS) {
    doubts.push(`last asked for in ${latest.slice(0, 4)}`);
  }
  return doubts;
}

function renderLine(label: string, kind: string, override: object): Html {
  return html`<div class="line ${kind}"><span>${label}</span><code>${JSON.stringify(override)}</code>
    <button type="button" class="copy" aria-label="Copy the line to ${label.toLowerCase()} this rule">Copy</button></div>`;
}

function renderOverrides({ id, text, why, isDropped }: ShownRule, overridesPath: string): Html {
  const place = html`<code>${overridesPath}</code>`;
  if (isDropped) return html`<p class="quiet">To bring it back, remove its line from ${place}.</p>`;
  return html`<div class="override">
    <p class="quiet">Add a line to ${place}, then run <code>braindump run</code>.</p>
    <label class="line"><span>Words</span><textarea rows="2" spellcheck="false">${text}</textarea></label>
    ${why ? renderLine('Add', 'worded', { id, text }) : renderLine('Reword', 'worded', { id, text })}
    ${!why && renderLine('Drop', 'dropping', { id, drop: true })}
  </div>`;
}

function renderExamples({ examples }: ShownRule): Html {
  return html`${examples?.bad && html`<pre class="bad">${examples.bad}</pre>`}
    ${examples?.good && html`<pre class="good">${examples.good}</pre>`}`;
}

export function renderEntry(entry: ShownRule, report: Report, axis: Axis | undefined): Html {
  const { id, text, topic, score, file, scope, decision, why, evidence } = entry;
  const doubts = findDoubts(entry, report.through);
  const words = withCodeSpans(text, (prose) => prose.replace(/\\(?=[!-/:-@[-`{-~])/g, ''));
  const facts = [
    id !== undefined && `rule ${id}`,
    file,
    topic,
    scope && `only ${scope}`,
    decision,
    entry.backing && `backed by ${entry.backing}`,
  ];
  const choice = why ? 'Add' : 'Drop';
  return html`<li class="entry" ${id !== undefined && html`id="rule-${id}"`} data-topic="${topic}" data-file="${file}"
      data-score="${score}" data-latest="${datesOf(evidence).at(-1)}" ${doubts.length > 0 && html`data-doubtful`}>
    <details>
      <summary>
        <span class="main"><span class="words">${words}</span>
          <span class="facts">${facts.map((fact) => fact && html`<span>${fact}</span> `)}
            ${doubts.map((doubt) => html`<span class="tag doubt">${doubt}</span> `)}
            ${entry.keepsBeingAsked && html`<span class="tag doubt">still asked for</span>`}</span>
          ${why && html`<span class="why">Left out: ${withCodeSpans(why)}</span>`}
          ${entry.finding && html`<span class="why">Verification found: ${withCodeSpans(entry.finding)}</span>`}</span>
        ${renderTimeline(evidence, axis, entry.writtenAt)}
        <span class="support">${count(countDistinct(entry, 'pr'), 'PR')}<small>${count(countDistinct(entry, 'author'), 'reviewer')}</small></span>
        <span class="score"><span class="unseen">score </span>${score.toFixed(2)}</span>
      </summary>
      <div class="more">${entry.repeats && html`<p class="quiet">${entry.repeats} ${entry.keepsBeingAsked && REPEAT_ADVICE}</p>`}${renderExamples(entry)}${renderEvidence(evidence)}${renderOverrides(entry, report.overridesPath)}</div>
    </details>
    ${
      !entry.isDropped &&
      html`<label class="choice"><input type="checkbox" aria-label="${choice}: ${text}">${choice}</label>`
    }
  </li>`;
}
