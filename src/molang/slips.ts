import { Refused } from './lexer.js';

// Slips whose first symptom says little of their cause. One is named only if mending it makes the text parse.

const SMART_QUOTES = /[\u2018-\u201f\u00ab\u00bb\u00b4\u2032`]/g;
const DECIMAL_COMMAS = /(?<![\w.])\d+,(?=(\d+)(?![\d.]))/g;
/** Each try is one more parse. */
const MOST_COMMAS_TRIED = 12;

/** The refusal in other words, if smart quotes or decimal commas are behind it. */
export function withCause(refused: Refused, text: string, parses: (text: string) => boolean): Refused {
  if (refused.code !== 'molang-syntax') return refused;
  return smartQuote(refused, text, parses) ?? decimalComma(refused, text, parses) ?? refused;
}

function smartQuote(
  { offset }: Refused,
  text: string,
  parses: (text: string) => boolean,
): Refused | undefined {
  const first = text.search(SMART_QUOTES);
  if (first < 0) return undefined;
  const isStumbledOn = text[offset]?.search(SMART_QUOTES) === 0;
  if (!isStumbledOn && !parses(text.replace(SMART_QUOTES, "'"))) return undefined;
  const at = isStumbledOn ? offset : first;
  return new Refused(`${text[at]} is a smart quote, and strings take a straight one (')`, at);
}

function decimalComma(
  refused: Refused,
  text: string,
  parses: (text: string) => boolean,
): Refused | undefined {
  const found = [...text.matchAll(DECIMAL_COMMAS)].map(({ 0: head, 1: fraction, index }) => ({
    written: head + fraction,
    at: index + head.length - 1,
  }));
  const stumbledOn = found.find(({ at }) => at === refused.offset);
  if (stumbledOn) return new Refused(commaText(stumbledOn.written), stumbledOn.at);

  // In a call it passes for one more argument, so only a try tells which comma it is.
  const parsesWithPointAt = ({ at }: { at: number }) => parses(`${text.slice(0, at)}.${text.slice(at + 1)}`);
  let suspects = found.slice(0, MOST_COMMAS_TRIED).filter(parsesWithPointAt);
  if (suspects.length === 0 && found.length > 1) {
    const mended = text.replace(DECIMAL_COMMAS, (head) => head.replace(',', '.'));
    if (parses(mended)) suspects = [found[0]];
  }
  if (suspects.length === 0) return undefined;
  if (suspects.length === 1)
    return new Refused(`${refused.message}, since ${commaText(suspects[0].written)}`, suspects[0].at);
  return new Refused(`${refused.message} (a decimal comma must be a point)`, refused.offset);
}

const commaText = (written: string): string =>
  `${written} has a decimal comma (write ${written.replace(',', '.')})`;
