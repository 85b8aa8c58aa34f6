import { formatBits, KEYWORDS, type Keyword, type PosSetting, type Token } from '@mca-kit/adf-parser';
import { describeResource, describeSetting, type Resource, resourcesOf } from '@mca-kit/pos-sim';
import { capitalised, counted, formatHex } from '@mca-kit/sim';
import type { MarkupContent, Position, Range } from 'vscode-languageserver-types';
import { type AdfDocument, toRange, touches } from './document.ts';
import { KEYWORD_HELP } from './keyword-help.ts';
import { bulletList, codeBlock, literal, markdown } from './markdown.ts';
import { describePosByte, describeSize } from './notation.ts';
import { otherUsers, type Surroundings, type User, usersOf } from './users.ts';

export interface AdfHover {
  readonly contents: MarkupContent;
  readonly range: Range;
}

const BITS: readonly number[] = [7, 6, 5, 4, 3, 2, 1, 0];
const MAX_USERS = 10;

export function hover(document: AdfDocument, position: Position, around: Surroundings = {}): AdfHover | undefined {
  const offset = document.offsetAt(position);
  const token = document.parsed.tokens.find(({ source }) => source.start <= offset && offset < source.end);
  const paragraphs = token ? explain(document, token, around) : [];
  return token && paragraphs.length > 0
    ? { contents: markdown(...paragraphs), range: toRange(token.source) }
    : undefined;
}

export function explainKeyword(keyword: Keyword): string[] {
  const { meaning, example } = KEYWORD_HELP[keyword];
  return [`**${keyword}**: ${meaning}`, codeBlock(example, 'adf')];
}

function explain(document: AdfDocument, token: Token, around: Surroundings): string[] {
  const keyword = KEYWORDS.find((candidate) => candidate === token.kind);
  if (keyword) return explainKeyword(keyword);

  const { settings } = document;
  const holdsToken = ({ source }: Resource | PosSetting): boolean =>
    touches(source, token.source.start + 1, token.source.end - 1);
  if (token.kind === 'bits') return settings.flatMap(({ pos }) => pos.filter(holdsToken)).flatMap(explainPattern);
  if (token.kind !== 'number') return [];

  const resource = settings.flatMap(resourcesOf).find(holdsToken);
  const setting = settings.flatMap(({ pos }) => pos).find(holdsToken);
  return [
    explainNumber(token.text),
    ...(setting ? [describePosByte(setting.index)] : []),
    ...(resource ? explainResource(resource, usersOf(otherUsers(document, around), resource), around) : []),
  ];
}

function explainNumber(text: string): string {
  const isHex = /h$/i.test(text);
  const value = Number.parseInt(text, isHex ? 16 : 10);
  return isHex
    ? `**${formatHex(value)}** is ${value} in decimal.`
    : `**${value}** is decimal: ${formatHex(value)} in hex.`;
}

function explainPattern({ index, mask, value }: PosSetting): string[] {
  const cells = BITS.map((bit) => ((mask >> bit) & 1 ? (value >> bit) & 1 : '·'));
  const effect =
    mask === 0 ? 'It sets no bit.' : `It sets ${formatBits(mask)}: mask ${formatHex(mask)}, value ${formatHex(value)}.`;
  return [describePosByte(index), codeBlock(`bit    ${BITS.join(' ')}\nvalue  ${cells.join(' ')}`), effect];
}

function explainResource(resource: Resource, users: readonly User[], { system, neighbours }: Surroundings): string[] {
  const count = resource.end - resource.start + 1;
  const size = { io: `: ${counted(count, 'port')}`, mem: `: ${describeSize(count)}`, irq: '', arb: '' }[resource.kind];
  const heading = `${capitalised(describeResource(resource))}${size}.`;
  if (users.length === 0)
    return [system || neighbours?.length ? `${heading} No other card here asks for it.` : heading];
  const more = users.length > MAX_USERS ? [`and ${users.length - MAX_USERS} more`] : [];
  return [`${heading} Also used by:`, bulletList([...users.slice(0, MAX_USERS).map(describeUser), ...more])];
}

function describeUser({ place, card, item, choice, resource, holds }: User): string {
  const setting = describeSetting({ slot: 0, file: '', item, choice });
  const who = place.toLowerCase().endsWith(card.toLowerCase()) ? place : `${place}, ${card}`;
  return `${literal(`${who}: ${setting}`)} ${holds ? '**holds**' : 'offers'} ${describeResource(resource)}`;
}
