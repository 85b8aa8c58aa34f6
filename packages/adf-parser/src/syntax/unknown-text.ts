// Takes what the language does not have out of the grammar's way: a misspelt keyword becomes the keyword, a lost
// one is put back, and any other stretch is dropped whole. Each costs one diagnostic.

import { nearestWord, quote } from '@mca-kit/sim';
import type { Diagnostic } from '../diagnostic.ts';
import type { DiagnosticList } from '../diagnostic-list.ts';
import { replacing, spanning } from '../source.ts';
import { nameCharacter } from '../text/characters.ts';
import { type DraftToken, fault, respelling } from './faults.ts';
import { KEYWORDS, type Keyword, keywordFacts, keywordFor } from './keywords.ts';
import { lostKeyword, standIn } from './lost-keywords.ts';
import { isKeywordType, typeIndexOf } from './token-types.ts';
import type { Token, TokenKind } from './tree.ts';
import { isWord } from './words.ts';

/** Words that people expect the language to have. */
const SYNONYMS: ReadonlyMap<string, Keyword> = new Map([
  ['irq', 'int'],
  ['interrupt', 'int'],
  ['dma', 'arb'],
  ['memory', 'mem'],
  ['rom', 'mem'],
  ['port', 'io'],
  ['item', 'NamedItem'],
  ['option', 'Choice'],
]);

/** IBM documents these statements, but no description of their syntax survives. */
const UNSUPPORTED = /^(vcheck|input\w*|(en\w*)?lock\w*|pio|prog\w*io)$/i;

const ITEM_BOUNDS: ReadonlySet<TokenKind> = new Set(['NamedItem', 'ADPItem', 'Begin', 'End']);

/** In a word this long, one or two wrong letters leave no doubt about the keyword. */
const SURE_LENGTH = 4;

/** Suggestions cost time, and a file with this many unknown words is no ADF. */
const MAX_SUGGESTIONS = 500;

export interface KnownText {
  readonly tokens: readonly DraftToken[];
  /** The indexes in `tokens` before which text was dropped. */
  readonly gaps: ReadonlySet<number>;
}

/** `tokens` holds no comments. */
export function dropUnknownText(tokens: readonly DraftToken[], faults: DiagnosticList): KnownText {
  return new TokenFilter(tokens, faults).run();
}

class TokenFilter {
  private readonly kept: DraftToken[] = [];
  private readonly gaps: Set<number> = new Set();
  private suggestions: number = 0;
  private inItem: boolean = false;
  private latestKeyword?: TokenKind;
  /** Opening braces that were dropped; their partners go too. */
  private droppedBraces: number = 0;

  constructor(
    private readonly tokens: readonly DraftToken[],
    private readonly faults: DiagnosticList,
  ) {}

  run(): KnownText {
    for (let index = 0; index < this.tokens.length; index++) {
      const token = this.tokens[index];
      if (token.kind === '}' && this.droppedBraces > 0) this.droppedBraces--;
      else if (token.kind !== 'unknown' || this.mendSpelling(index)) this.keepAt(index);
      else if (this.mendSplitKeyword(index)) index++;
      else index = this.drop(index);
    }
    return { tokens: this.kept, gaps: this.gaps };
  }

  private keepAt(index: number): void {
    const token = this.tokens[index];
    const lost = lostKeyword(this.tokens, index, this.latestKeyword);
    if (lost && !this.gaps.has(this.kept.length)) this.keep(standIn(lost, token));
    this.keep(token);
  }

  private keep(token: DraftToken): void {
    token.tokenTypeIdx = typeIndexOf(token.kind);
    if (isKeywordType(token.tokenTypeIdx)) this.latestKeyword = token.kind;
    if (token.kind === 'NamedItem' || token.kind === 'Help') this.inItem = token.kind === 'NamedItem';
    if (token.fault) this.faults.add(token.fault);
    this.kept.push(token);
  }

  /** Whether the token after `index` is what the keyword needs. */
  private fits(keyword: TokenKind, index: number): boolean {
    const takes = keywordFacts(keyword)?.takes;
    const next: Token | undefined = this.tokens[index + 1];
    if (!next) return !takes;
    if (takes === 'number') return (next.kind === 'number' && next.value !== undefined) || next.kind === 'SharedArb';
    if (takes) return next.kind === takes;
    return next.kind !== 'unknown' || this.startsLine(index + 1);
  }

  private startsLine(index: number): boolean {
    return index === 0 || this.tokens[index - 1].source.endLine < this.tokens[index].source.line;
  }

