// Cuts text into tokens. It is written by hand, not with Chevrotain's lexer, because strings need look-ahead to
// recover from a lost quote, and because building that lexer would be a fifth of the time of `mca check FILE`.
import type { DiagnosticList } from '../diagnostic-list.ts';
import { inserting, LINE_BREAK, lineEndOf, replacing, type SourceRange, spanning, type TextEdit } from '../source.ts';
import { LOOK_ALIKES, nameCharacter } from '../text/characters.ts';
import { withoutPadding } from '../text/decode.ts';
import { type DraftToken, fault, respelling } from './faults.ts';
import { keywordFacts, keywordFor } from './keywords.ts';
import { PATTERN_BITS } from './literals.ts';
import { closeOfUnopenedString, nextQuote, stringExtent } from './strings.ts';
import type { Punctuation, TokenKind } from './tree.ts';
import { isWordPart } from './words.ts';

const NUL = 0x00;
const TAB = 0x09;
const LF = 0x0a;
const FORM_FEED = 0x0c;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const NINE = 0x39;
const LOWER_H = 0x68;
const LOWER_CASE_BIT = 0x20;
const SEMICOLON = 0x3b;
const PUNCTUATION: readonly (Punctuation | undefined)[] = Array.from({ length: 0x80 }, (_, code) =>
  (['[', ']', '(', ')', '{', '}', '=', '-'] as const).find((mark) => mark.charCodeAt(0) === code),
);

const GROUPED_BITS = /[01x]{1,7}(?: [01x]{1,7}){1,7}b\b/iy;
const REST_OF_LINE = /[^\r\n]*/y;
const GLUED_HEX = /\d[\da-f]*h(?=\d|(\w+))/iy;
const FOREIGN_COMMENT = /\/\/|\/\*|#/y;

/** Words other than keywords are still `unknown`. `faults` takes those between the tokens. `tail` follows the text in its file. */
export function scan(text: string, faults: DiagnosticList, tail?: Uint8Array): DraftToken[] {
  return new Scanner(text, faults, tail).run();
}

/** LSP clients hand over the text with its Ctrl-Z and padding. */
export function endOfText(text: string): number {
  const stop = text.indexOf('\x1a');
  return withoutPadding(stop < 0 ? text.length : stop, (offset) => text.charCodeAt(offset));
}

class Scanner {
  private readonly text: string;
  private readonly tokens: DraftToken[] = [];
  private readonly faults: DiagnosticList;
  /** A string that seems unclosed may only be cut short by a Ctrl-Z. */
  private readonly hasQuoteAfterEnd: boolean;
  private offset: number;
  /** Worked out when a comment holds a lone CR. */
  private lineEnd?: string;
  private line: number = 1;
  private lineStart: number = 0;
  /** No quote stands before this offset: each stretch of text is searched for a lone closing quote only once. */
  private searchedForQuote: number = 0;
  /** The index of the token after the latest keyword that takes a string. */
  private stringExpectedAt: number = -1;
  /** The latest fault about odd spaces, which covers all of their kind on its line. */
  private oddSpaces?: { readonly line: number; readonly message: string; readonly edits: TextEdit[] };

  constructor(text: string, faults: DiagnosticList, tail?: Uint8Array) {
    this.faults = faults;
    this.text = text.slice(0, endOfText(text));
    this.hasQuoteAfterEnd = text.includes('"', this.text.length) || tail?.includes(QUOTE) === true;
    this.offset = text.startsWith('\ufeff') ? 1 : 0;
  }

  run(): DraftToken[] {
    const { text } = this;
    while (this.offset < text.length) {
      const code = text.charCodeAt(this.offset);
      if (code === SPACE || code === TAB || code === FORM_FEED || code === NUL) this.offset++;
      else if (code === CR || code === LF) this.lineBreak();
      else if (isWordPart(code)) this.word();
      else this.token(code);
    }
    return this.tokens;
  }

  private lineBreak(): void {
    this.offset += this.text[this.offset] === '\r' && this.text[this.offset + 1] === '\n' ? 2 : 1;
    this.line++;
    this.lineStart = this.offset;
  }

