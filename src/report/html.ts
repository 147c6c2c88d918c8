import { stripInvisible } from '../text/plain-text.js';

/** Markup that is safe to insert. Everything else that goes through `html` is text. */
export class Html {
  constructor(readonly markup: string) {}
}

type Content = Html | string | number | false | undefined | Content[];

function toMarkup(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(toMarkup).join('');
  if (content === false || content === undefined) return '';
  return stripInvisible(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, index) => part.replace(/\n +/g, '\n') + toMarkup(values[index])).join(''));
}

/** An export or an edited provenance file can hold any URL, `javascript:` included. */
export function link(url: string, label: Content): Html {
  return /^https?:\/\//i.test(url)
    ? html`<a href="${url}" target="_blank" rel="noreferrer">${label}</a>`
    : html`${label}`;
}

/** Sets Markdown's code spans as code; all other Markdown stays as typed. */
export function withCodeSpans(text: string, prose: (words: string) => string = (words) => words): Html {
  const parts = text.split(/((?<!\\)(?:``(?:[^`\n]|`(?!`)){1,400}``|`[^`\n]{1,400}`))/);
  return html`${parts.map((part, index) =>
    index % 2 === 0 ? prose(part) : html`<code>${part.replace(/^``? ?| ?``?$/g, '')}</code>`,
  )}`;
}
