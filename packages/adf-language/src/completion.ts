import type { Keyword, Token } from '@mca-kit/adf-parser';
import {
  type CompletionItem,
  CompletionItemKind,
  InsertTextFormat,
  type MarkupContent,
  type Position,
  type TextEdit,
} from 'vscode-languageserver-types';
import { completionContext } from './completion-context.ts';
import { conditionOffers, type Offer, valueOffers } from './completion-values.ts';
import type { AdfDocument } from './document.ts';
import { explainKeyword } from './hover.ts';
import { HEADER_SNIPPET, KEYWORD_HELP } from './keyword-help.ts';
import { markdown } from './markdown.ts';
import { otherUsers, type Surroundings } from './users.ts';

export interface AdfCompletion extends CompletionItem {
  readonly kind: CompletionItemKind;
  readonly documentation?: MarkupContent;
  readonly textEdit: TextEdit;
}

export interface CompletionOptions extends Surroundings {
  /** The character that asked, if the user did not. It opens only a list of values, never one of keywords. */
  readonly trigger?: string;
  /** False for an editor that cannot expand snippets. */
  readonly snippets?: boolean;
}

const LONGEST_WORD = 64;

export function completions(
  document: AdfDocument,
  position: Position,
  options: CompletionOptions = {},
): AdfCompletion[] {
  const { trigger, snippets = true } = options;
  const offset = document.offsetAt(position);
  const { tokens } = document.parsed;
  if (tokens.some((token) => isProseAt(token, offset, position.line + 1))) return [];

  const start =
    offset - (/\w*$/.exec(document.text.slice(Math.max(0, offset - LONGEST_WORD), offset))?.[0].length ?? 0);
  const code = tokens.filter(
    ({ kind, source }) => kind !== 'comment' && (source.end <= start || source.start >= offset),
  );
  const before = code.filter(({ source }) => source.end <= start);
  const context = completionContext(before, code);

  let offers: Offer[];
  if (context.kind === 'value') offers = valueOffers(context.of, document.model, otherUsers(document, options));
  else if (context.kind === 'condition') offers = conditionOffers(context.wants);
  else offers = trigger ? [] : keywordOffers(context.keywords, code.length === 0 && snippets);

  return offers.map(({ snippet, ...offer }, index) => ({
    kind: CompletionItemKind.Value,
    ...offer,
    sortText: String(index).padStart(2, '0'),
    insertTextFormat: snippets ? InsertTextFormat.Snippet : InsertTextFormat.PlainText,
    textEdit: { range: document.rangeOf(start, offset), newText: (snippets && snippet) || offer.label },
  }));
}

/** A comment and an unclosed string go on to the end of their line. */
function isProseAt({ kind, text, source }: Token, offset: number, line: number): boolean {
  if ((kind !== 'comment' && kind !== 'string') || offset <= source.start) return false;
  const isOpen = kind === 'comment' || text.length === 1 || !/["”]$/.test(text);
  return offset < source.end || (isOpen && source.endLine === line);
}

function keywordOffers(keywords: readonly Keyword[], withHeader: boolean): Offer[] {
  const offers = keywords.map(
    (keyword): Offer => ({
      label: keyword,
      kind: CompletionItemKind.Keyword,
      snippet: KEYWORD_HELP[keyword].snippet,
      documentation: markdown(...explainKeyword(keyword)),
    }),
  );
  const header: Offer = {
    label: 'Adapter',
    kind: CompletionItemKind.Snippet,
    detail: 'the whole header',
    snippet: HEADER_SNIPPET,
  };
  return withHeader ? [header, ...offers] : offers;
}
