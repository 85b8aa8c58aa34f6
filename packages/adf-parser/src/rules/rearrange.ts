// Moves settings about, each with its comments, and keeps the layout between them.
import type { ParsedAdf } from '../parse.ts';
import { lineEndOf, type TextEdit } from '../source.ts';
import type { SyntaxNode, Token } from '../syntax/tree.ts';

/** A setting with the comments above it and the one after it on its line. */
interface Piece {
  readonly start: number;
  readonly end: number;
  readonly endsInComment: boolean;
}

/** The index of the first token that starts at or after the offset. */
function indexAt(tokens: readonly Token[], offset: number): number {
  let [low, high] = [0, tokens.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (tokens[middle].source.start < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

function piecesOf({ tokens }: ParsedAdf, settings: readonly SyntaxNode[]): Map<SyntaxNode, Piece> {
  const last = settings[settings.length - 1];
  // A comment after a line of several settings is about them all.
  const lastSharesLine = settings.length > 1 && settings[settings.length - 2].source.endLine === last.source.line;
  const pieces = new Map<SyntaxNode, Piece>();
  let end = settings[0].source.start;
  for (const setting of settings) {
    const start = tokens[indexAt(tokens, end)].source.start;
    const next: Token | undefined = tokens[indexAt(tokens, setting.source.end)];
    const endsInComment =
      next?.kind === 'comment' && next.source.line === setting.source.endLine && !(setting === last && lastSharesLine);
    end = (endsInComment ? next : setting).source.end;
    pieces.set(setting, { start, end, endsInComment });
  }
  return pieces;
}

/** Writes neighbouring settings in a new order. Those in `joined` lose their keyword. */
export function rearranging(
  parsed: ParsedAdf,
  order: readonly SyntaxNode[],
  joined: ReadonlySet<SyntaxNode>,
): TextEdit {
  const { text } = parsed;
  const written = order.toSorted((a, b) => a.source.start - b.source.start);
  const pieces = piecesOf(parsed, written);
  const places = [...pieces.values()];
  const newLine = lineEndOf(text) + ' '.repeat(written[0].source.column - 1);
  const { end } = places[places.length - 1];
  const parts = order.map((setting, index) => {
    const piece = pieces.get(setting) ?? places[index];
    const { start: keywordStart, end: keywordEnd } = setting.tokens[0].source;
    const own = joined.has(setting)
      ? text.slice(piece.start, keywordStart) + text.slice(keywordEnd, piece.end).replace(/^[ \t]+/, '')
      : text.slice(piece.start, piece.end);
    const isLast = index === order.length - 1;
    const gap = text.slice(places[index].end, isLast ? end + 1 : places[index + 1].start);
    if (piece.endsInComment && !/[\r\n]/.test(gap)) return own + newLine;
    if (isLast) return /\w/.test(gap) ? `${own} ` : own;
    return own + (gap || ' ');
  });
  return { start: places[0].start, end, text: parts.join('') };
}
