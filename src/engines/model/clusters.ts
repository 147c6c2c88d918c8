import type { Category } from '../../rulebook/topics.js';
import type { Draft } from '../engine.js';
import type { Kind } from './grounding.js';

/** One thread behind a cluster. A thread known only from the rulebook has nothing but its id. */
export interface Support {
  thread: number;
  comment?: number;
  /** The words of its lesson when it joined, which show whether the lesson has changed since. */
  lesson?: string;
  pr?: number;
  path?: string;
  date?: string;
  outsider?: boolean;
  loose?: boolean;
}

/** The lessons that ask for one convention. A new lesson is a cluster of one. */
export interface Cluster {
  text: string;
  category: Category;
  /** The rulebook does not record it, so a rule whose memory was lost has none until a lesson joins it. */
  kind?: Kind;
  scope?: string;
  support: Support[];
  /** The round that has yet to look at it. */
  awaits?: 'cluster' | 'merge';
  /** Set while the rulebook has it, which fixes its words. A lower `order` is an older rule. */
  known?: { order: number; decided: boolean; lastSeen?: string };
  retired?: string;
  successor?: number;
}

export interface Memory {
  clusters: Cluster[];
  /** Threads whose lesson changed or went away, so that the rulebook's citing them no longer counts. */
  released: number[];
  /** A round is under way. It is finished before anything new is let in, so that its requests stay the same. */
  asking: boolean;
}

/**
 * Set against the pipeline's factors and its default threshold of 0.5. From one pull request a policy passes, and a
 * project convention that a reviewer enforced lately. General advice needs two or three, and a minor point never passes.
 */
const CONFIDENCE: Record<Kind, { first: number; most: number }> = {
  policy: { first: 0.99, most: 1 },
  project: { first: 0.85, most: 1 },
  general: { first: 0.56, most: 0.78 },
  minor: { first: 0.25, most: 0.4 },
};
/** Each further pull request closes this share of the gap between `first` and `most`. */
const GROWTH = 0.6;
/** What else counts, as a share of a pull request in which a reviewer enforced the convention. */
const WEIGHT = { loosePull: 0.4, repeat: 0.5, security: 1 };
const REPEATS_COUNTED = 2;

export function pullCount({ support }: Pick<Cluster, 'support'>): number {
  return new Set(support.map(({ pr, thread }) => pr ?? -thread)).size;
}

export function lastSeen({ support, known }: Cluster): string {
  return support.reduce((latest, { date = '' }) => (date > latest ? date : latest), known?.lastSeen ?? '');
}

/** A superseded rule that the rulebook still has is in play: its successor may lack the standing to replace it. */
export function isActive({ retired, known, successor }: Cluster): boolean {
  return !retired || (known !== undefined && successor !== undefined);
}

export function revive(cluster: Cluster): void {
  Object.assign(cluster, { retired: undefined, successor: undefined });
}

export function isOutsiders({ support, known }: Cluster): boolean {
  return !known && support.every(({ outsider }) => outsider);
}

/** Whether no reviewer has yet enforced it as an established convention. */
export function isLoose({ support, known }: Cluster): boolean {
  return !known && support.every(({ loose }) => loose);
}

/** Whether it is, or may soon be, a written rule. */
export function isEstablished(cluster: Cluster): boolean {
  const standsAlone = cluster.kind === 'policy' || (cluster.kind === 'project' && !isLoose(cluster));
  return Boolean(cluster.known) || cluster.support.length > 1 || standsAlone;
}

export function confidenceOf(cluster: Cluster): number {
  const { first, most } = CONFIDENCE[cluster.kind ?? 'project'];
  const firm = cluster.support.filter(({ loose }) => !loose);
  const firmPulls = pullCount({ support: firm });
  const weight =
    firmPulls +
    WEIGHT.loosePull * (pullCount(cluster) - firmPulls) +
    WEIGHT.repeat * Math.min(REPEATS_COUNTED, firm.length - firmPulls) +
    // Waiting for a second breach of a security convention costs more than an unneeded rule does.
    (cluster.category === 'security' && firmPulls > 0 ? WEIGHT.security : 0);
  return most - (most - first) * (1 - GROWTH) ** (weight - 1);
}

/** A cluster that still awaits a round is held back: once written, a duplicate would have an id and fixed words. */
export function toDrafts(clusters: Cluster[]): Draft[] {
  const isSettled = clusters.every(({ awaits }) => !awaits);
  return clusters
    .filter(({ known, awaits, retired }) => known || !(awaits || retired))
    .map((cluster) => {
      const { text, category, scope, support, known } = cluster;
      const isWithdrawn = isSettled && support.length === 0 && !known?.decided;
      return {
        text,
        category,
        confidence: confidenceOf(cluster),
        evidence: support.map(({ thread, comment }) => ({ thread, comment })),
        scope,
        successor: cluster.successor,
        retired: cluster.retired ?? (isWithdrawn ? 'its review threads no longer ask for it' : undefined),
      };
    });
}
