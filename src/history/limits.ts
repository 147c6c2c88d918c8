/** Each is well above real use, and together they keep a run within 1 GB. docs/github.md lists them. */
export const LIMITS = {
  /** GitHub itself allows 65,536 characters, which take up to twice as many UTF-16 units. */
  commentLength: 131_072,
  /** One comment or pull request as JSON, with its whole diff hunk. */
  recordBytes: 16 * 2 ** 20,
  nesting: 64,
  unpackedBytes: 2 * 2 ** 30,
  records: 300_000,
  /** Comment bodies, trimmed diffs and the like: what stays in memory. */
  keptCharacters: 100_000_000,
} as const;
