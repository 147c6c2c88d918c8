import { posix } from 'node:path';
import { type Evidence, type Placement, pullsOf } from '../rulebook/rule.js';
import { isGlob, isWithin, upwardsFrom } from '../workspace/paths.js';
import { createSafetyTest } from './safe-folders.js';

const MANIFEST =
  /^(?:package\.json|Cargo\.toml|pyproject\.toml|setup\.py|go\.mod|pom\.xml|build\.gradle(?:\.kts)?|composer\.json|mix\.exs|pubspec\.yaml|Package\.swift|.+\.(?:csproj|gemspec))$/;
/** The share of a rule's threads that a folder needs to get the rule. */
const FOLDER_SHARE = 0.85;
/**
 * A busy folder collects evidence for every rule. If it has half of all threads, three pull requests all land there
 * one time in eight, which says little. So in a long history a folder gets a rule only if the odds are below `CHANCE`.
 */
const CHANCE = 0.01;
const THREADS_FOR_CHANCE = 200;
const PULLS_FOR_A_FILE = 3;
/** A folder with this many rules or fewer is not worth a file. */
const SMALL_FOLDER = 3;

export interface FolderFacts {
  files: ReadonlySet<string>;
  folders: ReadonlySet<string>;
  /** `output.root`: no rule goes above it. */
  top: string;
  /** All threads by the file they are about. */
  reviewedPaths: Readonly<Record<string, number>>;
  canHost(folder: string): boolean;
  hasAgentFile(folder: string): boolean;
}

/** Decides where rules go, from the tree as it is now. */
export class Folders {
  private readonly packages: Set<string>;
  private readonly isSafe: (folder: string) => boolean;
  private readonly threadsByArea = new Map<string, number>();

  constructor(private readonly facts: FolderFacts) {
    const manifests = [...facts.files].filter((file) => MANIFEST.test(posix.basename(file)));
    this.packages = new Set(manifests.map((file) => posix.dirname(file)).filter((folder) => folder !== '.'));
    this.isSafe = createSafetyTest(facts.files, this.packages);
    for (const [file, threads] of Object.entries(facts.reviewedPaths)) {
      for (const area of upwardsFrom(file)) this.threadsByArea.set(area, this.threadsIn(area) + threads);
    }
  }

  get top(): string {
    return this.facts.top;
  }

  canHost(folder: string): boolean {
    const { canHost, hasAgentFile } = this.facts;
    return canHost(folder) && (folder === this.top || hasAgentFile(folder) || this.isSafe(folder));
  }

  exists(path: string): boolean {
    return path === this.facts.top || this.facts.folders.has(path) || this.facts.files.has(path);
  }

  /** For a rule that a person or an engine limited to a file, folder or glob. */
  placeScope(scope: string): Placement {
    if (scope === '.') return { location: this.facts.top, scope: undefined };
    const location = this.hostOf(scope);
    return { location, scope: location === scope ? undefined : scope };
  }

  placeEvidence(evidence: readonly Evidence[]): Placement {
    const paths = evidence.flatMap((source) => source.path ?? []);
    const [first] = paths;
    if (first === undefined) return { location: this.facts.top };
    const pulls = pullsOf(evidence).length;
    // One pull request shows where a rule came up, not where it holds.
    if (pulls === 1) return { location: this.hostOf(this.commonPackage(paths)) };

    const isOneFile = this.facts.files.has(first) && paths.every((path) => path === first);
    if (isOneFile && pulls >= PULLS_FOR_A_FILE && !this.drawsMostReview(first, '.')) {
      return { location: this.areaOf(first), scope: first };
    }

    const shares = new Map<string, number>();
    for (const folder of paths.flatMap((path) => upwardsFrom(posix.dirname(path))))
      shares.set(folder, (shares.get(folder) ?? 0) + 1);
    const deepest = [...shares.keys()]
      .filter((folder) => (shares.get(folder) ?? 0) >= FOLDER_SHARE * paths.length)
      .sort((a, b) => upwardsFrom(b).length - upwardsFrom(a).length)[0];
    const packages = new Set(paths.map((path) => this.packageOf(path)).filter((folder) => folder !== '.'));
    const folder = packages.size > 1 ? this.commonPackage(paths) : this.beyondChance(deepest ?? '.', pulls);
    const clashes = this.facts.folders.has(folder) && folder !== '.' && !this.canHost(folder);
    return { location: this.areaOf(folder), scope: clashes ? folder : undefined };
  }