  private mendSpelling(index: number): boolean {
    const token = this.tokens[index];
    const { text, source } = token;
    if (!isWord(token) || UNSUPPORTED.test(text) || this.touchesString(index)) return false;
    if (this.suggestions++ > MAX_SUGGESTIONS) return false;
    const synonym = SYNONYMS.get(text.toLowerCase());
    const candidates = KEYWORDS.filter((keyword) => this.fits(keyword, index));
    const keyword = synonym && candidates.includes(synonym) ? synonym : nearestWord(text, candidates);
    if (!keyword) return false;
    const fix = { ...respelling(source, keyword), safe: !synonym && keyword.length >= SURE_LENGTH };
    token.kind = keyword;
    token.fault = fault('misspelt-keyword', {
      message: `${quote(text)} is not a keyword; did you mean ${keyword}?`,
      source,
      fix,
    });
    return true;
  }

  /** `Named Item` */
  private mendSplitKeyword(index: number): boolean {
    const [first, second] = [this.tokens[index], this.tokens[index + 1]];
    const keyword = second && !this.startsLine(index + 1) ? keywordFor(first.text + second.text) : undefined;
    if (!keyword) return false;
    const source = spanning(first.source, second.source);
    const message = `"${first.text} ${second.text}" is not a keyword; did you mean ${keyword}?`;
    this.keep({
      ...first,
      kind: keyword,
      source,
      fault: fault('misspelt-keyword', { message, source, fix: respelling(source, keyword) }),
    });
    return true;
  }

  private touchesString(index: number): boolean {
    const previous: Token | undefined = this.tokens[index - 1];
    return previous?.kind === 'string' && previous.source.end === this.tokens[index].source.start;
  }

  /** Drops the stretch that starts at `first`, and returns the index of its last token. */
  private drop(first: number): number {
    const token = this.tokens[first];
    if (token.text === ',' && this.separatesValues(first)) {
      const fix = { title: 'Remove the comma', safe: true, edits: [replacing(token.source, ' ')] };
      this.faults.add(
        fault('syntax', { message: 'values are separated by spaces, not commas', source: token.source, fix }),
      );
      return first;
    }
    let last = first;
    const isInput = /^input/i.test(token.text);
    while (last + 1 < this.tokens.length && !(isInput ? this.endsInput(last + 1) : this.resumes(last + 1, first))) {
      const { kind } = this.tokens[++last];
      this.droppedBraces += Number(kind === '{') - Number(kind === '}');
    }
    this.faults.add(this.describe(first, last));
    for (let index = first; index <= last; index++) this.tokens[index].kind = 'unknown';
    this.gaps.add(this.kept.length);
    return last;
  }

  private separatesValues(index: number): boolean {
    const before = this.tokens[index - 1]?.kind;
    return (before === 'number' || before === 'bits') && this.tokens[index + 1]?.kind !== 'unknown';
  }

  private endsInput(index: number): boolean {
    const { kind } = this.tokens[index];
    return ITEM_BOUNDS.has(kind) || (this.inItem && kind === 'Help');
  }

  /** Whether the language starts again at `index`, after unknown text that began at `first`. */
  private resumes(index: number, first: number): boolean {
    const { kind, text } = this.tokens[index];
    if (kind === '}') return this.droppedBraces === 0;
    if (kind === 'unknown') return this.startsLine(index) && text.length >= SURE_LENGTH && this.mendSpelling(index);
    const facts = keywordFacts(kind);
    if (!facts || !this.fits(kind, index)) return false;
    if (this.startsLine(index) || index === first + 1) return true;
    // Prose has "int 5", "address 300" and "end" in it too.
    const isProse = this.startsLine(first) && this.tokens[first + 1].kind === 'unknown';
    return !isProse || (facts.original === true && facts.takes !== 'number');
  }

  private describe(first: number, last: number): Diagnostic {
    const token = this.tokens[first];
    const source = spanning(token.source, this.tokens[last].source);
    if (UNSUPPORTED.test(token.text)) {
      const message = `the syntax of ${quote(token.text)} is not known, so this statement is not checked and has no effect here`;
      return fault('unsupported-keyword', { message, source });
    }
    if (this.touchesString(first) && this.tokens[last].kind === 'string') {
      const message = 'a string cannot hold a double quote, so it ends before this text; use single quotes inside it';
      return fault('unknown-text', { message, source });
    }
    const what = isWord(token)
      ? `${quote(token.text)} is not a keyword`
      : `the ${nameCharacter(token.text)} has no meaning here`;
    const advice = this.startsLine(first) && last > first ? '; if this is a comment, start it with a semicolon' : '';
    return fault('unknown-text', { message: what + advice, source });
  }
}
