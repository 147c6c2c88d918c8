/** The form GitHub uses, in which times compare as strings. */
export function toGitHubTime(time: string | number): string {
  return `${new Date(time).toISOString().slice(0, 19)}Z`;
}

/** Before every comment, so that "everything" is a time like any other. */
export const BEGINNING = toGitHubTime(0);

export function secondsBefore(time: string, seconds: number): string {
  return toGitHubTime(Math.max(0, Date.parse(time) - seconds * 1000));
}

export function daysBefore(time: string, days: number): string {
  return secondsBefore(time, days * 24 * 60 * 60);
}

export function earliest(times: (string | undefined)[]): string | undefined {
  return times.filter(Boolean).sort()[0];
}

export function latest(times: (string | undefined)[]): string | undefined {
  return times.filter(Boolean).sort().at(-1);
}

export function parseTime(value: unknown): string | undefined {
  return typeof value === 'string' && Date.parse(value) >= 0 ? toGitHubTime(value) : undefined;
}

export function toTime(date: string | undefined): string | undefined {
  return date === undefined ? undefined : toGitHubTime(Math.max(0, Date.parse(date)));
}
