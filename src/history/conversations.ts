import type { Comment, History } from './types.js';

/** An opening comment and its replies, oldest first. */
export type Conversation = [Comment, ...Comment[]];

function byTime(a: Comment, b: Comment): number {
  return a.createdAt === b.createdAt ? a.id - b.id : a.createdAt < b.createdAt ? -1 : 1;
}

function placeOf({ anchor, pr, path, diff }: Comment): string | undefined {
  return anchor && `${pr}\0${path}\0${anchor}\0${diff}`;
}

/**
 * The comments updated from `since` on, and older ones on the same lines. Before 2017 a reply did not name its thread,
 * so without the older comment it would look like the start of one.
 */
export function withOldOpeners(comments: readonly Comment[], since: string): Comment[] {
  const places = new Set(comments.filter((comment) => comment.anchor && comment.updatedAt >= since).map(placeOf));
  return comments.filter((comment) => comment.updatedAt >= since || places.has(placeOf(comment)));
}

/** Oldest first. A reply whose opening comment is not among `comments` is left out. */
export function groupConversations(comments: readonly Comment[]): Conversation[] {
  const conversations: Conversation[] = [];
  const byComment = new Map<number, Conversation>();
  const byAnchor = new Map<string, Conversation>();
  const sorted = comments.toSorted(byTime);
  // Openers go first: a reply can carry an earlier time than an opener that waited in a pending review.
  for (const comment of sorted) {
    if (comment.replyTo) continue;
    const anchor = placeOf(comment);
    let conversation = anchor ? byAnchor.get(anchor) : undefined;
    if (conversation) conversation.push(comment);
    else {
      conversation = [comment];
      conversations.push(conversation);
      if (anchor) byAnchor.set(anchor, conversation);
    }
    byComment.set(comment.id, conversation);
  }
  for (const comment of sorted) {
    const conversation = comment.replyTo ? byComment.get(comment.replyTo) : undefined;
    if (!conversation) continue;
    conversation.push(comment);
    byComment.set(comment.id, conversation);
  }
  return conversations;
}

export function addTo<Key, Value>(sets: Map<Key, Set<Value>>, key: Key, value: Value): void {
  sets.set(key, (sets.get(key) ?? new Set<Value>()).add(value));
}

/**
 * Each pull request's author, in lower case. Where the history does not say, it is taken to be the first person to
 * answer a remark there who opens none, and who reviews no more widely than the person they answer.
 */
export function findPullAuthors(history: History, conversations: readonly Conversation[]): Map<number, string> {
  const authors = new Map([...history.pulls.values()].map((pull) => [pull.number, pull.author.toLowerCase()]));
  const reviewed = new Map<string, Set<number>>();
  for (const [opener] of conversations) addTo(reviewed, opener.author.toLowerCase(), opener.pr);
  for (const conversation of conversations) {
    const [opener] = conversation;
    if (authors.has(opener.pr)) continue;
    const answerer = conversation.find((reply) => reply.author !== opener.author)?.author.toLowerCase();
    if (!answerer || reviewed.get(answerer)?.has(opener.pr)) continue;
    const breadth = (login: string): number => reviewed.get(login)?.size ?? 0;
    if (breadth(answerer) <= breadth(opener.author.toLowerCase())) authors.set(opener.pr, answerer);
  }
  return authors;
}