  /** Moves the `movable` rules of small folders to the parent, unless `settled` rules already give the folder a file. */
  rollUp(movable: readonly Placement[], settled: readonly Placement[]): readonly Placement[] {
    const occupied = new Set([this.top, ...settled.map(({ location }) => location)]);
    const depthOf = ({ location }: Placement): number => upwardsFrom(location).length;
    let placements = movable;
    for (let depth = Math.max(0, ...movable.map(depthOf)); depth > 1; depth--) {
      placements = placements.map((placement, _, all) => {
        const { location, scope } = placement;
        const isSmall = all.filter((other) => other.location === location).length <= SMALL_FOLDER;
        if (depthOf(placement) !== depth || occupied.has(location) || !isSmall) return placement;
        // One package's convention must not read as the whole repository's.
        return {
          location: this.areaOf(posix.dirname(location)),
          scope: scope ?? (this.packages.has(location) ? location : undefined),
        };
      });
    }
    return placements;
  }

  private threadsIn(area: string): number {
    return this.threadsByArea.get(area) ?? 0;
  }

  /** A rule found where most review happens anyway is not about that place. */
  private drawsMostReview(path: string, within: string): boolean {
    return 2 * this.threadsIn(path) > this.threadsIn(within);
  }

  /** The folder if it passes the test of `CHANCE`; else the nearest above it that does, or its package. */
  private beyondChance(folder: string, pulls: number): string {
    const home = this.packageOf(folder);
    const threads = this.threadsIn(home);
    if (threads < THREADS_FOR_CHANCE) return folder;
    return (
      upwardsFrom(folder).find((area) => area === home || (this.threadsIn(area) / threads) ** pulls < CHANCE) ?? home
    );
  }

  /** As `hostOf`, but skips a `src` that is most of its package: agents start above it, and would miss a file there. */
  private areaOf(path: string): string {
    const host = this.hostOf(path);
    const parent = posix.dirname(host);
    const isSourceRoot = /^(?:src|lib|source)$/i.test(posix.basename(host)) && this.packageOf(host) === parent;
    return isSourceRoot && this.drawsMostReview(host, parent) ? this.hostOf(parent) : host;
  }

  private packageOf(path: string): string {
    return upwardsFrom(path).find((folder) => this.packages.has(folder)) ?? '.';
  }

  private commonPackage(paths: readonly string[]): string {
    const holdsAll = (folder: string): boolean =>
      this.packages.has(folder) && paths.every((path) => isWithin(path, folder));
    return upwardsFrom(paths[0] ?? '.').find(holdsAll) ?? '.';
  }

  /** A folder such as `packages/`, which only holds packages. */
  private isContainer(folder: string): boolean {
    return (
      !this.packages.has(folder) && [...this.packages].filter((other) => posix.dirname(other) === folder).length > 1
    );
  }

  /** The nearest folder at or above a path that exists and can hold an agent file. */
  private hostOf(path: string): string {
    const { top, folders } = this.facts;
    const isHidden = (folder: string): boolean => /(?:^|\/)\./.test(posix.relative(`/${top}`, `/${folder}`));
    const suits = (folder: string): boolean =>
      folders.has(folder) &&
      !isGlob(folder) &&
      isWithin(folder, top) &&
      !isHidden(folder) &&
      !this.isContainer(folder) &&
      this.canHost(folder);
    return upwardsFrom(path).find((folder) => folder === top || suits(folder)) ?? top;
  }
}
