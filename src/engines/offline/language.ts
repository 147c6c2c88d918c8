const ENGLISH = /\b(?:the|this|that|it|you|we|to|of|and|not|should|can|be|with|for|here|please|use|why|what|are)\b/gi;
/** Common words of other languages that are written in Latin letters, and that English lacks. */
const FOREIGN =
  /(?<![\p{L}'-])(?:der|das|und|nicht|bitte|ist|eine?n?|hier|wir|statt|für|mit|les?|une|est|pas|pour|dans|avec|il|ici|nous|des|el|la|los|las|una|por|para|que|con|en|aqu[ií]|não|uma|em|che|della|qui|het|een|niet|nie|się|jest|bir|için|yang|och|inte)(?![\p{L}'-])/giu;
const OTHER_SCRIPT = /[^\p{Script=Latin}\P{L}]/gu;

/** Whether masked prose is in another language. Too few words to tell count as English. */
export function isForeign(words: string): boolean {
  const count = (pattern: RegExp): number => words.match(pattern)?.length ?? 0;
  const foreign = count(FOREIGN) + count(OTHER_SCRIPT) / 3;
  return foreign >= 1 && foreign > count(ENGLISH);
}
