import type { RuleChanges } from '../rulebook/changes.js';
import { codeSpan, isPlainLink, quiet } from '../rulebook/markdown.js';
import { describeRepeats, keepsBeingAsked, REPEAT_ADVICE, repeatsOf } from '../rulebook/repeats.js';
import type { Rule } from '../rulebook/rule.js';
import type { Ruling } from '../rulebook/ruling.js';
import { count } from '../text/plain-text.js';

/** GitHub refuses a body over 65,536 characters. */
const MAX_LIST_CHARACTERS = 55_000;
const LINKS_PER_RULE = 5;

function describe(rule: Rule, note?: string): string {
  const cited = rule.evidence.filter(({ url }) => isPlainLink(url));
  const links = cited.slice(-LINKS_PER_RULE).map(({ pr, url }) => `[PR ${pr}](${url})`);
  const more = cited.length > links.length ? ` and ${cited.length - links.length} more` : '';
  const details = [
    note && quiet(note),
    rule.file && `In ${quiet(codeSpan(rule.file))}.`,
    rule.backing && `Backed by ${quiet(codeSpan(rule.backing))}.`,
    links.length > 0 && `From ${links.join(', ')}${more}.`,
  ];
  return `- **Rule ${rule.id}**: ${quiet(rule.text)}\n  <br>${details.filter(Boolean).join(' ') || 'Written by a person.'}`;
}

export interface Summary {
  changes?: RuleChanges;
  /** Candidates that were never written, since verification found fault with them. */
  rejected?: readonly Ruling[];
  /** All rules that are now written. */
  written?: readonly Rule[];
  cost: string;
  /** Failures, warnings and open requests. */
  notes: string[];
}

/** A pull request's body. */
export function renderSummary({ changes, rejected = [], written = [], cost, notes }: Summary): string {
  const lists = {
    Added: changes?.added.map((rule) => describe(rule)) ?? [],
    Reworded:
      changes?.reworded.map((rule) =>
        describe(rule, `Was: ${rule.previousText}${rule.finding ? ` Reason: ${rule.finding}.` : ''}`),
      ) ?? [],
    Retired: changes?.removed.map((rule) => describe(rule, `Reason: ${rule.why?.replace(/\.$/, '')}.`)) ?? [],
    Moved: changes?.moved.map((rule) => describe(rule)) ?? [],
    'Not added': rejected.map(({ text, finding }) => `- ${quiet(text)}\n  <br>${quiet(`Reason: ${finding}.`)}`),
    'Still asked for': written
      .filter(keepsBeingAsked)
      .map((rule) => describe(rule, `${describeRepeats(rule)} ${REPEAT_ADVICE}`)),
    Notes: notes.map((note) => `- ${quiet(note)}`),
  };
  const counts = [
    ...(['Added', 'Reworded', 'Retired', 'Moved'] as const).map(
      (title) => lists[title].length > 0 && `${count(lists[title].length, 'rule')} ${title.toLowerCase()}`,
    ),
    changes?.adopted.length && `${count(changes.adopted.length, 'rule')} adopted`,
    changes?.supported.length && `new evidence for ${count(changes.supported.length, 'rule')}`,
  ].filter(Boolean);

  const paragraphs = [
    '## Rules from code review',
    counts.length > 0 ? `This run: ${counts.join(', ')}.` : 'No rule changed.',
  ];
  const repeated = written.filter((rule) => repeatsOf(rule).length > 0);
  if (repeated.length > 0) {
    const times = count(repeated.flatMap(repeatsOf).length, 'time');
    paragraphs.push(
      `Reviewers have asked ${times} for ${count(repeated.length, 'rule')} that had already been written.`,
    );
  }
  const filled = Object.entries(lists).filter(([, entries]) => entries.length > 0);
  for (const [title, entries] of filled) {
    let room = MAX_LIST_CHARACTERS / filled.length;
    const shown = entries.filter((entry) => {
      room -= entry.length + 1;
      return room >= 0;
    });
    const rest = shown.length < entries.length ? [`- and ${entries.length - shown.length} more; see the diff.`] : [];
    paragraphs.push(`### ${title}`, [...shown, ...rest].join('\n'));
  }
  paragraphs.push(
    `Cost: ${cost}.`,
    'Reword or delete any bullet: later runs keep your edits. `braindump lookup ID` shows why a rule exists.',
  );
  return `${paragraphs.join('\n\n')}\n`;
}
