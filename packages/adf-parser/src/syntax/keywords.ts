import type { TokenKind } from './tree.ts';

interface KeywordFacts {
  /** What comes next, if anything must. Recovery uses it to tell a statement from a word of prose. */
  readonly takes?: 'number' | 'string' | '[' | '(';
  /** The Model 80 manual of 1987 has it. */
  readonly original?: true;
}

const FACTS = {
  AdapterId: { takes: 'number', original: true },
  AdapterName: { takes: 'string', original: true },
  NumBytes: { takes: 'number', original: true },
  FixedResources: { original: true },
  NamedItem: { original: true },
  Prompt: { takes: 'string', original: true },
  Choice: { takes: 'string', original: true },
  Help: { takes: 'string', original: true },
  pos: { takes: '[', original: true },
  io: { takes: 'number', original: true },
  int: { takes: 'number', original: true },
  arb: { takes: 'number', original: true },
  mem: { takes: 'number', original: true },
  SysMem: { takes: 'number' },
  InitProg: {},
  Address: { takes: 'number' },
  Begin: {},
  Device: { takes: 'number' },
  NoDMA: {},
  DynArbAlloc: {},
  End: {},
  ADPItem: { takes: 'number' },
  Exec: {},
  SharedArb: { takes: 'number' },
  vpd: { takes: '(' },
  If: { takes: '(' },
  Else: {},
  PlanarID: { takes: 'number' },
  numslots: { takes: 'number' },
  rom2ram: {},
  split640: {},
  DefSym: { takes: 'string' },
} as const satisfies Record<string, KeywordFacts>;

export type Keyword = keyof typeof FACTS;

/** Every keyword, in its usual spelling. */
export const KEYWORDS: readonly Keyword[] = Object.keys(FACTS) as Keyword[];

const BY_KIND: ReadonlyMap<TokenKind, KeywordFacts> = new Map(KEYWORDS.map((keyword) => [keyword, FACTS[keyword]]));

const LOWER_CASE_BIT = 0x20;
const BY_INITIAL: readonly (readonly Keyword[])[] = Array.from({ length: 0x80 }, (_, code) =>
  KEYWORDS.filter((keyword) => (keyword.charCodeAt(0) | LOWER_CASE_BIT) === code),
);

/** Case is ignored. A Map would have to hash each word of a file, and most are ruled out by their first letter. */
export function keywordFor(word: string): Keyword | undefined {
  const candidates = BY_INITIAL[word.charCodeAt(0) | LOWER_CASE_BIT] ?? [];
  for (let index = 0; index < candidates.length; index++) {
    const keyword = candidates[index];
    if (keyword.length !== word.length) continue;
    if (keyword === word || keyword.toLowerCase() === word.toLowerCase()) return keyword;
  }
  return undefined;
}

/** Undefined for a token that is no keyword. */
export function keywordFacts(kind: TokenKind): KeywordFacts | undefined {
  return BY_KIND.get(kind);
}
