import { appended, NONE } from '../lists.ts';
import type { SyntaxNode, Token } from '../syntax/tree.ts';
import type { Condition, Expression, Operator, PosSetting, Settings } from './types.ts';

type NumberToken = Token & { readonly value: number };
type GrowingSettings = { -readonly [List in keyof Settings]: Settings[List] };

const ZERO: Expression = { kind: 'number', value: 0 };

function isNumber(token: Token): token is NumberToken {
  return token.kind === 'number' && token.value !== undefined;
}

export function numbersIn(node: SyntaxNode | undefined): NumberToken[] {
  return node?.tokens.filter(isNumber) ?? [];
}

export function readSettings(nodes: readonly SyntaxNode[]): Settings {
  const settings: GrowingSettings = { pos: NONE, io: NONE, mem: NONE, irq: NONE, arb: NONE, exec: NONE, vpd: NONE };
  for (const node of nodes) addSetting(settings, node, NONE);
  return settings;
}

function addSetting(settings: GrowingSettings, node: SyntaxNode, conditions: readonly Condition[]): void {
  const { kind, tokens, children, source } = node;
  if (kind === 'pos') {
    const setting = readPos(node, conditions);
    if (setting) settings.pos = appended(settings.pos, setting);
  } else if (kind === 'io' || kind === 'mem') {
    for (const range of children) {
      const start = range.tokens[0];
      const end = range.tokens[range.tokens.length - 1];
      if (start === end || !isNumber(start) || !isNumber(end)) continue;
      settings[kind] = appended(settings[kind], {
        start: start.value,
        end: end.value,
        conditions,
        source: range.source,
      });
    }
  } else if (kind === 'int') {
    for (const level of numbersIn(node))
      settings.irq = appended(settings.irq, { level: level.value, conditions, source: level.source });
  } else if (kind === 'arb' || kind === 'SharedArb') {
    const shared = tokens.some((token) => token.kind === 'SharedArb');
    for (const level of numbersIn(node))
      settings.arb = appended(settings.arb, { level: level.value, shared, conditions, source: level.source });
  } else if (kind === 'Exec') {
    settings.exec = appended(settings.exec, { conditions, source });
  } else if (kind === 'vpd') {
    for (const { value } of numbersIn(node)) settings.vpd = appended(settings.vpd, { value, conditions, source });
  } else {
    for (const branch of kind === 'If' ? branchesOf(node, conditions) : [{ nodes: children, conditions }]) {
      for (const child of branch.nodes) addSetting(settings, child, branch.conditions);
    }
  }
}

function readPos({ tokens, source }: SyntaxNode, conditions: readonly Condition[]): PosSetting | undefined {
  const index = tokens.find(isNumber)?.value;
  const pattern = tokens.find((token) => token.kind === 'bits')?.value;
  if (index === undefined || typeof pattern !== 'string') return undefined;
  let mask = 0;
  let value = 0;
  for (let place = 0; place < pattern.length; place++) {
    const isOne = pattern[place] === '1';
    mask = (mask << 1) | (isOne || pattern[place] === '0' ? 1 : 0);
    value = (value << 1) | (isOne ? 1 : 0);
  }
  return { index, mask, value, conditions, source };
}

interface Branch {
  readonly nodes: readonly SyntaxNode[];
  readonly conditions: readonly Condition[];
}

/** What an If covers and what its Else covers, each with the conditions that lead there. */
export function branchesOf(node: SyntaxNode, outer: readonly Condition[]): Branch[] {
  const [test, block, otherwise] = node.children;
  if (!block) return [];
  const expression = readExpression(test);
  const blocks = otherwise ? [block, ...otherwise.children] : [block];
  return blocks.map(({ children }, index) => ({
    nodes: children,
    conditions: [...outer, { expression, negated: index > 0, source: test.source }],
  }));
}

function readExpression(node: SyntaxNode): Expression {
  const terms: Expression[] = [];
  const operators: Operator[] = [];
  for (const part of [...node.tokens, ...node.children].sort((a, b) => a.source.start - b.source.start)) {
    if ('children' in part) terms.push(readExpression(part));
    else if (part.kind === 'number') terms.push({ kind: 'number', value: Number(part.value ?? 0) });
    else if (part.kind === 'symbol') terms.push({ kind: 'symbol', name: part.text });
    else if (part.kind === 'operator') operators.push(part.text.toLowerCase() as Operator);
  }
  const [first = ZERO] = terms;
  const rest = operators.map((operator, index) => ({ operator, operand: terms[index + 1] ?? ZERO }));
  return rest.length === 0 ? first : { kind: 'chain', first, rest };
}
