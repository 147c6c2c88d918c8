import { count } from '../text/plain-text.js';
import { findNearest } from '../text/suggest.js';
import type { Authors } from '../workspace/values.js';
import { isBotAccount, isByBot } from './people.js';
import { isSignedByAgent } from './signatures.js';
import type { History } from './types.js';

/** The settings that say whom to learn from. Logins are in lower case. */
export interface Speakers {
  authors: Authors;
  excludeAuthors?: string[];
}

/** The history with the comments of these accounts marked as a bot's. */
export function markAsBots(history: History, logins: readonly string[] = []): History {
  if (logins.length === 0) return history;
  const comments = history.comments.map((comment) =>
    logins.includes(comment.author.toLowerCase()) ? { ...comment, isBot: true } : comment,
  );
  return { ...history, comments };
}

/** How many comments an agent posted under a person's login. */
export function countSignedByAgents({ comments }: History): number {
  return comments.filter((comment) => !isBotAccount(comment) && isSignedByAgent(comment.body)).length;
}

/** A warning for each login in the settings that has no effect, as happens when it is misspelt. */
export function checkLogins({ comments }: History, { authors, excludeAuthors = [] }: Speakers): string[] {
  const logins = [...new Set(comments.map(({ author }) => author.toLowerCase()))];
  const unknown = (key: string, login: string): string => {
    const nearest = findNearest(login, logins);
    const remedy = nearest ? `Did you mean "${nearest}"?` : 'Check the spelling.';
    return `${key} names "${login}", who wrote none of the ${count(comments.length, 'stored review comment')}. ${remedy}`;
  };
  const warnings: string[] = [];
  for (const login of authors === 'all' ? [] : authors) {
    const own = comments.filter(({ author }) => author.toLowerCase() === login);
    if (own.length === 0) warnings.push(unknown('authors', login));
    else if (own.every(isByBot))
      warnings.push(`authors names "${login}", whose comments are all left out, as a bot's or by exclude_authors.`);
  }
  // Excluding an account that has not commented yet is no mistake, unless a similar one has.
  const present = logins.filter((login) => !excludeAuthors.includes(login));
  for (const login of excludeAuthors) {
    if (!logins.includes(login) && findNearest(login, present)) warnings.push(unknown('exclude_authors', login));
  }
  return warnings;
}
