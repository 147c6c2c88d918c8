import { UserError } from '../../errors.js';
import { isObject } from '../../text/json-shape.js';
import { InvalidRecord, isOversized, type RawRecord, toComment, toPull } from '../records.js';
import { BEGINNING, secondsBefore } from '../time.js';
import type { Comment, Pull } from '../types.js';
import type { GitHubClient } from './client.js';
import { Overloaded } from './failures.js';
import { PageSize } from './page-size.js';

const ATTEMPTS_PER_SIZE = 3;

interface Page {
  rows: unknown[];
  /** The position of the first row in the whole list; before the one asked for when the page size has changed. */
  offset: number;
  /** Where the next page starts, even if this one came short. */
  end: number;
  hasMore: boolean;
}

/** Walks GitHub's lists, with smaller pages while it fails on large ones. */
export class ListReader {
  /** Why each unusable record was left out, by its id. */
  readonly skipped = new Map<unknown, string>();
  private readonly size = new PageSize();

  constructor(private readonly client: GitHubClient) {}

  /**
   * Comments updated since `from`, oldest first; `from` in each result is where to go on. Each request starts at the
   * time where the last ended: with page numbers, an edit or deletion would shift an unread comment onto a read page.
   */
  async *readComments(path: string, from: string): AsyncGenerator<{ comments: Comment[]; from: string }> {
    for (let offset = 0, hasMore = true; hasMore; ) {
      // A second early, because GitHub does not say whether `since` is inclusive.
      const since: Record<string, string> = from > BEGINNING ? { since: secondsBefore(from, 1) } : {};
      const page = await this.readPage(path, { sort: 'updated', direction: 'asc', ...since }, offset);
      const comments = page.rows.flatMap((row) => this.convert(row, toComment) ?? []);
      const reached = comments.at(-1)?.updatedAt ?? from;
      // Page numbers remain the only way through more than a page of comments with one time.
      offset = reached > from ? 0 : page.end;
      if (reached > from) from = reached;
      hasMore = page.hasMore;
      for (const { id } of comments.filter(isOversized)) this.skipped.set(id, 'it is too long');
      yield { comments: comments.filter((comment) => !isOversized(comment)), from };
    }
  }

  /**
   * Pull requests updated since `from`, newest first, each with the offset at which to go on after it. An update moves
   * a pull request to the front and pushes the others back. So resuming at an offset may read some twice, and misses
   * only those that were updated after the walk began.
   */
  async *readPulls(from: string, offset: number): AsyncGenerator<{ pull: Pull; offset: number }> {
    for (let hasMore = true; hasMore; ) {
      const page = await this.readPage('/pulls', { state: 'all', sort: 'updated', direction: 'desc' }, offset);
      for (const row of page.rows.slice(offset - page.offset)) {
        const pull = this.convert(row, toPull);
        offset++;
        if (pull && pull.updatedAt < from) return;
        if (pull) yield { pull, offset };
      }
      hasMore = page.hasMore;
      offset = page.end;
    }
  }

  convert<T>(row: unknown, toRecord: (raw: RawRecord) => T): T | undefined {
    const raw = isObject(row) ? row : {};
    try {
      return toRecord(raw);
    } catch (error) {
      if (!(error instanceof InvalidRecord)) throw error;
      this.skipped.set(raw.id, error.message);
      return undefined;
    }
  }

  private async readPage(path: string, query: Record<string, string>, offset: number): Promise<Page> {
    for (;;) {
      const { current: size, isSmallest } = this.size;
      const before = Math.floor(offset / size);
      const paging = { per_page: String(size), ...(before > 0 && { page: String(before + 1) }) };
      try {
        const { body, headers } = await this.client.get(
          path,
          { ...query, ...paging },
          isSmallest ? undefined : ATTEMPTS_PER_SIZE,
        );
        if (!Array.isArray(body))
          throw new UserError(`GitHub's answer for ${path} is not a list. Check GITHUB_API_URL.`);
        this.size.noteSuccess();
        // The link only tells that there is more. Its address, which could name any host, is never requested.
        const hasMore = body.length > 0 && /rel="next"/.test(headers.link ?? '');
        return { rows: body, offset: before * size, end: (before + 1) * size, hasMore };
      } catch (error) {
        if (!(error instanceof Overloaded) || isSmallest) throw error;
        this.size.shrink();
      }
    }
  }
}
