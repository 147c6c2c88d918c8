import type { ThreadComment } from '../../history/types.js';

const CHARACTERS_READ = 300;
const ACCEPTS =
  /^\W{0,4}(?:done|fixed|ok|okay|sure|yes|yep|yeah|right|true|indeed|thanks|thank you|thx|ack|\+1|added|removed|changed|updated|renamed|moved|applied|addressed|resolved|oops)\b|\b(?:done|fixed|addressed|good (?:catch|point|idea|call)|nice catch|(?:will|i'll) (?:do|fix|change|update|add|switch|rename|move|remove)|(?<!not |n't )(?:agreed?|makes sense)|you(?:'re| are) right|sounds good)\b|👍/i;
const OBJECTS =
  /^\W{0,4}(?:no|nope|nah|not really|let's not)\b(?! (?:problem|worries))|\b(?:disagree|(?:don't|do not) (?:think (?:so|we|that|this|it)|agree|see (?:why|the|a|how))|(?:won't|doesn't|wouldn't|didn't|does not|will not) (?:work|compile|help|apply)|(?:prefer|rather|going|like|want|i'll|i will|let's)(?: to)? (?:keep|leave|stick)|(?:leaving|keeping|leave|keep|left|kept) (?:it|this|that)(?: as|\.)|(?:is|was|it's|that's) (?:intentional|deliberate|by design)|(?:we|i) (?:can't|cannot)|not (?:possible|worth|convinced)|out of scope|on purpose|(?:i|we)(?:'d| would) (?:rather|prefer) not|decided (?:against|not to)|(?:not|isn't) (?:our|the) (?:convention|style|policy)|won'?t fix|unfortunately|(?:would|will) break)\b|👎/i;
const WITHDRAWS =
  /\b(?:never ?mind|nvm|my (?:bad|mistake)|(?:ignore|disregard|scratch) (?:me|my|this|that)|i (?:was wrong|misread|misunderstood|missed|stand corrected|take (?:it|that) back)|you(?:'re| are) right|fair (?:enough|point)|(?:you(?:'ve)? )?convinced me|withdrawn?|(?:fine|ok|okay) (?:as is|then)|(?:keep|leave) (?:it|this)(?: as|\.))|^\W{0,4}(?:(?:oh|ah|ok|okay),? )*(?:i see|makes sense|got it|good point|right|fair)\b/i;
/** Assent to a reply that neither accepted the request nor asked about it. */
const CONCEDES =
  /^\W{0,4}(?:(?:oh|ah|hm+),? )?(?:agreed|true|all ?right|ok(?:ay)?(?=\W*$|,? (?:then|let's keep|fine)))\b/i;

function ownWords(body: string): string {
  const unquoted = body.slice(0, 10 * CHARACTERS_READ).replace(/^>.*$/gm, '');
  return unquoted.trim().slice(0, CHARACTERS_READ).replaceAll('’', "'");
}

/** Whether a request was argued down or taken back. The last reply that takes a side decides. */
export function isDisputed(request: ThreadComment, replies: readonly ThreadComment[]): boolean {
  let outcome: 'open' | 'accepted' | 'disputed' = 'open';
  let answer = '';
  for (const reply of replies) {
    const words = ownWords(reply.body);
    if (reply.author === request.author) {
      const concedes = answer !== '' && !answer.endsWith('?') && CONCEDES.test(words);
      if (outcome !== 'accepted' && (concedes || WITHDRAWS.test(words))) return true;
      continue;
    }
    answer = words;
    if (OBJECTS.test(words)) outcome = 'disputed';
    else if (ACCEPTS.test(words)) outcome = 'accepted';
  }
  return outcome === 'disputed';
}
