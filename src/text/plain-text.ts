// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
const ESCAPE_SEQUENCE = /\u001b(?:\[[0-?]{0,40}[ -/]{0,4}[@-~]|\][^\u0007\u001b]{0,2000}(?:\u0007|\u001b\\))/g;
// One joiner after an emoji, or after a letter of a script that needs joiners, is part of what the reader sees.
const INVISIBLE =
  /(?![\n\t])(?!(?<=[\p{Extended_Pictographic}\u0620-\u06ff\u0900-\u0dff])[\u200c\u200d])[\p{Cc}\p{Cf}\p{Cs}\p{Default_Ignorable_Code_Point}\u2028\u2029]/gu;
const BEYOND_PLAIN_ASCII = /[^\n\t -~]/;

/** Removes what a reader cannot see: terminal escapes, control and zero-width characters. Keeps newlines and tabs. */
export function stripInvisible(text: string): string {
  const unixText = text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  return BEYOND_PLAIN_ASCII.test(unixText) ? unixText.replace(ESCAPE_SEQUENCE, '').replace(INVISIBLE, '') : unixText;
}

/** Removes HTML comments. An unclosed one hides the rest of the text, as it does on GitHub. */
export function stripHtmlComments(text: string): string {
  let visible = '';
  let position = 0;
  for (let open = text.indexOf('<!--'); open >= 0; open = text.indexOf('<!--', position)) {
    visible += text.slice(position, open);
    const close = text.indexOf('-->', open + 2);
    position = close < 0 ? text.length : close + 3;
  }
  // Cutting one comment out can join the two halves of another.
  return position === 0 ? text : (visible + text.slice(position)).replaceAll('<!--', '<! --');
}

export function count(amount: number, noun: string, plural: string = `${noun}s`): string {
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ',')} ${amount === 1 ? noun : plural}`;
}

export function clip(text: string, limit: number): string {
  return text.length <= limit ? text : `${text.slice(0, limit).replace(/[\ud800-\udbff]$/, '')} [...]`;
}

/** Untrusted text as one line of a request. */
export function clipLine(text: string, limit: number): string {
  return clip(stripInvisible(text).replace(/\s+/g, ' ').trim(), limit);
}
