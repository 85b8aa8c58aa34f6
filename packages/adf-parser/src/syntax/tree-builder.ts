import { quote } from '@mca-kit/sim';
import type { Fix } from '../diagnostic.ts';
import type { DiagnosticList } from '../diagnostic-list.ts';
import { MAX_NESTING_DEPTH } from '../limits.ts';
import { appended, NONE } from '../lists.ts';
import { FILE_START, type SourceRange, spanning } from '../source.ts';
import { addingKeyword, fault, type SyntaxRuleId } from './faults.ts';
import type { Keyword } from './keywords.ts';
import type { NodeKind, SyntaxNode, Token } from './tree.ts';
import type { KnownText } from './unknown-text.ts';

interface OpenNode {
  readonly kind: NodeKind;
  children: readonly SyntaxNode[];
  /** Where its own start in `ownTokens`. */
  readonly firstOwn: number;
  readonly firstIndex: number;
  /** It has had its one diagnostic. */
  faulted: boolean;
}

/** Ends the parse; the diagnostic has been recorded. */
export class NestingError extends Error {}

/** Collects the tree and the faults while the grammar runs. A statement gets one fault at most. */
export class TreeBuilder {
  private readonly faults: DiagnosticList;
  private readonly stack: OpenNode[] = [];
  private readonly tokens: readonly Token[];
  /** Those of the open nodes, outermost first, up to `ownCount`. */
  private readonly ownTokens: Token[] = [];
  private ownCount: number = 0;
  private readonly gaps: ReadonlySet<number>;
  /** The index of the next token. */
  private index: number = 0;
  /** The latest gap at or before the next token. */
  private latestGap: number = -1;
  private latestFault: number = -1;
  private depth: number = 0;

  constructor({ tokens, gaps }: KnownText, faults: DiagnosticList) {
    this.faults = faults;
    this.tokens = tokens;
    this.gaps = gaps;
    if (gaps.has(0)) this.latestGap = 0;
    this.open('file');
  }

  private get current(): OpenNode {
    return this.stack[this.stack.length - 1];
  }

  open(kind: NodeKind): void {
    this.stack.push({ kind, children: NONE, firstOwn: this.ownCount, firstIndex: this.index, faulted: false });
  }

  /** Opens a node that is named by the next token. */
  openStatement(): void {
    this.open(this.tokens[this.index].kind as Keyword);
  }

  addToken(): void {
    const token = this.tokens[this.index++];
    this.ownTokens[this.ownCount++] = token;
    if (isUnreadable(token)) this.markFaulted();
    if (this.gaps.size > 0 && this.gaps.has(this.index)) this.latestGap = this.index;
  }

  close(): SyntaxNode {
    const { kind, children, firstOwn, firstIndex } = this.current;
    this.stack.pop();
    const tokens = this.ownTokens.slice(firstOwn, this.ownCount);
    this.ownCount = firstOwn;
    const last = this.tokens[this.index - 1]?.source ?? FILE_START;
    const source = this.index > firstIndex ? spanning(this.tokens[firstIndex].source, last) : last;
    const followsUnknown = this.gaps.size > 0 && this.gaps.has(firstIndex);
    const node = { kind, tokens, children, source, followsUnknown, holdsUnknown: this.latestGap > firstIndex };
    if (this.stack.length > 0) this.current.children = appended(this.current.children, node);
    return node;
  }

  finish(): SyntaxNode {
    while (this.stack.length > 1) this.close();
    return this.close();
  }

  descend(): void {
    if (++this.depth <= MAX_NESTING_DEPTH) return;
    const message = `this is nested more than ${MAX_NESTING_DEPTH} deep, which is the limit; the rest of the file is not read`;
    this.faults.add(fault('nesting-too-deep', { message, source: this.tokens[this.index].source }));
    throw new NestingError();
  }

  ascend(): void {
    this.depth--;
  }

  /** Something is absent after the latest token. */
  missing(message: string): void {
    this.report('syntax', message, this.tokens[this.index - 1].source);
  }

  /** The next token starts a statement whose keyword is absent. */
  missingKeyword(keyword: Keyword, message: string): void {
    const { source } = this.tokens[this.index];
    this.report('missing-part', message, source, addingKeyword(source.start, keyword));
  }

  /** The next token has no place here. Nor is anything said about the one after it, which may be its operand. */
  unexpected(): void {
    const { kind, text, source } = this.tokens[this.index];
    const what = kind === 'string' ? 'this string' : quote(text);
    this.report('syntax', STRAYS[kind] ?? `${what} does not belong ${placeIn(this.current.kind)}`, source);
    this.latestFault = this.index + 1;
  }

  private report(rule: SyntaxRuleId, message: string, source: SourceRange, fix?: Fix): void {
    const followsFault = this.latestFault === this.index || this.gaps.has(this.index);
    const explained = this.statement.faulted || followsFault || isUnreadable(this.tokens[this.index]);
    if (!explained) this.faults.add(fault(rule, { message, source, fix }));
    this.latestFault = this.index;
    this.markFaulted();
  }

  /** A range or a parenthesis is a part of its statement, not a statement of its own. */
  private get statement(): OpenNode {
    return this.stack.findLast(({ kind }) => kind !== 'range' && kind !== 'expression') ?? this.current;
  }

  private markFaulted(): void {
    const { statement } = this;
    if (!CONTAINERS.has(statement.kind)) statement.faulted = true;
  }
}

/** It has a diagnostic of its own. */
function isUnreadable(token: Token | undefined): boolean {
  return (token?.kind === 'number' || token?.kind === 'bits') && token.value === undefined;
}

const CONTAINERS: ReadonlySet<NodeKind> = new Set(['file', 'Begin', 'NamedItem', 'FixedResources', 'block']);

const STRAYS: Partial<Record<Token['kind'], string>> = {
  End: 'this End has no Begin',
  Else: 'this Else has no If; put braces round what the If covers',
  '}': 'this closing brace has no opening one',
  Device: 'Device belongs directly after Begin',
  NoDMA: 'NoDMA belongs after Begin and Device',
  DynArbAlloc: 'DynArbAlloc belongs after Begin and Device',
};

const PLACES: Partial<Record<NodeKind, string>> = {
  int: 'in a list of interrupt levels, which are single numbers',
  arb: 'in a list of arbitration levels, which are single numbers',
  io: 'in a list of ranges such as 0220h-022Fh',
  mem: 'in a list of ranges such as 0C8000h-0CBFFFh',
  pos: 'in a setting such as pos[0]=XXXXXX1Xb',
  Choice: 'here: a setting starts with pos, io, int, arb or mem',
  FixedResources: 'here: a setting starts with pos, io, int, arb or mem',
  If: 'in a condition such as (submodel eq 1)',
  expression: 'in a condition such as (submodel eq 1)',
};

function placeIn(kind: NodeKind): string {
  return PLACES[kind] ?? (CONTAINERS.has(kind) ? 'here' : `after ${kind}`);
}
