import type { DownloadOptions, DownloadResult, HistorySource } from './source.js';
import type { DownloadState } from './store.js';

const SOURCES = {
  github: async () => (await import('./github/source.js')).githubSource,
  export: async () => (await import('./export/source.js')).exportSource,
} satisfies Record<string, () => Promise<HistorySource>>;

export type SourceName = keyof typeof SOURCES;

export async function downloadHistory(options: DownloadOptions): Promise<DownloadResult> {
  return (await SOURCES[options.input === undefined ? 'github' : 'export']()).download(options);
}

/** The source that the stored history last came from. */
export function sourceOf({ via, coverage }: DownloadState): Promise<HistorySource> {
  return SOURCES[via ?? (coverage ? 'github' : 'export')]();
}
