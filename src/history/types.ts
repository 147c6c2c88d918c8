/** A review comment as stored. Times are `YYYY-MM-DDTHH:MM:SSZ`, so they compare as strings. */
export interface Comment {
  id: number;
  pr: number;
  replyTo?: number;
  /** `ghost` for a deleted account. */
  author: string;
  isBot: boolean;
  /** GitHub's `author_association`; some exports lack it. */
  association?: string;
  body: string;
  path: string;
  /** The end of the diff hunk: the commented lines and a few before them, each with its `+`, `-` or space. */
  diff: string;
  /** How many lines of the new file the comment covers; a suggestion block replaces them. */
  lineCount: number;
  /** Only on comments from before GitHub had threads: equal for those on one line of one diff, which answer each other. */
  anchor?: string;
  createdAt: string;
  updatedAt: string;
  url: string;
}

export interface Pull {
  number: number;
  author: string;
  title: string;
  state: 'open' | 'merged' | 'closed';
  createdAt: string;
  updatedAt: string;
}

export interface History {
  comments: Comment[];
  /** Empty for an export without a pull request list. */
  pulls: Map<number, Pull>;
}

export interface ThreadComment {
  id: number;
  author: string;
  /** `author` wrote the pull request. An `outsider` has no standing in the project and is not in `authors`. */
  role: 'reviewer' | 'author' | 'outsider';
  /** Whether a rule may cite it: not the pull request's author's, and by someone in `authors` where that is set. */
  citable: boolean;
  /** Without hidden HTML comments, invisible characters and folded translations, but not yet redacted. */
  body: string;
  createdAt: string;
  url: string;
}

/** A review comment with its replies. Bots are left out, and at least one comment is citable. */
export interface Thread {
  /** The id of the opening comment. */
  id: number;
  pr: number;
  prTitle?: string;
  prState?: Pull['state'];
  path: string;
  diff: string;
  /** The lines a suggestion block would replace, without diff signs. */
  commentedLines: string[];
  comments: ThreadComment[];
  createdAt: string;
  /** The newest creation or edit among its comments. */
  activeAt: string;
  /** Changes when, and only when, the thread's words do. */
  digest: string;
}
