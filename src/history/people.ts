import { isSignedByAgent } from './signatures.js';
import type { Comment } from './types.js';

/** Bots that some exports show with neither the type nor the suffix. Names that a person could have are left out. */
const BOT_LOGINS = new Set([
  'chatgpt-codex-connector',
  'codacy-production',
  'codecov-commenter',
  'coderabbitai',
  'copilot',
  'copilot-pull-request-reviewer',
  'cubic-dev-ai',
  'deepsource-autofix',
  'dependabot',
  'ellipsis-dev',
  'gemini-code-assist',
  'github-actions',
  'github-advanced-security',
  'graphite-app',
  'greptile-apps',
  'houndci',
  'qodo-merge-pro',
  'reviewdog',
  'sonarcloud',
  'sourcery-ai',
  'stickler-ci',
]);
const BOT_SUFFIX = /(?:\[bot\]|[-_](?:ro)?bot)$/;
const OUTSIDERS = new Set(['NONE', 'FIRST_TIMER', 'FIRST_TIME_CONTRIBUTOR']);

export function isBotAccount(comment: Comment): boolean {
  const login = comment.author.toLowerCase();
  return comment.isBot || BOT_SUFFIX.test(login) || BOT_LOGINS.has(login);
}

export function isByBot(comment: Comment): boolean {
  return isBotAccount(comment) || isSignedByAgent(comment.body);
}

export function isByOutsider(comment: Comment): boolean {
  return OUTSIDERS.has(comment.association ?? '');
}

/** The logins that `authors` names, in lower case. "all" names nobody. */
export function namedLogins(authors: 'all' | string[]): Set<string> {
  return new Set(authors === 'all' ? [] : authors.map((login) => login.trim().replace(/^@/, '').toLowerCase()));
}
