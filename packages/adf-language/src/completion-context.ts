// Where the cursor stands, read from the tokens before it. Text that is being typed seldom has a useful tree.
import type { Keyword, Token, TokenKind } from '@mca-kit/adf-parser';

const OFFERS_VALUES = ['io', 'mem', 'int', 'arb', 'SharedArb', 'NumBytes', 'Address'] as const;

export type ValueOf = (typeof OFFERS_VALUES)[number] | 'pos';

export type CompletionContext =
  | { readonly kind: 'value'; readonly of: ValueOf }
  | { readonly kind: 'condition'; readonly wants: 'term' | 'operator' }
  | { readonly kind: 'statement'; readonly keywords: readonly Keyword[] };

const NOTHING: CompletionContext = { kind: 'statement', keywords: [] };
const SETTINGS: readonly Keyword[] = ['pos', 'io', 'int', 'arb', 'mem'];
const HEADER: readonly Keyword[] = ['AdapterId', 'AdapterName', 'NumBytes'];
const AFTER_HEADER: readonly Keyword[] = ['FixedResources', 'SysMem', 'InitProg', 'Address'];
const BOARD_FACTS: readonly Keyword[] = ['numslots', 'rom2ram', 'split640', 'DefSym'];
const GROUP_FLAGS: readonly Keyword[] = ['Device', 'NoDMA', 'DynArbAlloc'];
const LANDMARKS: readonly TokenKind[] = [
  ...HEADER,
  ...AFTER_HEADER,
  ...(['NamedItem', 'ADPItem', 'Prompt', 'Choice', 'Help', 'Begin', 'End', 'PlanarID'] as const),
];

/** After these comes something that only the author knows: a name, an ID, the end of a range. */
const OWN_VALUE_FOLLOWS: readonly TokenKind[] = [
  ...(['AdapterId', 'AdapterName', 'Prompt', 'Choice', 'Help', 'ADPItem', 'SysMem', 'Device', 'PlanarID'] as const),
  ...(['numslots', 'DefSym', 'pos', 'vpd', 'If', ']', '=', '-', '('] as const),
];

/** `before` are the tokens up to the word being typed, and `all` those of the whole file, both without comments. */
export function completionContext(before: readonly Token[], all: readonly Token[]): CompletionContext {
  const last = before.at(-1)?.kind;
  if (isInCondition(before)) {
    return { kind: 'condition', wants: last === '(' || last === 'operator' ? 'term' : 'operator' };
  }
  const of = OFFERS_VALUES.find((keyword) => keyword === last);
  if (of) return { kind: 'value', of };
  if (last === '[') return { kind: 'value', of: 'pos' };
  if (last && OWN_VALUE_FOLLOWS.includes(last)) return NOTHING;
  return { kind: 'statement', keywords: keywordsAfter(before, all) };
}

function isInCondition(before: readonly Token[]): boolean {
  const start = before.findLastIndex(({ kind }) => kind === 'If' || LANDMARKS.includes(kind));
  if (before[start]?.kind !== 'If') return false;
  const count = (wanted: TokenKind): number => before.slice(start).filter(({ kind }) => kind === wanted).length;
  return count('(') > count(')');
}

/** The Setup program takes one or more pos, then each kind of resource once at most, in a fixed order. */
function settingsAfter(before: readonly Token[]): readonly Keyword[] {
  const kinds = before.slice(before.findLastIndex(({ kind }) => LANDMARKS.includes(kind))).map(({ kind }) => kind);
  if (kinds.includes('If')) return SETTINGS;
  const last = SETTINGS.findLastIndex((keyword) => kinds.includes(keyword));
  if (last < 0) return ['pos'];
  return last === 0 ? SETTINGS : SETTINGS.slice(last + 1);
}

function keywordsAfter(before: readonly Token[], all: readonly Token[]): readonly Keyword[] {
  const lastOf = (kinds: readonly TokenKind[]): TokenKind | undefined =>
    before.findLast(({ kind }) => kinds.includes(kind))?.kind;
  const absent = (keywords: readonly Keyword[]): Keyword[] =>
    keywords.filter((keyword) => !all.some(({ kind }) => kind === keyword));
  const items: Keyword[] = ['NamedItem', 'ADPItem', lastOf(['Begin', 'End']) === 'Begin' ? 'End' : 'Begin'];
  const otherwise: Keyword[] = before.at(-1)?.kind === '}' && lastOf(['If', 'Else']) === 'If' ? ['Else'] : [];

  switch (lastOf(LANDMARKS)) {
    case 'PlanarID':
      return [...absent(BOARD_FACTS.slice(0, -1)), 'DefSym'];
    case 'NamedItem':
    case 'ADPItem':
      return ['Prompt'];
    case 'Prompt':
      return lastOf(['NamedItem', 'ADPItem']) === 'ADPItem' ? ['Exec', 'Help'] : ['Choice', 'If'];
    case 'Choice':
      return [...otherwise, ...(before.at(-1)?.kind === '}' ? [] : settingsAfter(before)), 'Choice', 'If', 'Help'];
    case 'Help':
    case 'End':
      return items;
    case 'Begin':
      return [...GROUP_FLAGS.filter((flag) => lastOf(['Begin', flag]) === 'Begin'), ...items];
    case 'FixedResources':
      return [...otherwise, ...settingsAfter(before), 'Exec', 'If', ...items, ...absent(AFTER_HEADER)];
    default:
      return absent(HEADER).length > 0 ? absent(HEADER) : [...absent(AFTER_HEADER), ...items];
  }
}

/** Characters after which a list of values opens by itself. */
export const COMPLETION_TRIGGERS: readonly string[] = [' ', '[', '('];
