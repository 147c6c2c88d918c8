import { digest } from '../text/digest.js';
import { stripInvisible } from '../text/plain-text.js';
import { type Conversation, findPullAuthors, groupConversations } from './conversations.js';
import { isByBot, isByOutsider, namedLogins } from './people.js';
import { latest } from './time.js';
import { withoutFoldedTranslation } from './translations.js';
import type { Comment, History, Thread, ThreadComment } from './types.js';
import { visibleText } from './visible-text.js';

function findCommentedLines(diff: string, lineCount: number): string[] {
  if (diff === '' || lineCount === 0) return [];
  const lines = diff.split('\n');
  const otherSide = lines.at(-1)?.startsWith('-') ? '+' : '-';
  return lines
    .filter((line) => !line.startsWith(otherSide))
    .slice(-lineCount)
    .map((line) => line.slice(1));
}

/** The threads that a rule could come from, oldest first. One that a bot opened goes with all its replies. */
export function buildThreads(history: History, authors: 'all' | string[]): Thread[] {
  const named = namedLogins(authors);
  const conversations = groupConversations(history.comments);
  const pullAuthors = findPullAuthors(history, conversations);

  function toThreadComment(comment: Comment): ThreadComment {
    const login = comment.author.toLowerCase();
    const isNamed = named.has(login);
    // Without the pull request its author is only a guess, which must not rule out someone listed in `authors`.
    const isAuthor = pullAuthors.get(comment.pr) === login && (history.pulls.has(comment.pr) || !isNamed);
    return {
      id: comment.id,
      author: comment.author,
      role: isAuthor ? 'author' : isByOutsider(comment) && !isNamed ? 'outsider' : 'reviewer',
      citable: !isAuthor && (authors === 'all' || isNamed),
      body: withoutFoldedTranslation(visibleText(comment.body)),
      createdAt: comment.createdAt,
      url: comment.url,
    };
  }

  function toThread(conversation: Conversation): Thread | undefined {
    const [opener] = conversation;
    const byPeople = conversation.filter((comment) => !isByBot(comment));
    const comments = byPeople.map(toThreadComment).filter((comment) => comment.body !== '');
    if (comments[0]?.id !== opener.id || !comments.some((comment) => comment.citable)) return undefined;
    const pull = history.pulls.get(opener.pr);
    const diff = stripInvisible(opener.diff);
    return {
      id: opener.id,
      pr: opener.pr,
      prTitle: pull && stripInvisible(pull.title),
      prState: pull?.state,
      path: stripInvisible(opener.path),
      diff,
      commentedLines: findCommentedLines(diff, opener.lineCount),
      comments,
      createdAt: opener.createdAt,
      activeAt: latest(byPeople.map((comment) => comment.updatedAt)) ?? opener.createdAt,
      digest: digest(comments.map(({ id, body }) => `${id}\0${body}`).join('\0')),
    };
  }

  return conversations.flatMap((conversation) => toThread(conversation) ?? []);
}
