import type { Environment } from '../observers.js';
import { stripInvisible } from '../plain-text.js';

const LONGEST_TEXT = 400;
const SHORTEST_SECRET = 8;
const SECRET_VARIABLE = /TOKEN|KEY|SECRET|PASSWORD|CREDENTIAL|_HEADERS$/i;
const SECRET_SHAPES = [
  /(?<=:\/\/)[^\s/]+(?=@)/g,
  /(?<=\b(?:Bearer|Basic) )[\w.~+/=-]{12,}/g,
  /(?<=[?&][\w-]{0,20}(?:key|token|secret|password|sig|signature)=)[^\s&]+/gi,
  /\b(?:gh[pousr]_|github_pat_|sk-|AIza|pylf_|eyJ)[\w.*-]{12,}/g,
];

/**
 * Makes text fit for a trace: without secrets, and only its first line, since what follows an error's first line is
 * often a quoted request or reply. It has to be synchronous, which the scanner for review text is not.
 */
export function makeScrubber(env: Environment): (text: string) => string {
  const secrets = Object.entries(env)
    .filter(([name]) => SECRET_VARIABLE.test(name))
    .flatMap(([name, value = '']) => (name.endsWith('_HEADERS') ? value.split(/[,= ]|%20/) : [value.trim()]))
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .sort((a, b) => b.length - a.length);

  return (text) => {
    let clean = secrets.reduce((rest, secret) => rest.replaceAll(secret, '[redacted]'), text);
    clean = stripInvisible(clean.trimStart().split('\n', 1)[0] ?? '').slice(0, 10 * LONGEST_TEXT);
    for (const shape of SECRET_SHAPES) clean = clean.replace(shape, '[redacted]');
    return clean.length > LONGEST_TEXT ? `${clean.slice(0, LONGEST_TEXT)}…` : clean;
  };
}
