// Which parts a file and its items must have, and in what order.
import type { Diagnostic } from '../diagnostic.ts';
import { FILE_START } from '../source.ts';
import { fault } from './faults.ts';
import { headOf, type NodeKind, type SyntaxNode } from './tree.ts';

const HEADER: readonly NodeKind[] = ['AdapterId', 'AdapterName', 'NumBytes'];
const EXAMPLES: readonly string[] = ['AdapterId 6A10h', 'AdapterName "My card"', 'NumBytes 4'];
const ORDER: readonly NodeKind[] = [...HEADER, 'FixedResources'];
const LATER_HEADER: readonly NodeKind[] = ['SysMem', 'InitProg', 'Address'];
const BOARD_FACTS: readonly NodeKind[] = ['PlanarID', 'numslots', 'rom2ram', 'split640', 'DefSym'];
const ONCE: readonly NodeKind[] = [...HEADER, 'PlanarID', 'numslots'];

export function isItem({ kind }: SyntaxNode): boolean {
  return kind === 'NamedItem' || kind === 'ADPItem';
}

export function isBoardFile({ children }: SyntaxNode): boolean {
  return children.some(({ kind }) => BOARD_FACTS.includes(kind)) && !children.some(({ kind }) => HEADER.includes(kind));
}

/** The parts of a file, with those of each group after their Begin. */
export function partsOf(file: SyntaxNode): readonly SyntaxNode[] {
  if (!file.children.some(({ kind }) => kind === 'Begin')) return file.children;
  return file.children.flatMap((part) => (part.kind === 'Begin' ? [part, ...part.children] : part));
}

/** `hidesParts` says that unknown text, or the limit of nesting, ends the file. */
export function checkStructure(file: SyntaxNode, hidesParts: boolean): Diagnostic[] {
  const parts = partsOf(file);
  const missing = isBoardFile(file) ? missingPlanarId(parts) : missingHeader(parts, hidesParts);
  const faults = missing.concat(repeats(parts), misorder(parts));
  for (const part of parts) {
    if (hidesParts && part.source.end === file.source.end) continue;
    if (isItem(part)) faults.push(...checkItem(part));
    if (part.kind === 'Begin' && part.tokens.at(-1)?.kind !== 'End') {
      faults.push(fault('missing-part', { message: 'this Begin has no End', source: headOf(part) }));
    }
  }
  return faults;
}

function hasKeyword(node: SyntaxNode): boolean {
  return node.tokens[0]?.kind === node.kind;
}

/** Later header statements have no rank: any place before the items will do. */
function rankOf(part: SyntaxNode): number {
  return isItem(part) || part.kind === 'Begin' ? ORDER.length : ORDER.indexOf(part.kind);
}

function missingHeader(parts: readonly SyntaxNode[], hidesParts: boolean): Diagnostic[] {
  if (parts.length === 0) {
    const message = 'the file has no statements; an ADF starts with AdapterId, AdapterName and NumBytes';
    return hidesParts ? [] : [fault('missing-part', { message, source: FILE_START })];
  }
  if (!parts.some(({ kind }) => HEADER.includes(kind))) {
    const message = 'the header is missing: an ADF starts with AdapterId, AdapterName and NumBytes';
    return parts[0].followsUnknown ? [] : [fault('missing-part', { message, source: headOf(parts[0]) })];
  }
  const absent = HEADER.filter((keyword) => !parts.some(({ kind }) => kind === keyword));
  return absent.flatMap((keyword) => {
    const rank = HEADER.indexOf(keyword);
    const next = parts.find((part) => rankOf(part) > rank || rankOf(part) < 0);
    if (next ? next.followsUnknown : hidesParts) return [];
    const message = `${keyword} is missing: the file needs a line such as ${EXAMPLES[rank]} ${next ? 'before' : 'after'} this`;
    return fault('missing-part', { message, source: headOf(next ?? parts[parts.length - 1]) });
  });
}

function missingPlanarId(parts: readonly SyntaxNode[]): Diagnostic[] {
  if (parts[0].followsUnknown || parts.some(({ kind }) => kind === 'PlanarID')) return [];
  return [
    fault('missing-part', { message: 'PlanarID is missing: a board file starts with it', source: headOf(parts[0]) }),
  ];
}

function repeats(parts: readonly SyntaxNode[]): Diagnostic[] {
  const firstLines = new Map<NodeKind, number>();
  const faults: Diagnostic[] = [];
  for (const { kind, source } of parts) {
    if (firstLines.has(kind)) {
      const message = `${kind} is given twice; the first is on line ${firstLines.get(kind)}`;
      faults.push(fault(HEADER.includes(kind) ? 'misplaced-part' : 'unusual-order', { message, source }));
    } else if (ONCE.includes(kind)) {
      firstLines.set(kind, source.line);
    }
  }
  return faults;
}

/** One part out of place puts others out of order too, so only the first error is reported. */
function misorder(parts: readonly SyntaxNode[]): Diagnostic[] {
  const faults: Diagnostic[] = [];
  const seen = new Set<NodeKind>();
  let highest: SyntaxNode | undefined;
  for (const part of parts.filter(hasKeyword)) {
    const { kind } = part;
    const source = headOf(part);
    const afterItems = highest !== undefined && rankOf(highest) === ORDER.length;
    const isLate = kind === 'FixedResources' ? seen.has('Begin') : LATER_HEADER.includes(kind) && afterItems;
    if (isLate && !seen.has(kind)) {
      faults.push(fault('unusual-order', { message: `${kind} belongs before the items and groups`, source }));
    } else if (highest && rankOf(part) >= 0 && rankOf(part) < rankOf(highest) && !seen.has(kind)) {
      const message = `${kind} must come before ${highest.kind}: the order is ${ORDER.join(', ')}, then the items`;
      return [...faults, fault('misplaced-part', { message, source })];
    }
    seen.add(kind);
    if (!highest || rankOf(part) > rankOf(highest)) highest = part;
  }
  return faults;
}

function checkItem(item: SyntaxNode): Diagnostic[] {
  if (!hasKeyword(item)) return [];
  const has = (wanted: NodeKind): boolean => item.children.some(({ kind }) => kind === wanted);
  const help = item.children.findIndex(({ kind }) => kind === 'Help');
  if (help >= 0 && help + 1 < item.children.length) {
    const surplus = item.children[help + 1];
    if (!hasKeyword(surplus)) return [];
    const message =
      surplus.kind === 'Help' ? 'this item already has its Help' : 'the choices of an item must come before its Help';
    return [fault('misplaced-part', { message, source: headOf(surplus) })];
  }
  const hasChoice = item.kind === 'ADPItem' || has('Choice') || has('If');
  const absent = [!has('Prompt') && 'Prompt', !hasChoice && 'Choice', help < 0 && 'Help'].filter(Boolean);
  if (absent.length === 0 || item.holdsUnknown) return [];
  const needs = item.kind === 'ADPItem' ? 'a Prompt and a Help' : 'a Prompt, at least one Choice, and a Help';
  const message = `this item has no ${absent.join(' and no ')}; it needs ${needs}`;
  return [fault('missing-part', { message, source: headOf(item) })];
}
