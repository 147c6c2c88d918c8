import { isUtf8 } from 'node:buffer';
import { join } from 'node:path';
import { comparable } from '../rulebook/wording.js';
import { detectEncoding, firstInvalidLine } from '../text/decode.js';
import { isTopicFile } from '../workspace/paths.js';
import { readBytes } from '../workspace/read.js';
import { type Block, type Bullet, bulletsOf, readBlocks } from './blocks.js';
import { type FencedText, FileProblem, findFence } from './fence.js';
import { statOf } from './resolve-path.js';

const MAX_AGENT_FILE_BYTES = 8 * 1024 * 1024;

export interface AgentFile extends FencedText {
  /** The real file, with links followed. */
  path: string;
  /** The folder that it speaks for. */
  location: string;
  /** Undefined when the file does not exist. */
  text?: string;
  /** What is inside the fence; the whole of an unfenced topic file of the Python braindump; else undefined. */
  section?: Block[];
  outside: Block[];
}

function unreadable(bytes: Buffer, path: string): FileProblem | undefined {
  if (detectEncoding(bytes) !== 'utf-8') {
    return new FileProblem(path, 1, 'the file is UTF-16, which coding agents do not read', 'Save it as UTF-8.');
  }
  if (isUtf8(bytes)) return undefined;
  return new FileProblem(path, firstInvalidLine(bytes), 'this line is not valid UTF-8', 'Save the file as UTF-8.');
}

/** `recorded` are the words of the rules last seen in this file, by which a topic file is known once its markers are gone. */
export function parseAgentFile(
  path: string,
  location: string,
  text: string | undefined,
  recorded: readonly string[] = [],
): AgentFile {
  const fenced = findFence(text ?? '', path);
  const { lines, isLiteral, fence } = fenced;
  const read = (from: number, to: number): Block[] => readBlocks(lines, isLiteral, from, to);
  if (fence) {
    const outside = [...read(0, fence.open), ...read(fence.close + 1, lines.length)];
    return { ...fenced, path, location, text, section: read(fence.open + 1, fence.close), outside };
  }
  const whole = read(0, lines.length);
  const known = new Set(recorded.map(comparable));
  const isRule = ({ markerLines, words }: Bullet): boolean => markerLines.length > 0 || known.has(comparable(words));
  const isPythonTopic = isTopicFile(path) && bulletsOf(whole).some(isRule);
  return {
    ...fenced,
    path,
    location,
    text,
    section: isPythonTopic ? whole : undefined,
    outside: isPythonTopic ? [] : whole,
  };
}

/** Throws for a broken fence. A file that has none and could not take one gets an `obstacle`, as we may never write to it. */
export function readAgentFile(root: string, path: string, location: string, recorded?: readonly string[]): AgentFile {
  const blocked = (obstacle: FileProblem): AgentFile => ({ ...parseAgentFile(path, location, undefined), obstacle });
  const stats = statOf(root, path);
  if (stats && !stats.isFile()) {
    return blocked(
      new FileProblem(
        path,
        1,
        'this is a folder or device, not a file',
        'Rename it, or change `filename` in the config.',
      ),
    );
  }
  if (stats && stats.size > MAX_AGENT_FILE_BYTES) {
    throw new FileProblem(path, 1, 'the file is larger than 8 MB', 'Shorten it: no agent reads that much.');
  }
  const bytes = readBytes(join(root, path), path);
  const problem = bytes && unreadable(bytes, path);
  if (!problem) return parseAgentFile(path, location, bytes?.toString('utf8'), recorded);
  if (bytes.toString('latin1').replaceAll('\0', '').includes('/braindump')) throw problem;
  return blocked(problem);
}