  private token(code: number): void {
    const punctuation = PUNCTUATION[code];
    if (punctuation) this.take(punctuation, this.offset + 1);
    else if (code === QUOTE) this.string();
    else if (code === SEMICOLON) this.comment();
    else if (this.endOf(FOREIGN_COMMENT) > this.offset) this.foreignComment();
    else this.oddCharacter(String.fromCodePoint(this.text.codePointAt(this.offset) ?? 0));
  }

  /** Where a match that starts here ends; here, if there is none. */
  private endOf(pattern: RegExp): number {
    pattern.lastIndex = this.offset;
    return pattern.test(this.text) ? pattern.lastIndex : this.offset;
  }

  /** Moves on to `end`, which is on the same line. */
  private advance(end: number): SourceRange {
    const { offset: start, line, lineStart } = this;
    this.offset = end;
    return { start, end, line, column: start - lineStart + 1, endLine: line, endColumn: end - lineStart + 1 };
  }

  private advanceOverLines(end: number): SourceRange {
    const first = this.advance(this.offset);
    while (this.offset < end) {
      this.offset = this.endOf(REST_OF_LINE);
      if (this.offset < end) this.lineBreak();
    }
    return spanning(first, this.advance(end));
  }

  private take(kind: TokenKind, end: number, spansLines: boolean = false): DraftToken {
    const text = this.text.slice(this.offset, end);
    const source = spansLines ? this.advanceOverLines(end) : this.advance(end);
    const token: DraftToken = { kind, text, source, value: undefined, fault: undefined, tokenTypeIdx: 0 };
    this.tokens.push(token);
    return token;
  }

  /** To the Setup program only LF ends a comment. A file whose lines end in CR is read as its author meant it. */
  private comment(): void {
    const { text } = this;
    let end = this.endOf(REST_OF_LINE);
    const meetsLoneCr = text[end] === '\r' && text[end + 1] !== '\n';
    if (meetsLoneCr) this.lineEnd ??= lineEndOf(text);
    if (!meetsLoneCr || this.lineEnd === '\r') {
      this.take('comment', end);
      return;
    }
    const lf = text.indexOf('\n', end);
    end = lf < 0 ? text.length : lf;
    while (text[end - 1] === '\r') end--;
    this.take('comment', end, true);
  }

  private word(): void {
    const { text, tokens } = this;
    const previous = tokens.length > 0 ? tokens[tokens.length - 1].kind : 'unknown';
    if (tokens.length === this.stringExpectedAt && this.unopenedString()) return;
    let mayBeHex = previous !== '=' && text.charCodeAt(this.offset) <= NINE;
    let end = this.offset;
    while (end < text.length && isWordPart(text.charCodeAt(end))) {
      const isSuffix = mayBeHex && (text.charCodeAt(end) | LOWER_CASE_BIT) === LOWER_H;
      end++;
      if (!isSuffix) continue;
      if (isWordPart(text.charCodeAt(end)) && this.endOfGluedHex() === end) break;
      mayBeHex = false;
    }
    if (previous === '=' && end - this.offset < PATTERN_BITS) end = Math.max(end, this.endOf(GROUPED_BITS));
    const token = this.take('unknown', end);
    const keyword = keywordFor(token.text);
    if (!keyword) return;
    token.kind = keyword;
    if (keywordFacts(keyword)?.takes === 'string') this.stringExpectedAt = tokens.length;
  }

  /** The h ends a number, so a keyword or another number may touch it: `307hint 5`. */
  private endOfGluedHex(): number {
    GLUED_HEX.lastIndex = this.offset;
    const match = GLUED_HEX.exec(this.text);
    return match && (match[1] === undefined || keywordFor(match[1])) ? GLUED_HEX.lastIndex : this.offset;
  }

  private takeString(contentStart: number, contentEnd: number, end: number): DraftToken {
    const content = this.text.slice(contentStart, contentEnd);
    const spansLines = content.includes('\n') || content.includes('\r');
    const token = this.take('string', end, spansLines);
    const lines = spansLines ? content.replace(LINE_BREAK, '\n') : content;
    token.value = lines.includes('\0') ? lines.replaceAll('\0', '') : lines;
    return token;
  }

