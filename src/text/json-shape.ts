// Checks for JSON that `lookup` reads. Loading a schema library would take longer than all the rest of a lookup.

export type Json = Record<string, unknown>;
export type Check = (value: unknown) => boolean;
export const isObject = (value: unknown): value is Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
export const isText: Check = (value) => typeof value === 'string';
export const isLine: Check = (value) => typeof value === 'string' && !/[\r\n]/.test(value);
export const isFlag: Check = (value) => typeof value === 'boolean';
export const isId: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
export const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || value === null || check(value);
export const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
export const shaped =
  (fields: Record<string, Check>): Check =>
  (value) =>
    isObject(value) && !wrongField(value, fields);

export function wrongField(value: Json, fields: Record<string, Check>): string | undefined {
  for (const key in fields) if (!fields[key]?.(value[key])) return key;
  return undefined;
}
