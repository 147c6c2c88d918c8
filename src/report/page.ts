import { createHash } from 'node:crypto';
import { count } from '../text/plain-text.js';
import { readPackaged } from '../workspace/read.js';
import { Html, html } from './html.js';
import type { Report, ShownRule } from './report.js';
import { findDoubts, renderEntry } from './shown-rule.js';
import { type Axis, makeAxis, renderAxis } from './timeline.js';

/** An inline script or style, with the hash by which the page's policy allows it and nothing else. */
function inline(name: string): { content: Html; hash: string } {
  // Browsers hash the text with Unix line ends, whatever git checked out.
  const text = readPackaged(`templates/report/${name}`).replaceAll('\r\n', '\n');
  return { content: new Html(text), hash: `'sha256-${createHash('sha256').update(text).digest('base64')}'` };
}

function renderFunnel({ funnel, hasStageData }: Report): Html {
  const most = Math.max(1, ...funnel.map((step) => step.count));
  const steps = funnel.map(
    (step) => html`<li><strong>${step.count.toLocaleString('en-US')}</strong> ${step.noun}${step.count !== 1 && 's'}
      <svg aria-hidden="true"><rect width="${step.count && Math.max(1.5, (100 * step.count) / most).toFixed(1)}%" height="100%"/></svg>
      <small>${step.note}</small></li>`,
  );
  return html`<ol class="funnel" aria-label="From comments to rules">${steps}</ol>
    ${
      !hasStageData &&
      html`<p class="notice">Made from the committed files alone. After <code>braindump run</code> here, the report also
        has each comment’s words and diff lines, the candidates that never became rules, and the whole funnel.</p>`
    }`;
}

function renderFilter(name: 'topic' | 'file', entries: ShownRule[]): Html {
  const values = [...new Set(entries.flatMap((entry) => entry[name] ?? []))].sort();
  return html`<select name="${name}" aria-label="Filter by ${name}"><option value="">All ${name}s</option>
    ${values.map((value) => html`<option value="${value}">${value}</option>`)}</select>`;
}

function renderToolbar(report: Report): Html {
  const doubtful = report.rules.filter((rule) => findDoubts(rule, report.through).length > 0).length;
  return html`<form class="toolbar" role="search" autocomplete="off">
    <input type="search" name="search" aria-label="Search" aria-keyshortcuts="/" placeholder="Search rules, comments, people, paths ( / )">
    ${renderFilter('topic', [...report.rules, ...report.nearMisses])} ${renderFilter('file', report.rules)}
    <select name="order" aria-label="Order"><option value="">By file and topic</option><option value="weakest">Weakest first</option>
      <option value="strongest">Strongest first</option><option value="newest">Newest evidence first</option></select>
    <label title="Rules that rest on one pull request or one reviewer, or that nobody has asked for in three years">
      <input type="checkbox" name="doubtful"> Thin evidence (${doubtful})</label>
  </form>`;
}

function renderList(id: string, title: string, entries: ShownRule[], report: Report, axis: Axis | undefined): Html {
  return html`<section id="${id}" aria-labelledby="${id}-title">
    <div class="columns"><h2 id="${id}-title">${title} <span class="shown" role="status">${entries.length}</span></h2>
      ${entries.length > 0 && html`${axis ? renderAxis(axis) : html`<span></span>`}<span>QuotedEvidence</span><span>Score</span>`}</div>
    <ol class="entries">${entries.map((entry) => renderEntry(entry, report, axis))}</ol>
    <p class="empty quiet" ${entries.length > 0 && html`hidden`}>${entries.length > 0 ? 'Nothing matches.' : 'None.'}</p>
  </section>`;
}

/** One page that loads nothing, and can be read without its script. */
export function renderReport(report: Report): string {
  const { repo, engine, through, rules, nearMisses, overridesPath } = report;
  const [style, script] = [inline('report.css'), inline('report.js')];
  const axis = makeAxis([...rules, ...nearMisses].flatMap((entry) => entry.evidence));
  const files = new Set(rules.map((rule) => rule.file)).size;
  return html`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${style.hash}; script-src ${script.hash}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Review rules of ${repo}</title><style>${style.content}</style></head>
    <body><header>
      <h1>What reviewers of <span>${repo}</span> ask for</h1>
      <p class="quiet">${count(rules.length, 'rule')} in ${count(files, 'file')}, mined by braindump${engine && ` (${engine})`}${through && ` from reviews up to ${through}`}.
        Open a rule to read its evidence.${nearMisses.length > 0 && html` Below them: <a href="#near-misses">what was left out</a>.`}</p>
      ${renderFunnel(report)}
    </header>
    <main>
      ${renderToolbar(report)}
      ${renderList('rules', 'Rules', rules, report, axis)}
      ${renderList('near-misses', 'Near misses', nearMisses, report, axis)}
    </main>
    <aside class="tray" aria-label="Your decisions" hidden>
      <p>Add to <code>${overridesPath}</code>, then run <code>braindump run</code>. This page saves nothing.</p>
      <code tabindex="0"></code><button type="button" class="copy">Copy all</button>
    </aside>
    <p class="unseen" id="announcement" role="status"></p>
    <script type="module">${script.content}</script></body></html>
  `.markup;
}
