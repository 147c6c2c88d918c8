import { join } from 'node:path';
import { comparable } from '../rulebook/wording.js';
import { firstInvalidLine } from '../text/decode.js';
import { isTopicFile } from '../workspace/paths.js';
import { readBytes } from '../workspace/read.js';
import type { FileChange } from './apply.js';
import { type Block, type Bullet, bulletsOf, readBlocks } from './blocks.js';
import { beyondAscii, decodeFile, encodeFile, encodingOf, type FileEncoding } from './encoding.js';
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
  encoding?: FileEncoding;
  /** What is inside the fence; the whole of an unfenced topic file of the Python braindump; else undefined. */
  section?: Block[];
  outside: Block[];
}

function unknownCodePage(path: string, bytes: Buffer): FileProblem {
  const problem = 'this line is not valid UTF-8, and the rules have characters that depend on the code page';
  return new FileProblem(path, firstInvalidLine(bytes), problem, 'Save the file as UTF-8.');
}

/** The change that gives a file this text, in its own encoding. Throws if that would be unsafe. */
export function changeOf({ path, text, encoding, obstacle }: AgentFile, after: string | undefined): FileChange {
  if (obstacle) throw obstacle;
  if (encoding === 'bytes' && beyondAscii(after) !== beyondAscii(text))
    throw unknownCodePage(path, encodeFile(text ?? '', encoding));
  return { path, before: text, after, encoding };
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
  const read = (from: number, to: number): Block[] => readBlocks(lines, isLiteral, from, to, !isTopicFile(path));
  if (fence) {
    const outside = [...read(0, fence.start), ...read(fence.end + 1, lines.length)];
    return {
      ...fenced,
      path,
      location,
      text,
      section: readBlocks(lines, isLiteral, fence.open + 1, fence.close),
      outside,
    };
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
  if (!bytes) return parseAgentFile(path, location, undefined, recorded);
  const encoding = encodingOf(bytes);
  if (!encoding) {
    const problem = new FileProblem(path, 1, 'the file is neither UTF-8 nor whole UTF-16', 'Save it as UTF-8.');
    if (bytes.toString('latin1').replaceAll('\0', '').includes('/braindump')) throw problem;
    return blocked(problem);
  }
  const file = parseAgentFile(path, location, decodeFile(bytes, encoding), recorded);
  if (encoding === 'bytes' && file.section?.some(({ lines }) => beyondAscii(lines.join(''))))
    throw unknownCodePage(path, bytes);
  return { ...file, encoding };
}
