import { type Html, html } from './html.js';
import type { QuotedEvidence } from './report.js';

const MOST_YEAR_LABELS = 4;

/** Whole years, shared by every timeline on the page so that they can be compared down the column. */
export interface Axis {
  firstYear: number;
  years: number;
}

/** Oldest first. */
export function datesOf(evidence: readonly QuotedEvidence[]): string[] {
  return evidence.flatMap(({ date }) => (date && /^\d{4}-/.test(date) && Date.parse(date) ? [date] : [])).sort();
}

export function makeAxis(evidence: readonly QuotedEvidence[]): Axis | undefined {
  const years = datesOf(evidence).map((date) => Number(date.slice(0, 4)));
  const [firstYear] = years;
  return firstYear ? { firstYear, years: (years.at(-1) ?? firstYear) - firstYear + 1 } : undefined;
}

function position(date: string, { firstYear, years }: Axis): string {
  const start = Date.UTC(firstYear, 0);
  return `${((100 * (Date.parse(date) - start)) / (Date.UTC(firstYear + years, 0) - start)).toFixed(1)}%`;
}

function ticksOf(axis: Axis): { x: string; label: string }[] {
  const { firstYear, years } = axis;
  if (years === 1) {
    const quarters = { '01': String(firstYear), '04': 'Apr', '07': 'Jul', '10': 'Oct' };
    return Object.entries(quarters).map(([month, label]) => ({ x: position(`${firstYear}-${month}-01`, axis), label }));
  }
  const step = Math.ceil(years / MOST_YEAR_LABELS);
  const labels = Array.from({ length: Math.ceil(years / step) }, (_, index) => String(firstYear + index * step));
  return labels.map((label) => ({ x: position(`${label}-01-01`, axis), label }));
}

export function renderAxis(axis: Axis): Html {
  const labels = ticksOf(axis).map(({ x, label }) => html`<text x="${x}" y="19">${label}</text>`);
  return html`<svg class="timeline" aria-hidden="true">${labels}</svg>`;
}

/** One dot a thread. Those from after the rule was written stand out. */
export function renderTimeline(evidence: readonly QuotedEvidence[], axis: Axis | undefined, writtenAt?: string): Html {
  const dates = datesOf(evidence);
  if (!axis || dates.length === 0) return html`<span class="timeline"></span>`;
  const period = dates[0] === dates.at(-1) ? `on ${dates[0]}` : `from ${dates[0]} to ${dates.at(-1)}`;
  return html`<svg class="timeline" role="img" aria-label="Asked for ${period}">
    <line x2="100%" y1="12" y2="12"/>${ticksOf(axis).map(({ x }) => html`<line x1="${x}" x2="${x}" y1="7" y2="17"/>`)}
    ${dates.map((date) => html`<circle class="${writtenAt !== undefined && date > writtenAt && 'repeat'}" cx="${position(date, axis)}" cy="12" r="4.5"><title>${date}</title></circle>`)}
  </svg>`;
}
