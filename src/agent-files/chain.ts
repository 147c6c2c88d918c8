import { posix } from 'node:path';
import { isTopicFile, upwardsFrom } from '../workspace/paths.js';
import type { AgentFile } from './agent-file.js';
import type { AgentFiles } from './agent-files.js';
import { statOf } from './resolve-path.js';

/** Codex reads AGENTS.md from the top down to its working folder, and silently cuts what exceeds this. */
export const CHAIN_BUDGET_BYTES = 32_768;
const CHAIN_FILENAME = 'AGENTS.md';

export interface Chain {
  /** From the top down. */
  files: AgentFile[];
  bytes: number;
}

/** One chain for each folder with an AGENTS.md, shortest first. `textOf` gives a file's present or planned text. */
export function measureChains(files: AgentFiles, textOf: (file: AgentFile) => string | undefined): Chain[] {
  if (files.output.filename !== CHAIN_FILENAME) return [];
  const members = new Map(
    files
      .all()
      .flatMap((file) =>
        isTopicFile(file.path) || textOf(file) === undefined ? [] : [[file.location, file] as const],
      ),
  );
  return [...members.keys()]
    .map((location) => {
      const chain: Chain = { files: [], bytes: 0 };
      for (const folder of upwardsFrom(location).reverse()) {
        const file = members.get(folder);
        const override = statOf(files.root, posix.join(folder, 'AGENTS.override.md'));
        if (override) chain.bytes += override.size;
        else if (!file) chain.bytes += statOf(files.root, posix.join(folder, CHAIN_FILENAME))?.size ?? 0;
        else {
          chain.files.push(file);
          chain.bytes += Buffer.byteLength(textOf(file) ?? '');
        }
      }
      return chain;
    })
    .sort((a, b) => a.files.length - b.files.length);
}
