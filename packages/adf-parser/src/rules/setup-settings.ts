// The Setup program takes one or more pos, then io, int, arb and mem: each at most once, and in that order.
import { type Fix, hasErrors } from '../diagnostic.ts';
import type { ParsedAdf } from '../parse.ts';
import { inserting, replacing, type SourceRange } from '../source.ts';
import { partsOf } from '../syntax/structure.ts';
import { headOf, type NodeKind, type SyntaxNode } from '../syntax/tree.ts';
import { card, item } from './examples.ts';
import { rearranging } from './rearrange.ts';
import type { CheckedRule } from './rule.ts';

const ORDER: readonly NodeKind[] = ['pos', 'io', 'int', 'arb', 'mem'];
const ONCE_IN_A_FILE: readonly NodeKind[] = ['FixedResources', 'SysMem', 'InitProg', 'Address'];
const NO_BITS = 'pos[0]=XXXXXXXXb';

/** -1 for the settings of later programs, whose place is not on record. */
function rankOf({ kind, tokens }: SyntaxNode): number {
  return tokens[1]?.kind === 'SharedArb' ? -1 : ORDER.indexOf(kind);
}

/** Whether the settings are one or more pos and then each kind once, in order. Nearly all are. */
function isRegular({ children }: SyntaxNode): boolean {
  let previous = 0;
  for (let index = 0; index < children.length; index++) {
    const rank = ORDER.indexOf(children[index].kind);
    if (rank < previous || (rank === previous && rank > 0) || (index === 0 && rank > 0)) return false;
    previous = rank;
  }
  return children.length > 0;
}

function addIrregular({ children }: SyntaxNode, holders: SyntaxNode[]): SyntaxNode[] {
  for (let index = 0; index < children.length; index++) {
    const node = children[index];
    if (node.kind !== 'Choice' && node.kind !== 'FixedResources') addIrregular(node, holders);
    else if (!isRegular(node)) holders.push(node);
  }
  return holders;
}

/** The three rules ask about the same file in turn. */
let latest: { readonly tree: SyntaxNode; readonly holders: SyntaxNode[] } | undefined;

/** FixedResources and the choices that need a closer look, without those that a syntax error has left unreadable. */
function holdersIn({ tree, diagnostics }: ParsedAdf): SyntaxNode[] {
  if (latest?.tree !== tree) latest = { tree, holders: addIrregular(tree, []) };
  const { holders } = latest;
  if (diagnostics.length === 0) return holders;
  const faults = diagnostics
    .filter(({ severity, setup, fix }) => severity === 'error' && setup && !fix)
    .map(({ source }) => source.start);
  let next = 0;
  return holders.filter(({ source }) => {
    while (faults[next] < source.start) next++;
    return !(faults[next] <= source.end);
  });
}

/** The first setting that repeats a keyword, and the one that it repeats. */
function firstRepeat(settings: readonly SyntaxNode[]): [SyntaxNode, SyntaxNode] | undefined {
  let seen = 0;
  for (const setting of settings) {
    const rank = rankOf(setting);
    if (rank <= 0) continue;
    if (seen & (1 << rank)) return [setting, settings.find((earlier) => rankOf(earlier) === rank) ?? setting];
    seen |= 1 << rank;
  }
  return undefined;
}

/** The first setting that stands too late, and the first that it must precede. */
function firstLate(settings: readonly SyntaxNode[]): [SyntaxNode, SyntaxNode] | undefined {
  let highest = 0;
  for (const setting of settings) {
    const rank = rankOf(setting);
    if (rank < 0) continue;
    if (rank < highest) return [setting, settings.find((earlier) => rankOf(earlier) > rank) ?? setting];
    highest = rank;
  }
  return undefined;
}

/** Sorts the settings and joins the lists of one kind. None if an If or unknown text is among them. */
function ordering(parsed: ParsedAdf, { children: settings, holdsUnknown }: SyntaxNode, title: string): Fix | undefined {
  const isPlain = ({ kind, tokens }: SyntaxNode): boolean => kind !== 'If' && kind !== 'block' && tokens[0].text !== '';
  if (holdsUnknown || !settings.every(isPlain)) return undefined;
  const placeOf = ({ kind }: SyntaxNode): number => {
    if (kind === 'vpd') return -1;
    return kind === 'Exec' ? ORDER.length : ORDER.indexOf(kind === 'SharedArb' ? 'arb' : kind);
  };
  const sorted = settings.toSorted((a, b) => placeOf(a) - placeOf(b));
  const joined = new Set(
    sorted.filter((one, index) => index > 0 && rankOf(one) > 0 && rankOf(one) === rankOf(sorted[index - 1])),
  );
  const kept = sorted.filter((one) => !joined.has(one));
  return firstRepeat(kept) ? undefined : { title, safe: true, edits: [rearranging(parsed, sorted, joined)] };
}

const resourceOrder: CheckedRule = {
  id: 'resource-order',
  severity: 'error',
  summary: 'The settings are not in the order pos, io, int, arb, mem.',
  explanation:
    "IBM's Setup program reads FixedResources and each choice in that order alone. It refuses a file that has any other, and the card stays disabled.",
  wrong: card('FixedResources pos[0]=0000000Xb int 5 io 0300h-030Fh'),
  right: card('FixedResources pos[0]=0000000Xb io 0300h-030Fh int 5'),
  check({ parsed }, report): void {
    for (const holder of holdersIn(parsed)) {
      const pair = firstLate(holder.children);
      if (!pair || firstRepeat(holder.children)) continue;
      const [late, early] = pair;
      report({
        message: `${late.kind} must come before ${early.kind}: the Setup program refuses any order but ${ORDER.join(', ')}`,
        source: late.source,
        fix: ordering(parsed, holder, 'Put the settings in order'),
        setup: 'refuses',
      });
    }
  },
};

