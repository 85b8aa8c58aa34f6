import type { Diagnostic, Fix, Severity, SourceFinding } from '../diagnostic.ts';
import { inserting, replacing, type SourceRange } from '../source.ts';
import type { Keyword } from './keywords.ts';
import type { Token, TokenKind } from './tree.ts';

/** The rules that the parser itself applies. rules/syntax.ts explains them. */
export const SYNTAX_SEVERITIES = {
  'unreadable-file': 'error',
  syntax: 'error',
  'unknown-text': 'error',
  'misspelt-keyword': 'error',
  'unsupported-keyword': 'warning',
  'pasted-character': 'error',
  'unclosed-string': 'error',
  'bad-number': 'error',
  'bad-bit-pattern': 'error',
  'missing-part': 'error',
  'misplaced-part': 'error',
  'unusual-order': 'warning',
  'nesting-too-deep': 'error',
} as const satisfies Record<string, Severity>;

export type SyntaxRuleId = keyof typeof SYNTAX_SEVERITIES;

/** The Setup program refuses the file for it, unless the finding says otherwise. */
export function fault(rule: SyntaxRuleId, finding: SourceFinding): Diagnostic {
  return { rule, severity: SYNTAX_SEVERITIES[rule], setup: 'refuses', ...finding };
}

/** A fix that writes out what the parser has already taken the text to mean. */
export function respelling(source: SourceRange, text: string, title: string = `Write ${text}`): Fix {
  return { title, safe: true, edits: [replacing(source, text)] };
}

/** Which keyword was lost is a guess, so the fix is not safe. */
export function addingKeyword(offset: number, keyword: Keyword): Fix {
  return {
    title: `Add ${keyword}`,
    safe: false,
    edits: [inserting(offset, keyword === 'pos' ? keyword : `${keyword} `)],
  };
}

/** A token while it is being classified. */
export interface DraftToken extends Token {
  kind: TokenKind;
  value?: number | string;
  /** Reported unless the token turns out to be part of unknown text. */
  fault?: Diagnostic;
  /** Set when the token is kept for the grammar: the number by which Chevrotain knows the kind. */
  tokenTypeIdx: number;
}
