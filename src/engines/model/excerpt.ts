import type { Thread, ThreadComment } from '../../history/types.js';
import { sizeOf } from '../../llm/prompts.js';
import { clip, clipLine, stripInvisible } from '../../text/plain-text.js';

const LARGEST_THREAD = 4500;
const LONGEST_LINE = 500;
const LEADING_DIFF_LINES = 3;
/** From generous to tight; the first that fits is used. Replies are kept from both ends, as the last ones decide. */
const CUTS = [
  { opening: 1500, reply: 700, replies: 12, diffLines: 12 },
  { opening: 1000, reply: 350, replies: 8, diffLines: 6 },
  { opening: 500, reply: 160, replies: 4, diffLines: 3 },
  { opening: 200, reply: 60, replies: 2, diffLines: 1 },
];

/** A thread as a model sees it: redacted, shortened, and with every untrusted line behind a prefix. */
export interface Excerpt {
  thread: Thread;
  /** The line that introduces its pull request. */
  heading: string;
  path: string;
  diff: string[];
  comments: Shown[];
}

export interface Shown extends Pick<ThreadComment, 'id' | 'role' | 'citable' | 'body'> {
  speaker: string;
}

/** A quotation repeats what is shown already, so its start is enough. */
function shorten(body: string, limit: number): string {
  const lines = stripInvisible(body)
    .split('\n')
    .filter((line) => line.trim())
    .filter((line, index, all) => !(line.startsWith('>') && all[index - 1]?.startsWith('>')))
    .map((line) => (line.startsWith('>') ? clip(line, 80) : line.trimEnd()));
  return clip(lines.join('\n'), limit);
}

function quote(body: string): string[] {
  const pieces = new RegExp(`.{1,${LONGEST_LINE}}(?: |$)|.{1,${LONGEST_LINE}}`, 'gu');
  return body.split('\n').flatMap((line) => (line.match(pieces) ?? []).map((piece) => `> ${piece}`));
}

/** The id by which an answer cites a comment: the thread's number in the request, and a letter. */
export function labelOf(threadNumber: number, position: number): string {
  return threadNumber + String.fromCharCode(97 + position);
}

export function renderThread({ path, diff, comments }: Excerpt, threadNumber: number): string {
  return [
    `### ${path}`,
    ...diff.map((line) => `|${line}`),
    ...comments.flatMap(({ citable, speaker, body }, position) => [
      `${citable ? `[${labelOf(threadNumber, position)}] ` : ''}${speaker}:`,
      ...quote(body),
    ]),
  ].join('\n');
}

export function excerptSize(excerpt: Excerpt): number {
  return sizeOf(excerpt.heading) + sizeOf(renderThread(excerpt, 100)) + 2;
}

/** Once a reviewer has spoken, what an outsider adds is not shown at all, so it cannot shape the reviewer's rule. */
function chooseComments({ comments }: Thread): ThreadComment[] {
  const firstReview = comments.findIndex(({ role, citable }) => role === 'reviewer' && citable);
  return comments.filter(({ role }, index) => role !== 'outsider' || firstReview < 0 || index < firstReview);
}

export async function excerptThread(
  thread: Thread,
  room: number,
  redact: (text: string) => Promise<string>,
): Promise<Excerpt> {
  const chosen = chooseComments(thread);
  const reviewers = [...new Set(chosen.filter(({ role }) => role === 'reviewer').map(({ author }) => author))];
  // Redaction comes before cutting, which could leave half a secret that no pattern knows.
  const comments: Shown[] = [];
  for (const { id, role, citable, author, body } of chosen) {
    const speaker = role === 'reviewer' && reviewers.length > 1 ? `reviewer ${reviewers.indexOf(author) + 1}` : role;
    comments.push({ id, role, citable, speaker, body: await redact(stripInvisible(body)) });
  }
  const diff = (await redact(stripInvisible(thread.diff))).split('\n').filter((line) => line && !line.startsWith('@@'));
  const title = thread.prTitle ? `: ${clipLine(await redact(stripInvisible(thread.prTitle)), 80)}` : '';
  const heading = `## Pull request ${thread.pr}${title}`;
  const path = clipLine(await redact(thread.path), 160);
  const diffLines = Math.max(1, thread.commentedLines.length) + LEADING_DIFF_LINES;
  const request = comments.find(({ citable }) => citable);

  const excerpts = CUTS.map((cut) => ({
    thread,
    heading,
    path,
    diff: diff.slice(-Math.min(diffLines, cut.diffLines)).map((line) => clip(line.trimEnd(), 160)),
    comments: comments
      .filter((comment, at) => comment === request || at <= cut.replies / 2 || at >= comments.length - cut.replies / 2)
      .map((comment) => ({ ...comment, body: shorten(comment.body, comment === request ? cut.opening : cut.reply) })),
  }));
  const limit = Math.min(room, LARGEST_THREAD);
  return excerpts.find((excerpt) => excerptSize(excerpt) <= limit) ?? (excerpts.at(-1) as Excerpt);
}
