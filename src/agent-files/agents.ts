import type { AgentPaths } from '../checkout/file-kinds.js';
import { codeSpan, relativeLink } from '../rulebook/markdown.js';
import { TOPIC_FOLDER } from '../workspace/paths.js';
import { HOME_FOLDER } from '../workspace/workspace.js';

/** An agent file, and the rules' folder as a glob; no glob at the top of the repository. */
export interface Pointer {
  target: string;
  glob?: string;
}

/** A coding agent that does not read every AGENTS.md by itself, and how it is led to the rules. */
export type Agent = {
  /** Paths that show that a repository's people use it. */
  signs: string[];
} & (
  | { ownFile: string; importLine(filename: string): string }
  | {
      folder: string;
      extension: string;
      frontMatter(pointer: Pointer): string[];
      sentence(pointer: Pointer, from: string): string;
    }
);

/** By their names in `output.also`. */
export const AGENTS: Record<string, Agent> = {
  claude: { signs: ['CLAUDE.md', '.claude'], ownFile: 'CLAUDE.md', importLine: (filename) => `@${filename}` },
  cursor: {
    signs: ['.cursor', '.cursorrules'],
    folder: '.cursor/rules',
    extension: '.mdc',
    frontMatter: ({ glob }) => [
      'description: Coding rules from code review',
      glob ? `globs: ${glob}` : 'globs:',
      `alwaysApply: ${!glob}`,
    ],
    sentence: ({ target }) => `Follow the rules in @${target}`,
  },
  copilot: {
    signs: ['.github/copilot-instructions.md', '.github/instructions'],
    folder: '.github/instructions',
    extension: '.instructions.md',
    frontMatter: ({ glob = '**' }) => [`applyTo: "${glob}"`],
    sentence: ({ target }, from) =>
      `Read and follow the rules in [${codeSpan(target)}](${relativeLink(from, target)}).`,
  },
  gemini: { signs: ['GEMINI.md', '.gemini'], ownFile: 'GEMINI.md', importLine: (filename) => `@./${filename}` },
};

/** The agents that run a command when they are about to stop, by the name of their program. */
export const STOP_HOOKS = {
  claude: { file: '.claude/settings.json', signs: ['.claude', 'CLAUDE.md'], advice: undefined },
  codex: { file: '.codex/hooks.json', signs: ['.codex'], advice: 'In Codex, trust the new hook under /hooks.' },
};

export const AGENT_FILENAMES = [
  'AGENTS.md',
  ...Object.values(AGENTS).flatMap((agent) => ('ownFile' in agent ? agent.ownFile : [])),
];

/** Every place for agents' instructions, with these file names from the settings. */
export function agentPaths(...filenames: (string | undefined)[]): AgentPaths {
  const ruleFolders = Object.values(AGENTS).flatMap((agent) => ('folder' in agent ? agent.folder : []));
  return {
    filenames: [...AGENT_FILENAMES, 'AGENTS.override.md', ...filenames.flatMap((name) => name ?? [])],
    folders: [HOME_FOLDER, TOPIC_FOLDER, ...ruleFolders],
  };
}
