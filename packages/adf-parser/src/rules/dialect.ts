// What later Setup programs read, and those of 1987 and 1989 do not.

import { keywordFacts } from '../syntax/keywords.ts';
import type { SyntaxNode, Token, TokenKind } from '../syntax/tree.ts';
import { card, item } from './examples.ts';
import type { CheckedRule } from './rule.ts';

const KEYWORDS_OF_1989: ReadonlySet<TokenKind> = new Set(['SysMem', 'InitProg', 'Exec']);

/** These are reported through their Begin and If. */
const CLOSERS: ReadonlySet<TokenKind> = new Set(['End', 'Else']);

/** Of the keywords that the program of 1989 knows, those that stand where it does not take them. */
function misplacedIn1989(node: SyntaxNode, found: (node: SyntaxNode, place: string) => void): void {
  const { children } = node;
  const lastFixed = children.findLastIndex(({ kind }) => kind === 'FixedResources');
  const lastPos = children.findLastIndex(({ kind }) => kind === 'pos');
  for (const [index, child] of children.entries()) {
    if ((child.kind === 'SysMem' || child.kind === 'InitProg') && index < lastFixed) found(child, 'FixedResources');
    else if (child.kind === 'Exec' && index < lastPos) found(child, 'pos');
    else misplacedIn1989(child, found);
  }
}

const laterKeyword: CheckedRule = {
  id: 'later-keyword',
  severity: 'error',
  summary: 'The Setup program of the chosen dialect does not know a keyword.',
  explanation:
    'Only with --dialect 1987 or 1989. The manual of 1987 has AdapterId, AdapterName, NumBytes, FixedResources, NamedItem, Prompt, Choice, Help, pos, io, int, arb and mem. The program of 1989 also knows Exec, and SysMem and InitProg after FixedResources. Each other keyword is reported where it first stands.',
  wrong: { ...card('Address 24'), options: { dialect: '1987' } },
  right: { ...card(), options: { dialect: '1987' } },
  situational: true,
  check({ parsed: { tokens, tree }, options: { dialect = 'latest' }, kind: fileKind }, report): void {
    if (dialect === 'latest' || (dialect === '1989' && fileKind === 'board')) return;
    const hasIf = tokens.some(({ kind }) => kind === 'If');
    const unknown = `the Reference Diskette of ${dialect} does not know`;
    for (const { kind, source } of tokens) {
      if (kind === '{' && !hasIf) report({ message: `${unknown} braces`, source, setup: 'refuses', habit: kind });
      const facts = keywordFacts(kind);
      if (!facts || facts.original || CLOSERS.has(kind)) continue;
      const setup = KEYWORDS_OF_1989.has(kind) ? undefined : 'refuses';
      if (setup || dialect === '1987') report({ message: `${unknown} ${kind}`, source, setup, habit: kind });
    }
    if (dialect === '1987') return;
    const headerEnd = tree.children.find(({ kind }) => kind === 'NumBytes')?.source.end ?? 0;
    const late = ({ kind, source }: SyntaxNode, place: string): void =>
      report({ message: `the Reference Diskette of 1989 takes ${kind} only after ${place}`, source, setup: 'refuses' });
    const early = tree.children.find(
      ({ kind, source }) => KEYWORDS_OF_1989.has(kind as TokenKind) && source.start < headerEnd,
    );
    if (early) late(early, 'NumBytes');
    else misplacedIn1989(tree, late);
  },
};

const trailingComment: CheckedRule = {
  id: 'trailing-comment',
  severity: 'warning',
  summary: 'A comment follows code on its line.',
  explanation: 'Only with --dialect 1987. The Model 80 manual allows a comment only as a line of its own.',
  wrong: { ...card(item('Speed', '"Fast" pos[0]=XXXXXX0Xb ; the default')), options: { dialect: '1987' } },
  right: { ...card('; Fast is the default.', item('Speed', '"Fast" pos[0]=XXXXXX0Xb')), options: { dialect: '1987' } },
  situational: true,
  check({ parsed, options }, report): void {
    if (options.dialect !== '1987') return;
    let previous: Token | undefined;
    for (const token of parsed.tokens) {
      if (token.kind === 'comment' && previous?.source.endLine === token.source.line) {
        report({
          message: 'in the language of 1987 a comment needs a line of its own',
          source: token.source,
          habit: true,
        });
      }
      previous = token;
    }
  },
};

export const DIALECT_RULES: readonly CheckedRule[] = [laterKeyword, trailingComment];
