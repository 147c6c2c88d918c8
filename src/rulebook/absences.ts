interface Reason {
  decidedBy: 'person' | 'checkout' | 'engine' | 'threshold';
  /**
   * `bullet`: someone puts its line back. `override`: its override is removed. `tree`: the repository has what it names
   * again. `evidence`: reviewers ask for it anew. `rank`: it passes the thresholds.
   */
  returnsWith: 'bullet' | 'override' | 'tree' | 'evidence' | 'rank';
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
} as const satisfies Record<string, Reason>;

export type Absence = keyof typeof ABSENCES;

/** Undefined for a written rule. */
export function reasonOf({ absence }: { absence?: Absence }): (typeof ABSENCES)[Absence] | undefined {
  return absence && ABSENCES[absence];
}
