// `; mca-ignore RULE...` for one line, and `; mca-ignore-file RULE...` for the whole file.

import { nearestWord, quote } from '@mca-kit/sim';
import type { Remark } from '../diagnostic.ts';
import type { ParsedAdf } from '../parse.ts';
import type { TextEdit } from '../source.ts';
import { SYNTAX_SEVERITIES } from '../syntax/faults.ts';
import type { Token } from '../syntax/tree.ts';
import { card } from './examples.ts';
import type { CheckedRule } from './rule.ts';

const DIRECTIVE = /^;\s*mca-ignore(-file)?(?![\w-]):?(.*)$/i;

/** A reason may follow the names. */
const REASON = /(?:^|\s)--|:/;

const WHOLE_FILE = 0;
const NO_LINE = -1;

/** Suggestions cost time, and a file with this many is hostile. */
const MAX_SUGGESTIONS = 100;

export const UNUSED_SUPPRESSION: CheckedRule = {
  id: 'unused-suppression',
  severity: 'warning',
  summary: 'A suppression comment suppresses nothing.',
  explanation:
    'The fault has been mended, the comment is on the wrong line, or it names no rule. Left in place, it would hide the next real fault. Errors of syntax cannot be suppressed.',
  wrong: card('; mca-ignore card-enable-bit', 'FixedResources pos[0]=0000000Xb'),
  right: card('; mca-ignore card-enable-bit -- the old driver tests it', 'FixedResources pos[0]=00000000b'),
};

interface Suppression {
  readonly comment: Token;
  /** What to delete to be rid of the comment. */
  readonly removal: TextEdit;
  readonly line: number;
  readonly rules: readonly string[];
}

export class Suppressions {
  private readonly comments: Suppression[] = [];
  /** Whether each `line rule` has been used. */
  private readonly used: Map<string, boolean> = new Map();
  /** A string that spans lines can hold no comment, so its lines go with its first. */
  private readonly firstLines: Map<number, number> = new Map();

  constructor({ text, tokens }: ParsedAdf) {
    if (!/mca-ignore/i.test(text)) return;
    let nextCodeLine = NO_LINE;
    for (let index = tokens.length - 1; index >= 0; index--) {
      const { kind, source } = tokens[index];
      if (kind === 'comment') this.read(text, tokens[index], tokens[index - 1], nextCodeLine);
      else nextCodeLine = source.line;
      const first = tokens[index - 1]?.kind === 'Help' ? tokens[index - 1].source.line : source.line;
      for (let line = first + 1; kind === 'string' && line <= source.endLine; line++) this.firstLines.set(line, first);
    }
    this.comments.reverse();
  }

  private read(text: string, comment: Token, previous: Token | undefined, nextCodeLine: number): void {
    const match = DIRECTIVE.exec(comment.text);
    if (!match) return;
    const { start, end, line: ownLine, column } = comment.source;
    const followsCode = previous?.source.endLine === ownLine;
    const line = match[1] ? WHOLE_FILE : followsCode ? ownLine : nextCodeLine;
    const rules =
      match[2]
        .split(REASON)[0]
        .toLowerCase()
        .match(/[^\s,]+/g) ?? [];
    const lineEnd = /^\r?\n?/.exec(text.slice(end, end + 2))?.[0] ?? '';
    const removal = followsCode
      ? { start: previous.source.end, end, text: '' }
      : { start: start - (column - 1), end: end + lineEnd.length, text: '' };
    this.comments.push({ comment, removal, line, rules });
    for (const rule of rules) this.used.set(`${line} ${rule}`, false);
  }

  /** Whether a comment suppresses the diagnostic; that comment is then used. */
  covers({ rule, source }: Remark): boolean {
    if (this.used.size === 0) return false;
    const lines = [source.line, this.firstLines.get(source.line), WHOLE_FILE];
    const key = lines.map((line) => `${line} ${rule}`).find((candidate) => this.used.has(candidate));
    if (key) this.used.set(key, true);
    return key !== undefined;
  }

  unused(rules: ReadonlyMap<string, CheckedRule>): Remark[] {
    let suggestions = 0;
    return this.comments.flatMap(({ comment: { source }, removal, line, rules: names }) => {
      const idle = names.filter((name) => !this.used.get(`${line} ${name}`) && !rules.get(name)?.situational);
      if (names.length > 0 && idle.length === 0) return [];
      const unknown = idle.find((name) => !rules.has(name));
      const meant = unknown && suggestions++ < MAX_SUGGESTIONS ? nearestWord(unknown, [...rules.keys()]) : undefined;
      const removable = idle.length === names.length && !unknown;
      const fix = removable ? { title: 'Remove the comment', safe: true, edits: [removal] } : undefined;
      const { id: rule, severity } = UNUSED_SUPPRESSION;
      const syntax = idle.find((name) => isSyntaxError(rules.get(name)));
      const message = syntax
        ? `${syntax} is an error of syntax, which no comment suppresses`
        : whyUnused(idle, line, unknown, meant);
      return { rule, severity, message, source, fix };
    });
  }
}

/** With such an error a part of the file goes unread, so silence would be no verdict. */
export function isSyntaxError(rule: CheckedRule | undefined): boolean {
  return rule !== undefined && rule.severity === 'error' && rule.id in SYNTAX_SEVERITIES;
}

function whyUnused(idle: readonly string[], line: number, unknown?: string, meant?: string): string {
  if (idle.length === 0) return 'this suppression names no rule; write, for one, mca-ignore card-enable-bit';
  if (unknown) return `there is no rule ${quote(unknown)}${meant ? `; did you mean ${meant}?` : ''}`;
  const place = line > 0 ? `line ${line}` : line === WHOLE_FILE ? 'the file' : 'the text after it';
  return `this suppression is unused: ${place} has no ${[...new Set(idle)].join(' or ')} to suppress`;
}
