/** Categories and their headings, in the order that a new section lists them. */
export const TOPICS = {
  architecture: 'Architecture',
  api: 'API design',
  correctness: 'Correctness',
  security: 'Security',
  errors: 'Error handling',
  types: 'Types',
  performance: 'Performance',
  naming: 'Naming',
  style: 'Code style',
  testing: 'Testing',
  documentation: 'Documentation',
  build: 'Build and CI',
  process: 'Commits and releases',
  general: 'General',
} as const;

export type Category = keyof typeof TOPICS;

/** An override may name a category of its own. */
export function topicHeading(category: string): string {
  if (Object.hasOwn(TOPICS, category)) return TOPICS[category as Category];
  const words = category.replace(/[^\p{L}\p{N}]+/gu, ' ').trim();
  return words ? words.charAt(0).toUpperCase() + words.slice(1) : TOPICS.general;
}

export function categoryOfHeading(heading: string = TOPICS.general): string {
  const title = heading.toLowerCase();
  return Object.entries(TOPICS).find(([, topic]) => topic.toLowerCase() === title)?.[0] ?? title;
}

/** The heading that a rule goes under, unless it has a scope or a person chose another. */
export function topicOf({ topic, category }: { topic?: string; category: string }): string {
  return topic ?? topicHeading(category);
}
