/** Whose reviews to read. */
export interface Repo {
  /** `github.com`, or an Enterprise host. */
  host: string;
  owner: string;
  name: string;
}

export function fullName(repo: Repo): string {
  return `${repo.owner}/${repo.name}`;
}
