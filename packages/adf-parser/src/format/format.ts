// Decides which tokens start a line or a column. The layout changes nothing but white space and the case of keywords and bits.
import { hasErrors } from '../diagnostic.ts';
import { type ParsedAdf, parse } from '../parse.ts';
import { mendForSetup } from '../setup-program.ts';
import { lineEndOf } from '../source.ts';
import { keywordFacts } from '../syntax/keywords.ts';
import { endOfText } from '../syntax/scanner.ts';
import { isItem } from '../syntax/structure.ts';
import type { SyntaxNode, Token } from '../syntax/tree.ts';
import { LinePrinter } from './printer.ts';

const STEP = 2;

/**
 * The formatted text, with the file's own line ends; undefined if the text has a syntax error or unknown text. What
 * the Setup program would refuse is mended first, where the meaning is plain.
 */
export function format(text: string): string | undefined {
  return formatParsed(mendForSetup(parse(text)).parsed);
}

/** The layout alone. */
export function formatParsed(parsed: ParsedAdf): string | undefined {
  const { text, tokens, tree, diagnostics } = parsed;
  if (hasErrors(diagnostics) || tokens.some(({ kind }) => kind === 'unknown')) return undefined;
  const printer = new LinePrinter(tokens);
  new Layout(printer).parts(tree.children, 0);
  const lineEnd = lineEndOf(text);
  const mark = text.startsWith('\ufeff') ? '\ufeff' : '';
  return mark + printer.finish().join(lineEnd) + lineEnd + text.slice(endOfText(text));
}

function spell({ kind, text, value }: Token): string {
  if (kind === 'bits') return `${String(value).toUpperCase()}b`;
  if (kind === 'operator') return text.toLowerCase();
  return keywordFacts(kind) ? kind : text;
}

/** The tokens of a node and of its children, in file order. */
function tokensOf(node: SyntaxNode): readonly Token[] {
  if (node.children.length === 0) return node.tokens;
  return [...node.tokens, ...node.children.flatMap(tokensOf)].sort((a, b) => a.source.start - b.source.start);
}

function isTight(previous: Token, token: Token, statement: SyntaxNode): boolean {
  if (statement.kind === 'pos' || statement.kind === 'vpd') return true;
  return previous.kind === '(' || previous.kind === '-' || token.kind === ')' || token.kind === '-';
}

function isSimple({ kind }: SyntaxNode): boolean {
  return kind !== 'If' && kind !== 'block';
}

class Layout {
  constructor(private readonly printer: LinePrinter) {}

  parts(parts: readonly SyntaxNode[], indent: number): void {
    let previous: SyntaxNode | undefined;
    for (const part of parts) {
      const isLarge = (node: SyntaxNode): boolean => isItem(node) || node.kind === 'Begin';
      this.printer.line(indent, { apart: previous !== undefined && (isLarge(part) || isLarge(previous)) });
      if (isItem(part)) this.item(part, indent);
      else if (part.kind === 'Begin') this.group(part, indent);
      else if (part.kind === 'FixedResources') this.fixedResources(part, indent);
      else this.statement(part);
      previous = part;
    }
  }

  private words(tokens: readonly Token[]): void {
    for (const token of tokens) this.printer.put(spell(token), 'space');
  }

  private statement(node: SyntaxNode, join: 'space' | 'cell' = 'space'): void {
    const tokens = tokensOf(node);
    for (const [index, token] of tokens.entries()) {
      if (index > 1 && tokens[index + 1]?.kind === '-') this.printer.wrapFor(2 * token.text.length + 2);
      const later = index > 0 && isTight(tokens[index - 1], token, node) ? 'tight' : 'space';
      this.printer.put(spell(token), index === 0 ? join : later);
    }
  }

  private group({ tokens: [begin, end], children }: SyntaxNode, indent: number): void {
    const facts = children.filter(({ kind }) => kind === 'Device' || kind === 'NoDMA' || kind === 'DynArbAlloc');
    this.words([begin, ...facts.flatMap(tokensOf)]);
    this.parts(children.slice(facts.length), indent + STEP);
    this.printer.line(indent);
    this.words([end]);
  }

  private fixedResources({ tokens, children }: SyntaxNode, indent: number): void {
    this.words(tokens);
    this.rows(children, indent + STEP, {});
  }

  private item({ tokens, children }: SyntaxNode, indent: number): void {
    this.words(tokens);
    const heading = children.filter(({ kind }) => kind === 'Prompt' || kind === 'Exec');
    this.words(heading.flatMap(tokensOf));
    this.rows(children.slice(heading.length), indent + STEP, {});
  }

  /** One line for each. */
  private rows(nodes: readonly SyntaxNode[], indent: number, table: object): void {
    for (const node of nodes) {
      this.printer.line(indent, { table: node.kind === 'Choice' ? table : undefined });
      if (node.kind === 'Choice') this.choice(node, indent);
      else if (node.kind === 'Help') this.help(node);
      else if (node.kind === 'If') this.conditional(node, indent);
      else if (node.kind === 'block') this.block(node, indent);
      else this.statement(node);
    }
  }

  private choice({ tokens, children }: SyntaxNode, indent: number): void {
    this.words(tokens);
    if (!children.every(isSimple)) {
      this.rows(children, indent + STEP, {});
      return;
    }
    for (const setting of children) {
      this.printer.wrapFor(tokensOf(setting).reduce((columns, { text }) => columns + text.length, 1));
      this.statement(setting, 'cell');
    }
  }

  /** The later lines of a text cannot move, so one that starts a line of its own stays in line with them. */
  private help({ tokens: [keyword, text] }: SyntaxNode): void {
    this.words([keyword]);
    const { line, endLine, column } = text.source;
    if (line > keyword.source.line && endLine > line) this.printer.line(column - 1);
    this.words([text]);
  }

  private conditional({ tokens, children: [test, block, otherwise] }: SyntaxNode, indent: number): void {
    this.words(tokens);
    this.statement(test);
    this.block(block, indent);
    if (!otherwise) return;
    if (block.tokens.length === 0) this.printer.line(indent);
    this.words(otherwise.tokens);
    this.block(otherwise.children[0], indent);
  }

  private block({ tokens: braces, children }: SyntaxNode, indent: number): void {
    this.words(braces.slice(0, 1));
    this.rows(children, indent + STEP, {});
    if (braces.length === 0) return;
    this.printer.line(indent);
    this.words(braces.slice(1));
  }
}
