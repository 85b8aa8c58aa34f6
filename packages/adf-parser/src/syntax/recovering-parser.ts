import {
  EmbeddedActionsParser,
  type IOrAlt,
  type IToken,
  type OrMethodOpts,
  type TokenType,
  tokenMatcher,
} from 'chevrotain';
import type { DiagnosticList } from '../diagnostic-list.ts';
import type { Keyword } from './keywords.ts';
import { ONE_TOKEN_LOOKAHEAD } from './lookahead.ts';
import { T } from './token-types.ts';
import type { NodeKind, SyntaxNode, TokenKind } from './tree.ts';
import { NestingError, TreeBuilder } from './tree-builder.ts';
import type { KnownText } from './unknown-text.ts';

export type GrammarRule = () => void;

/**
 * The words in which the grammar is written. Chevrotain's own recovery speaks of tokens and skips too much, so it is
 * off: what a statement needs is optional to Chevrotain, and its absence is reported in the language's terms.
 * `index` tells apart the uses of one Chevrotain method in one rule.
 */
export abstract class RecoveringParser extends EmbeddedActionsParser {
  /** Absent while Chevrotain records the grammar. */
  private builder?: TreeBuilder;

  protected abstract readonly file: GrammarRule;

  // A method that holds a closure allocates at every call, even one that does not reach it. So the busy ones hold none.
  private readonly strayOperand: () => void = () => this.stray(9, T.Operand);

  /** `validate` has Chevrotain check the grammar and use its own lookahead, which only a test needs. */
  constructor(validate: boolean) {
    super(T, validate ? { maxLookahead: 1 } : { skipValidations: true, lookaheadStrategy: ONE_TOKEN_LOOKAHEAD });
  }

  parse(known: KnownText, faults: DiagnosticList): SyntaxNode {
    const builder = new TreeBuilder(known, faults);
    this.builder = builder;
    // Without recovery or a CST, Chevrotain reads nothing of a token but its tokenTypeIdx.
    this.input = known.tokens as unknown as IToken[];
    try {
      this.file();
      if (this.errors.length > 0) throw new Error(`The grammar has a hole: ${this.errors[0].message}`);
    } catch (error) {
      if (!(error instanceof NestingError)) throw error;
    }
    return builder.finish();
  }

  /** A rule that is one of several ways. Like the next two, it spares a parse the making of closures. */
  protected eitherRule(name: string, ways: IOrAlt<unknown>[] | OrMethodOpts<unknown>): GrammarRule {
    return this.RULE(name, () => this.OR(ways));
  }

  protected nodeRule(name: string, kind: NodeKind, body: () => void): GrammarRule {
    return this.RULE(name, () => this.node(kind, body));
  }

  protected statementRule(name: string, keyword: TokenType, operands?: () => void): GrammarRule {
    return this.RULE(name, () => this.statement(keyword, operands));
  }

  protected kindAhead(distance: number): TokenKind | undefined {
    return (this.LA(distance) as { kind?: TokenKind }).kind;
  }

  protected node(kind: NodeKind, body: () => void): void {
    this.builder?.open(kind);
    body();
    this.builder?.close();
  }

  /** A keyword and its operands. Any further operands are its fault, and go with it. */
  protected statement(keyword: TokenType, operands?: () => void): void {
    this.builder?.openStatement();
    this.take(0, keyword);
    operands?.();
    this.surplus();
    this.builder?.close();
  }

  protected surplus(): void {
    if (this.RECORDING_PHASE || tokenMatcher(this.LA(1), T.Operand)) this.many(9, this.strayOperand);
  }

  protected nested(body: () => void): void {
    this.builder?.descend();
    body();
    this.builder?.ascend();
  }

  protected take(index: number, type: TokenType): true {
    this.consume(index, type);
    this.builder?.addToken();
    return true;
  }

  protected accept(index: number, type: TokenType): boolean {
    if (this.RECORDING_PHASE) return this.recordOptional(index, type);
    return tokenMatcher(this.LA(1), type) && this.take(index, type);
  }

  private recordOptional(index: number, type: TokenType): boolean {
    return this.option(index, () => this.take(index, type)) !== undefined;
  }

  protected expect(index: number, type: TokenType, message: string): void {
    if (!this.accept(index, type)) this.missing(message);
  }

  protected required(body: () => void, message: string): void {
    const found = this.OPTION(() => {
      body();
      return true;
    });
    if (!found) this.missing(message);
  }

  protected missing(message: string): void {
    this.builder?.missing(message);
  }

  protected missingKeyword(keyword: Keyword, message: string): void {
    this.builder?.missingKeyword(keyword, message);
  }

  protected stray(index: number, type: TokenType): void {
    this.builder?.unexpected();
    this.take(index, type);
  }
}
