import { type Html, html, link, withCodeSpans } from './html.js';
import type { QuotedEvidence, Remark } from './report.js';

const THREADS_SHOWN = 3;
const DIFF_LINES = 5;
const LINE_CLASSES: Record<string, string> = { '+': 'added', '-': 'removed' };

function renderDiff(diff: string): Html {
  const lines = diff.split('\n').filter((line) => line && !line.startsWith('@@'));
  const shown = lines
    .slice(-DIFF_LINES)
    .map((line) => html`<span class="${LINE_CLASSES[line.charAt(0)]}">${line}</span>`);
  return html`${shown.length > 0 && html`<pre class="diff">${shown}</pre>`}`;
}

/** Fenced blocks and code spans are set as code. Nothing else in a comment is interpreted. */
function renderBody(body: string): Html {
  const blocks: { language?: string; lines: string[] }[] = [{ lines: [] }];
  for (const line of body.split('\n')) {
    const current = blocks.at(-1);
    const fence = /^ {0,3}`{3,}([^`]*)$/.exec(line);
    if (!fence) current?.lines.push(line);
    else blocks.push({ language: current?.language === undefined ? fence[1]?.trim() : undefined, lines: [] });
  }
  return html`${blocks.map(({ language, lines }) => {
    const text = lines.join('\n');
    if (language === undefined) return text.trim() && html`<p>${withCodeSpans(text.trim())}</p>`;
    return html`<pre class="${language === 'suggestion' && 'suggestion'}">${text}</pre>`;
  })}`;
}

function renderRemark({ author, body, isCited, isByPrAuthor }: Remark): Html {
  return html`<div class="remark ${isCited && 'cited'}">
    <span class="who">${author}${isByPrAuthor && html` <span class="tag">author</span>`}</span>
    <div>${renderBody(body)}</div>
  </div>`;
}

function renderThread({ pr, author, url, path, date, thread }: QuotedEvidence): Html {
  const facts = [!thread && author, path, date].map((fact) => fact && html`<span>${fact}</span> `);
  return html`<li class="thread">
    <div class="where">${link(url, `#${pr} ${thread?.prTitle ?? ''}`.trim())} ${facts}</div>
    ${thread && [renderDiff(thread.diff), thread.comments.map(renderRemark)]}
    ${thread && thread.omitted > 0 && html`<div class="where">${link(url, `${thread.omitted} more on GitHub`)}</div>`}
  </li>`;
}

export function renderEvidence(evidence: readonly QuotedEvidence[]): Html {
  if (evidence.length === 0) return html`<p class="quiet">No review comment is recorded for this rule.</p>`;
  // Folding away a single thread, or bare links, would cost a click and save no room.
  const folds = evidence.length > THREADS_SHOWN + 1 && evidence.some(({ thread }) => thread);
  const shown = folds ? evidence.slice(0, THREADS_SHOWN) : evidence;
  const older = evidence.slice(shown.length);
  return html`<ol class="threads">${shown.map(renderThread)}</ol>
    ${
      folds &&
      html`<details class="older"><summary>${older.length} older threads</summary>
        <ol class="threads">${older.map(renderThread)}</ol></details>`
    }`;
}
