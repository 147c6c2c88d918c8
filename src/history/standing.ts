import { addTo, findPullAuthors, groupConversations } from './conversations.js';
import { isByBot, isByOutsider, namedLogins } from './people.js';
import type { History } from './types.js';

interface Evidence {
  author: string;
  pr: number;
  id: number;
}

/** Whose word a rule may rest on. Anyone can comment on a public pull request, and agents obey what we write. */
export interface Standing {
  /** 1 when the evidence has an established reviewer, down to 0.9 for outsiders alone. */
  weight(evidence: readonly Evidence[]): number;
  /** Why this evidence is not enough for a rule; undefined when it is. */
  objection(evidence: readonly Evidence[], mayAsk: boolean): Promise<string | undefined>;
}

interface StandingOptions {
  history: History;
  authors: 'all' | string[];
  askAccess: (login: string) => Promise<boolean | undefined>;
}

const WRITE_ACCESS = new Set(['OWNER', 'MEMBER', 'COLLABORATOR']);
const SEVERAL_PULLS = 3;
const SEVERAL_PEOPLE = 2;
/** Every deleted account has this login, so it earns no standing. */
const GHOST = 'ghost';

/** Those who reviewed several merged pull requests of other people. Without a pull request list, any several count. */
function findSeasonedReviewers(history: History): Set<string> {
  const { comments, pulls } = history;
  const guessedAuthors = pulls.size === 0 ? findPullAuthors(history, groupConversations(comments)) : undefined;
  const reviewed = new Map<string, Set<number>>();
  for (const comment of comments) {
    const login = comment.author.toLowerCase();
    const pull = pulls.get(comment.pr);
    const counts = guessedAuthors
      ? guessedAuthors.get(comment.pr) !== login
      : pull?.state === 'merged' && pull.author.toLowerCase() !== login;
    if (counts && login !== GHOST && !isByBot(comment)) addTo(reviewed, login, comment.pr);
  }
  const isSeasoned = (numbers: Set<number>): boolean =>
    numbers.size >= SEVERAL_PULLS &&
    new Set([...numbers].map((number) => pulls.get(number)?.author ?? number)).size >= SEVERAL_PEOPLE;
  return new Set([...reviewed].filter(([, numbers]) => isSeasoned(numbers)).map(([login]) => login));
}

export function createStanding({ history, authors, askAccess }: StandingOptions): Standing {
  const trusted = namedLogins(authors);
  const outsiderComments = new Set<number>();
  for (const comment of history.comments) {
    if (WRITE_ACCESS.has(comment.association ?? '') && comment.author !== GHOST)
      trusted.add(comment.author.toLowerCase());
    if (isByOutsider(comment)) outsiderComments.add(comment.id);
  }
  const seasoned = findSeasonedReviewers(history);

  const isInsider = ({ id }: Evidence): boolean => !outsiderComments.has(id);
  const isEstablished = (source: Evidence): boolean =>
    trusted.has(source.author.toLowerCase()) || (isInsider(source) && seasoned.has(source.author.toLowerCase()));

  return {
    weight: (evidence) => (evidence.some(isEstablished) ? 1 : evidence.some(isInsider) ? 0.95 : 0.9),

    async objection(evidence, mayAsk) {
      const hasInsider = evidence.some(isInsider);
      const recurs = new Set(evidence.map(({ pr }) => pr)).size > 1;
      if (evidence.some(isEstablished) || (hasInsider && recurs)) return undefined;
      // Some tokens see a private member as an outsider, so the source is asked who may push.
      for (const login of mayAsk ? new Set(evidence.map(({ author }) => author)) : []) {
        if (login !== GHOST && (await askAccess(login))) return undefined;
      }
      return hasInsider
        ? 'it comes from one pull request, and from no established reviewer'
        : 'only people from outside the project asked for it';
    },
  };
}
