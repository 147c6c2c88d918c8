import { posix } from 'node:path';
import { upwardsFrom } from '../workspace/paths.js';

// Compilers pick their files by ending, so an agent file is safe among code. Site generators, resource compilers and
// packagers take every file of a folder, and choke on one more or publish it.

const CONTENT =
  /\.(?:mdx?|markdown|rst|adoc|txt|html?|xml|json|ya?ml|toml|properties|csv|pot?|svg|png|jpe?g|gif|webp|ico|ttf|otf|woff2?)$/i;
/** Folders of these names are taken whole even when they hold code, and so are all below them. */
const TAKEN_WHOLE =
  /^(?:res|resources|assets|static|public|www|wwwroot|pages|content|_posts|templates|fixtures|testdata|.*\.(?:d|xcassets|bundle))$/i;
/** Markdown that is a page, unlike README.md. */
const PAGE = /^[^A-Z]*\.mdx?$/;

/** Makes the test for whether a new agent file in a folder can break no build. */
export function createSafetyTest(
  files: ReadonlySet<string>,
  packages: ReadonlySet<string>,
): (folder: string) => boolean {
  const verdicts = new Map<string, boolean>();
  function isSafe(folder: string): boolean {
    const inside = [...files].flatMap((file) => (file.startsWith(`${folder}/`) ? file.slice(folder.length + 1) : []));
    const upwards = upwardsFrom(folder);
    const packageAt = upwards.findIndex((each) => each === '.' || packages.has(each));
    if (upwards.slice(0, packageAt).some((each) => TAKEN_WHOLE.test(posix.basename(each)))) return false;
    // A package's own folder holds its tools' settings, so nothing takes it whole unless it is itself a site.
    if (packageAt === 0) return !inside.some((file) => !file.includes('/') && PAGE.test(file));
    const isCode = 2 * inside.filter((file) => CONTENT.test(file)).length < inside.length;
    const parent = posix.dirname(folder);
    const isAmongPages = packageAt > 1 && /^docs?$/i.test(posix.basename(parent)) && !isSafe(parent);
    return isCode && !isAmongPages;
  }
  return (folder) => {
    if (!verdicts.has(folder)) verdicts.set(folder, isSafe(folder));
    return verdicts.get(folder) as boolean;
  };
}
