/** A list of numbers or texts that `JSON.stringify` has spread over lines, with the start of its first line. */
const SCALAR_LIST = /^([ \t]*)(.*)\[\n((?:[ \t]*(?:-?\d+|"(?:[^"\\\n]|\\.)*"),?\n)+)[ \t]*\](,?)$/gm;

/** JSON as Prettier and Biome lay it out, so that neither has anything to change. */
export function layOutJson(value: unknown, { indent, width }: { indent: string; width: number }): string {
  const fits = (line: string): boolean => line.replaceAll('\t', '  ').length <= width;
  const text = JSON.stringify(value, null, indent).replace(
    SCALAR_LIST,
    (spread, margin: string, key: string, body: string, comma: string) => {
      const items = body
        .trim()
        .split('\n')
        .map((item) => item.trim());
      const joined = `${margin}${key}[${items.join(' ')}]${comma}`;
      if (fits(joined)) return joined;
      if (body.includes('"')) return spread;
      const lines: string[] = [];
      for (const item of items) {
        if (lines.length > 0 && fits(`${lines.at(-1)} ${item}`)) lines[lines.length - 1] += ` ${item}`;
        else lines.push(margin + indent + item);
      }
      return `${margin}${key}[\n${lines.join('\n')}\n${margin}]${comma}`;
    },
  );
  return `${text}\n`;
}
