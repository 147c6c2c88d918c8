interface Reason {
  decidedBy: 'person' | 'checkout' | 'engine' | 'verification' | 'threshold';
  /**
   * `bullet`: someone puts its line back. `override`: its override is removed. `tree`: the repository has what it names
   * again. `evidence`: reviewers ask for it anew. `rank`: it passes the thresholds. `ruling`: it is verified again,
   * and kept.
   */
  returnsWith: 'bullet' | 'override' | 'tree' | 'evidence' | 'rank' | 'ruling';
}

/** Every reason for which a rule is not written. The names are stored in provenance.json. */
export const ABSENCES = {
  /** A person removed its bullet. */
  deleted: { decidedBy: 'person', returnsWith: 'bullet' },
  /** An override says so. */
  dropped: { decidedBy: 'person', returnsWith: 'override' },
  /** It names something that the repository lost. */
  stale: { decidedBy: 'checkout', returnsWith: 'tree' },
  /** Superseded, merged into another rule, or withdrawn. */
  retired: { decidedBy: 'engine', returnsWith: 'evidence' },
  /** Below `min_score`, or beyond `max_rules`. */
  cut: { decidedBy: 'threshold', returnsWith: 'rank' },
  /** A model found it stale, though the names in it may still exist. */
  outdated: { decidedBy: 'verification', returnsWith: 'ruling' },
  /** Today's docs, recent code or a better rule say otherwise. */
  wrong: { decidedBy: 'verification', returnsWith: 'ruling' },
  /** A formatter, linter or compiler setting does its job. */
  enforced: { decidedBy: 'verification', returnsWith: 'ruling' },
  /** Nobody needs to be told. Like `narrow`, it removes a written rule only under `--fresh`. */
  obvious: { decidedBy: 'verification', returnsWith: 'ruling' },
  /** It is about one spot. */
  narrow: { decidedBy: 'verification', returnsWith: 'ruling' },
} as const satisfies Record<string, Reason>;

export type Absence = keyof typeof ABSENCES;

/** Undefined for a written rule. */
export function reasonOf({ absence }: { absence?: Absence }): (typeof ABSENCES)[Absence] | undefined {
  return absence && ABSENCES[absence];
}
