import { priceCalls } from '../../../llm/prices.js';
import { sizeOf } from '../../../llm/prompts.js';
import { addUsage, NO_USAGE, type Usage } from '../../../llm/usage.js';
import type { VerifyInput } from '../../engine.js';
import type { Session } from '../session.js';
import { findDue, loadVerifyPrompt } from './entries.js';
import { ENTRY_SHARE } from './material.js';

// How many rules the first round keeps, and how long their facts are, is not known beforehand.
const KEPT_SHARE = 0.35;
const BYTES_PER_BRIEF_ENTRY = 230;
const BYTES_PER_FULL_ENTRY = 1400;
const BYTES_PER_TOKEN = 3.3;
const OUTPUT_TOKENS_PER_ENTRY = 120;

function priceRound(entries: number, bytesEach: number, session: Session): Usage {
  const { instructions, room } = loadVerifyPrompt(session, true);
  const calls = Math.ceil((entries * bytesEach) / (room * ENTRY_SHARE));
  const bytes = sizeOf(instructions) + room * (1 - ENTRY_SHARE) + (entries * bytesEach) / calls;
  return calls > 0
    ? priceCalls(calls, bytes / BYTES_PER_TOKEN, (entries * OUTPUT_TOKENS_PER_ENTRY) / calls, session.price)
    : NO_USAGE;
}

/** What verifying so many rules takes, with full requests of guides and settings beside them. */
export function projectVerification(entries: number, session: Session, keptShare: number = KEPT_SHARE): Usage {
  const second = priceRound(Math.round(entries * keptShare), BYTES_PER_FULL_ENTRY, session);
  const arranging =
    second.calls > 1 ? priceRound(Math.round(entries * keptShare), BYTES_PER_BRIEF_ENTRY, session) : NO_USAGE;
  return [priceRound(entries, BYTES_PER_BRIEF_ENTRY, session), second, arranging].reduce(addUsage);
}

export async function estimateVerification({ subjects, survey }: VerifyInput, session: Session): Promise<Usage> {
  const due = await findDue(subjects, survey, session);
  const kept = due.reduce((sum, { subject }) => sum + (subject.kind === 'open' ? KEPT_SHARE : 1), 0);
  return projectVerification(due.length, session, survey && due.length > 0 ? kept / due.length : 0);
}