  private string(): void {
    const { text, offset: start } = this;
    const { contentEnd, closed } = stringExtent(text, start + 1, text[start] === '"');
    const token = this.takeString(start + 1, contentEnd, contentEnd + Number(closed));
    const { source } = token;
    if (!closed) {
      const fix = { title: 'Close the string', safe: false, edits: [inserting(contentEnd, '"')] };
      // If another quote follows, the Setup program closes the string there, and stops at the words after it.
      const hangs = !text.includes('"', start + 1);
      const isCut = hangs && this.hasQuoteAfterEnd;
      const cause = isCut ? 'a Ctrl-Z ends the text inside this string' : 'this string has no closing quote';
      const message = hangs ? `${cause}, so the Setup program hangs` : cause;
      token.fault = fault('unclosed-string', {
        message,
        source,
        fix: isCut ? undefined : fix,
        setup: hangs ? 'hangs' : 'refuses',
      });
    } else if (text[start] !== '"' || text[contentEnd] !== '"') {
      const curly = text[start] === '"' ? text[contentEnd] : text[start];
      const edits = [start, contentEnd].map((quote) => ({ start: quote, end: quote + 1, text: '"' }));
      const message = `this string has a ${nameCharacter(curly)} where it needs a straight one (")`;
      token.fault = fault('pasted-character', {
        message,
        source,
        fix: { title: 'Use straight quotes', safe: true, edits },
      });
    }
  }

  private unopenedString(): boolean {
    const { text, offset: start } = this;
    if (start < this.searchedForQuote) return false;
    const quote = nextQuote(text, start);
    this.searchedForQuote = quote < 0 ? text.length : quote;
    const close = closeOfUnopenedString(text, start);
    if (close === undefined) return false;
    const token = this.takeString(start, close, close + 1);
    const fix = { title: 'Open the string', safe: false, edits: [inserting(start, '"')] };
    token.fault = fault('unclosed-string', { message: 'this string has no opening quote', source: token.source, fix });
    return true;
  }

  private foreignComment(): void {
    const { text, offset: start } = this;
    const marker = text.slice(start, this.endOf(FOREIGN_COMMENT));
    const message = `a comment starts with a semicolon, not with ${marker}`;
    if (marker === '/*') {
      const close = text.indexOf('*/', start + 2);
      const { source } = this.take('comment', close < 0 ? text.length : close + 2, true);
      this.faults.add(fault('syntax', { message, source }));
    } else {
      const { source } = this.take('comment', this.endOf(REST_OF_LINE));
      const edits = [{ start, end: start + marker.length, text: ';' }];
      this.faults.add(fault('syntax', { message, source, fix: { title: 'Write a semicolon', safe: true, edits } }));
    }
  }

  private oddCharacter(character: string): void {
    const plain = LOOK_ALIKES.get(character)?.plain;
    if (plain === '"') {
      this.string();
    } else if (plain === '-') {
      const token = this.take('-', this.offset + 1);
      const message = `this ${nameCharacter(character)} looks like a hyphen, but a range needs a plain one (-)`;
      const fix = respelling(token.source, '-', 'Use a plain hyphen');
      token.fault = fault('pasted-character', { message, source: token.source, fix });
    } else if (plain === ' ' || plain === '') {
      this.oddSpace(character);
    } else {
      this.take('unknown', this.offset + character.length);
    }
  }

  private oddSpace(character: string): void {
    const source = this.advance(this.offset + 1);
    const message = `this line has a ${nameCharacter(character)} where it needs a plain space`;
    if (this.oddSpaces?.line !== source.line || this.oddSpaces.message !== message) {
      this.oddSpaces = { line: source.line, message, edits: [] };
      const fix = { title: 'Use plain spaces', safe: true, edits: this.oddSpaces.edits };
      this.faults.add(fault('pasted-character', { message, source, fix }));
    }
    this.oddSpaces.edits.push(replacing(source, ' '));
  }
}