/** Removes the second FixedResources, if its settings can simply go on from those of the first. */
function joiningFixed(first: SyntaxNode, second: SyntaxNode): Fix | undefined {
  const settings = [...first.children, ...second.children];
  if (first.kind !== 'FixedResources' || firstLate(settings) || firstRepeat(settings)) return undefined;
  // Within one FixedResources, a byte that is set twice is a fault of its own.
  const indexes = settings.filter(({ kind }) => kind === 'pos').map(({ tokens }) => tokens[2]?.value);
  if (new Set(indexes).size < indexes.length) return undefined;
  return { title: 'Join the two', safe: true, edits: [replacing(headOf(second), '')] };
}

const repeatedKeyword: CheckedRule = {
  id: 'repeated-keyword',
  severity: 'error',
  summary: 'A keyword that takes a list, or that a file has once, is given twice.',
  explanation:
    "FixedResources and each choice have at most one io, int, arb and mem, with all its values after it. A file has at most one FixedResources, SysMem, InitProg and Address. IBM's Setup program refuses a file with a second one, and the card stays disabled.",
  wrong: card('FixedResources pos[0]=0000000Xb io 0300h-030Fh io 0330h-0331h'),
  right: card('FixedResources pos[0]=0000000Xb io 0300h-030Fh 0330h-0331h'),
  check({ parsed }, report): void {
    for (const holder of holdersIn(parsed)) {
      const [again, first] = firstRepeat(holder.children) ?? [];
      if (!again || !first) continue;
      report({
        message: `${again.kind} is given twice, which the Setup program refuses; list all the values after one ${again.kind}`,
        source: again.source,
        related: { message: `the first ${again.kind}`, source: headOf(first) },
        fix: ordering(parsed, holder, `Join them after one ${again.kind}`),
        setup: 'refuses',
      });
    }
    const firsts = new Map<NodeKind, SyntaxNode>();
    const parts = partsOf(parsed.tree);
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index];
      if (!ONCE_IN_A_FILE.includes(part.kind) || part.tokens[0]?.kind !== part.kind) continue;
      const first = firsts.get(part.kind);
      if (!first) {
        firsts.set(part.kind, part);
        continue;
      }
      report({
        message: `${part.kind} is given twice, which the Setup program refuses; the first is on line ${first.source.line}`,
        source: headOf(part),
        fix: parts[index - 1] === first && !hasErrors(parsed.diagnostics) ? joiningFixed(first, part) : undefined,
        setup: 'refuses',
      });
    }
  },
};

function holds(node: SyntaxNode, kind: NodeKind): boolean {
  return node.kind === kind || node.children.some((child) => holds(child, kind));
}

/** Which bits a choice among others should set is for the author to say. */
function addingPos(holder: SyntaxNode, isAlone: boolean): Fix | undefined {
  if (holder.kind === 'FixedResources' && holder.children.length === 0) {
    return { title: 'Remove FixedResources', safe: true, edits: [replacing(holder.source, '')] };
  }
  if (holder.kind === 'Choice' && !isAlone) return undefined;
  const before = holder.children[0]?.kind === 'vpd' ? holder.children[0] : holder.tokens[holder.tokens.length - 1];
  return before && { title: `Add ${NO_BITS}`, safe: true, edits: [inserting(before.source.end, ` ${NO_BITS}`)] };
}

const missingPos: CheckedRule = {
  id: 'missing-pos',
  severity: 'error',
  summary: 'A choice, or FixedResources, has no pos.',
  explanation: `IBM's Setup program refuses the file, and the card stays disabled. Where there is no bit to set, write ${NO_BITS}.`,
  wrong: card('FixedResources io 0300h-030Fh'),
  right: card(`FixedResources ${NO_BITS} io 0300h-030Fh`, item('Speed', '"Fast" pos[0]=XXXXXX0Xb')),
  check({ parsed, adf, options: { dialect = 'latest' } }, report): void {
    if (parsed.diagnostics.some(({ rule }) => rule === 'nesting-too-deep')) return;
    let soleChoices: Set<SourceRange> | undefined;
    for (const holder of holdersIn(parsed)) {
      // Whether later programs let Exec stand for the bits is not known.
      if (holder.holdsUnknown || holds(holder, 'pos') || (dialect === 'latest' && holds(holder, 'Exec'))) continue;
      soleChoices ??= new Set(adf.items.flatMap(({ choices }) => (choices.length === 1 ? choices[0].source : [])));
      const what = holder.kind === 'Choice' ? 'this choice' : 'FixedResources';
      report({
        message: `${what} has no pos, so the Setup program refuses the file; write ${NO_BITS} if it sets no bit`,
        source: holder.kind === 'Choice' ? holder.source : headOf(holder),
        fix: hasErrors(parsed.diagnostics) ? undefined : addingPos(holder, soleChoices.has(holder.source)),
        setup: 'refuses',
      });
    }
  },
};

export const SETUP_SETTING_RULES: readonly CheckedRule[] = [resourceOrder, repeatedKeyword, missingPos];
