/** What the repository holds now. Paths are relative to its top, with forward slashes. */
export interface Tree {
  files: ReadonlySet<string>;
  folders: ReadonlySet<string>;
  /** How often each of these identifiers occurs as a whole word, outside agent files and changelogs. */
  countWords(words: readonly string[]): Promise<Map<string, number>>;
}
