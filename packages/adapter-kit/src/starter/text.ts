// What the writers of every language share: an ADF's names made safe for source code, and the joining of lines.

import { tidyName } from '@mca-kit/pos-sim';
import { hexDigits, printable } from '@mca-kit/sim';

/** Text by file name. */
export type Files = Readonly<Record<string, string>>;

/** False and undefined stand for lines that a card does without. */
export type Lines = string | false | undefined | readonly Lines[];

const LONGEST_IDENTIFIER_PART = 28;

function flatten(parts: Lines): string[] {
  if (typeof parts === 'string') return parts.split('\n');
  return parts ? parts.flatMap(flatten) : [];
}

export function lines(...parts: Lines[]): string {
  return flatten(parts).join('\n');
}

/** With an empty line between those that have any text. */
export function paragraphs(...parts: Lines[]): string {
  const texts = parts.map((part) => lines(part));
  return texts.filter((text) => text !== '').join('\n\n');
}

export function indented(...parts: Lines[]): string[] {
  return flatten(parts).map((line) => line && `  ${line}`);
}

/** Pads each column but the last to its widest cell. */
export function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.slice(0, -1).entries()) {
      widths[column] = Math.max(widths[column] ?? 0, cell.length);
    }
  }
  const padded = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)));
  return padded.map((row) => row.join(' ').trimEnd());
}

/** A name for a comment. The quotes keep a last backslash from joining lines; no comment mark or trigraph is left. */
export function commented(name: string): string {
  return `"${printable(tidyName(name)).replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ')}"`;
}

/** A TypeScript string. */
export function codeLiteral(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'")}'`;
}

/** As TypeScript has it. */
export function hexLiteral(value: number): string {
  return `0x${hexDigits(value).toLowerCase()}`;
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** `I/O Address` is `io_address`. Gives `fallback` for a name with no Latin letter or digit. */
export function snakeCase(name: string, fallback: string): string {
  const plain = name.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase().replaceAll('i/o', 'io');
  const words = plain.match(/[a-z0-9]+/g)?.join('_') ?? fallback;
  return words.slice(0, LONGEST_IDENTIFIER_PART).replace(/_$/, '');
}

/** Hands out identifiers, none of them twice. */
export class Identifiers {
  private readonly taken: Set<string>;

  constructor(reserved: readonly string[] = []) {
    this.taken = new Set(reserved);
  }

  /** `stem`, numbered if need be, so that it is free with each of the suffixes. */
  take(stem: string, suffixes: readonly string[] = ['']): string {
    let name = stem;
    for (let count = 2; suffixes.some((suffix) => this.taken.has(name + suffix)); count++) name = `${stem}_${count}`;
    for (const suffix of suffixes) this.taken.add(name + suffix);
    return name;
  }
}
