// A string may span lines, so one lost quote would turn the rest of the file inside out. These functions find where
// the author meant a string to end.
import { keywordFor } from './keywords.ts';

export interface StringExtent {
  /** The offset after the content. */
  readonly contentEnd: number;
  readonly closed: boolean;
}

const ANY_QUOTE = /["“”„‟″]/g;

/** Ends just before the quote that opens the next string. */
const NEXT_STRING_KEYWORD = /\s(?:AdapterName|Prompt|Choice|Help)\s*$/i;
const KEYWORD_REACH = 120;

const POS_SETTING = String.raw`\bpos ?\[ ?\d+ ?\] ?=`;
const STATEMENT_LINE = String.raw`[\r\n][ \t]*(?:NamedItem|ADPItem|FixedResources|NumBytes|;|(?:Begin(?: Device.{0,40})?|End)[ \t]*(?:[\r\n]|$))`;
const LAST_KEYWORD = String.raw`\b(?:Prompt|Choice|Exec Help|Help)\s*$`;

const POS_SETTING_HERE: RegExp = new RegExp(`^${POS_SETTING}`, 'i');

/** What is hardly prose. */
const STATEMENT: RegExp = new RegExp([POS_SETTING, STATEMENT_LINE, LAST_KEYWORD].join('|'), 'i');

/** What follows the closing quote of a sound string, after a space. */
const AFTER_STRING = /[\s\0]*(?:$|[;{}]|(\w+))/y;

/** The extent of the string whose content starts at `start`. */
export function stringExtent(text: string, start: number, openedPlainly: boolean): StringExtent {
  const close = openedPlainly ? text.indexOf('"', start) : nextQuote(text, start);
  if (close >= 0 && !opensNextString(text, start, close)) return { contentEnd: close, closed: true };

  const candidate = text.slice(start, close < 0 ? text.length : close);
  const stop = candidate.search(STATEMENT);
  const content = (stop < 0 ? candidate : candidate.slice(0, stop)).trimEnd();
  const closed = /[“”″]$/.test(content);
  return { contentEnd: start + content.length - Number(closed), closed };
}

/** The closing quote of a string that starts at `start` with no opening quote, if that is what stands there. */
export function closeOfUnopenedString(text: string, start: number): number | undefined {
  const close = nextQuote(text, start);
  if (close <= start || /\S/.test(text[close + 1] ?? '') || /\s/.test(text[close - 1])) return undefined;
  return STATEMENT.test(text.slice(start, close)) ? undefined : close;
}

export function nextQuote(text: string, start: number): number {
  ANY_QUOTE.lastIndex = start;
  return ANY_QUOTE.exec(text)?.index ?? -1;
}

function opensNextString(text: string, start: number, close: number): boolean {
  // Nearly every sound string is settled here, by its last letter.
  if (!/[\septEPT]/.test(text[close - 1])) return false;
  if (!NEXT_STRING_KEYWORD.test(text.slice(Math.max(start, close - KEYWORD_REACH), close))) return false;
  AFTER_STRING.lastIndex = close + 1;
  const next = AFTER_STRING.exec(text);
  if (!next) return true;
  const [withSpace, word] = next;
  if (POS_SETTING_HERE.test(text.slice(close + 1, close + KEYWORD_REACH))) return false;
  // A word that touches the quote starts a string, even if it is a keyword: Prompt "Address".
  return word !== undefined && (!keywordFor(word) || (word === withSpace && /\s/.test(text[close - 1])));
}
