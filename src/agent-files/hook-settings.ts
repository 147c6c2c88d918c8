import { findNodeAtLocation, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { FileProblem } from './fence.js';
import { splitLines, usualEnding } from './lines.js';

const TIMEOUT_SECONDS = 180;

/** Inserts a last member into an object or list, laid out like its neighbours. No other byte changes. */
function insertInto(text: string, container: Node, value: unknown, key?: string): string {
  const eol = usualEnding(splitLines(text));
  const unit = /^[ \t]+(?=\S)/m.exec(text)?.[0] ?? '  ';
  const outer = /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', container.offset) + 1))?.[0] ?? '';
  const last = container.children?.at(-1);
  const source = text.slice(container.offset, container.offset + container.length);
  const isOneLine =
    !source.includes('\n') && (last !== undefined || (container.parent !== undefined && !text.trim().includes('\n')));
  const member = `${key ? `"${key}": ` : ''}${JSON.stringify(value, null, isOneLine ? '' : unit)}`;
  const laidOut = isOneLine ? member : `\n${member}`.replaceAll('\n', eol + outer + unit);
  const at = last ? last.offset + last.length : container.offset + 1;
  return `${text.slice(0, at)}${last ? ',' : ''}${laidOut}${isOneLine || source.includes('\n') ? '' : eol + outer}${text.slice(at)}`;
}

/** An agent's settings with a Stop hook that runs `command`; as they are if one runs `review --hook` already. */
export function withStopHook(settings: string | undefined, path: string, command: string): string {
  const text = settings?.trim() ? settings : `${settings ?? ''}{}\n`;
  const refuse = (offset: number, problem: string): never => {
    throw new FileProblem(path, text.slice(0, offset).split('\n').length, problem, 'Mend it, then run again.');
  };
  const errors: ParseError[] = [];
  const top = parseTree(text.replace(/^\uFEFF/, ' '), errors, { allowTrailingComma: true });
  if (errors[0] || !top)
    return refuse(errors[0]?.offset ?? 0, `not valid JSON (${printParseErrorCode(errors[0]?.error ?? 1)})`);
  const [hooks, stop] = [findNodeAtLocation(top, ['hooks']), findNodeAtLocation(top, ['hooks', 'Stop'])];
  const container = stop ?? hooks ?? top;
  if (container.type !== (stop ? 'array' : 'object'))
    refuse(container.offset, `this should be ${stop ? 'a list' : 'an object'}`);
  if (stop && text.slice(stop.offset, stop.offset + stop.length).includes('review --hook')) return text;

  const entry = { hooks: [{ type: 'command', command, timeout: TIMEOUT_SECONDS }] };
  if (stop) return insertInto(text, stop, entry);
  return hooks ? insertInto(text, hooks, [entry], 'Stop') : insertInto(text, top, { Stop: [entry] }, 'hooks');
}
