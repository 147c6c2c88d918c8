import type { Environment } from '../environment.js';

const MASK = '[redacted]';
const SECRET_VARIABLE = /TOKEN|KEY|SECRET|PASSW(?:OR)?D|CREDENTIAL|_HEADERS$|(?:^|_)PAT(?:_|$)/i;
const SHORTEST_SECRET = 8;

/** One sign for each kind of secret that secretlint's preset knows. Text with none is not worth loading it for. */
const SIGNS = new RegExp(
  [
    '(?:A3T[A-Z0-9]|AKIA|AGPA|AIDA|AROA|AIPA|ANPA|ANVA|ASIA)[A-Z0-9]{16}',
    '(?:SECRET|[Ss]ecret)_?(?:ACCESS|[Aa]ccess)',
    String.raw`(?:npm|gsk|hf|lin_api|ntn|shp[a-z]{2}|gh[pousr]|github_pat|glc|glsa|ops|vc[piark]|dckr_pat|figd)_[\w+/-]{20}`,
    String.raw`(?:xox[a-z]|xapp|sk|glpat)-[\w-]{8}|(?:SG|hv[sbr])\.[\w-]{8}|dapi[A-Fa-f0-9]{32}`,
    String.raw`_authToken=|hooks\.slack\.com|x-oauth-basic`,
  ].join('|'),
);

/** What secretlint misses, or finds only when whole; a diff hunk often holds half a key. Group 1 is kept. */
const PATTERNS = [
  /()-----BEGIN [A-Z ]{0,20}PRIVATE KEY[A-Z ]{0,10}-----(?:[\s\\n+"'-]{0,12}[A-Za-z0-9+/=]{16,})*/g,
  /()AIza[\w-]{35}/g,
  /()(?<![\w-])eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]*/g,
  /()\b(?:gh[pousr]_|github_pat_|sk-|[sr]k_live_|AIza|pylf_|eyJ)[\w.*-]{12,}/g,
  /(:\/\/)[^\s/]{1,400}(?=@)/g,
  // "Basic authentication" is prose.
  /(\b(?:Bearer|Basic) )(?![a-z]{12,15}\b)[\w.~+/=-]{12,}/g,
  /([?&][\w-]{0,20}(?:key|token|secret|password|sig|signature)=)[^\s&]+/gi,
  /((?:password|passwd|secret|api[_-]?key|(?:access|auth)[_-]?token)["']?[ \t]{0,3}(?::=|=>|[:=])[ \t]{0,3}["'])(?![$<{])[^\s"']{6,200}(?=["'])/gi,
  /(\b[A-Z_]{0,40}(?:PASSWORD|SECRET|API_KEY|TOKEN)=)(?=[\w+/=.-]{0,200}\d)[\w+/=.-]{8,}/g,
];

async function findWithSecretlint(content: string): Promise<(readonly [number, number])[]> {
  const [{ lintSource }, preset] = await Promise.all([
    import('@secretlint/core'),
    import('@secretlint/secretlint-rule-preset-recommend'),
  ]);
  // With `filter-comments`, any commenter could switch the scan off.
  const rules = preset.rules
    .filter(({ meta }) => !meta.id.endsWith('filter-comments'))
    .map((rule) => ({ id: rule.meta.id, rule, options: { enableIDScanRule: true } }));
  const { messages } = await lintSource({
    source: { content, filePath: 'review.txt', ext: '.txt', contentType: 'text' },
    options: { config: { rules }, maskSecrets: true, noPhysicFilePath: true },
  });
  return messages.map(({ range }) => range);
}

function maskRanges(text: string, ranges: (readonly [number, number])[]): string {
  // The range of an AWS key starts at the variable's name and ends inside the key.
  const restOfToken = /(?:\w{0,40}["']?\s{0,9}(?:=>|[:=])\s{0,9}["']?)?[\w+/=-]*/y;
  let masked = '';
  let position = 0;
  for (const [start, end] of ranges.toSorted((a, b) => a[0] - b[0])) {
    if (start >= position) masked += text.slice(position, start) + MASK;
    restOfToken.lastIndex = end;
    position = Math.max(position, end + (restOfToken.exec(text)?.[0].length ?? 0));
  }
  return masked + text.slice(position);
}

/** The values of the key and token variables in `env`, longest first. */
export function secretsIn(env: Environment): string[] {
  return Object.entries(env)
    .filter(([name]) => SECRET_VARIABLE.test(name))
    .flatMap(([name, value = '']) => (name.endsWith('_HEADERS') ? value.split(/[,= ]|%20/) : [value.trim()]))
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .sort((a, b) => b.length - a.length);
}

/** Masks these secrets and all that the patterns find. For callers that cannot wait for secretlint. */
export function maskSecrets(text: string, secrets: readonly string[]): string {
  const withoutOwn = secrets.reduce((rest, secret) => rest.replaceAll(secret, MASK), text);
  return PATTERNS.reduce((rest, pattern) => rest.replace(pattern, `$1${MASK}`), withoutOwn);
}

export type Redact = (text: string) => Promise<string>;

/** Masks credentials in text that people wrote. */
export function createRedactor(env: Environment = {}): Redact {
  // A plain word or a path, as in `GIT_CONFIG_KEY_0=core.editor`, is a setting, and masking it would spoil rules.
  const secrets = secretsIn(env).filter((value) => !/^(?:[a-z.]{1,16}|\/[a-z]+\/.*)$/.test(value));
  return async (text) =>
    maskSecrets(SIGNS.test(text) ? maskRanges(text, await findWithSecretlint(text)) : text, secrets);
}
