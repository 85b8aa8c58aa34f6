// No current tool writes these methods. The streams are made here, and Info-ZIP's unzip must agree that they are right.
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, it, type TestContext } from 'vitest';
import { type ZipEntry, zipOf } from '../../../test/support/containers.ts';
import { needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { readContainer } from '../src/index.ts';

const numbers = (count: number) => fc.sample(fc.noBias(fc.nat(0xffffff)), { seed: 1989, numRuns: count });

class Bits {
  private readonly bits: number[] = [];

  put(value: number, count: number) {
    for (let bit = 0; bit < count; bit++) this.bits.push((value >> bit) & 1);
  }

  get bytes() {
    const bytes = new Uint8Array(Math.ceil(this.bits.length / 8));
    for (const [index, bit] of this.bits.entries()) bytes[index >> 3] |= bit << (index & 7);
    return bytes;
  }
}

/** Writes a tree with codes of three lengths, made as APPNOTE 5.3.8 says, and gives the writer of a symbol. */
function putTree(bits: Bits, symbols: number) {
  const lengths = Array.from({ length: symbols }, (_, symbol) => Math.log2(symbols) + [1, 0, -1, 1][(symbol >> 1) & 3]);
  bits.put(symbols / 2 - 1, 8);
  for (let symbol = 0; symbol < symbols; symbol += 2) bits.put(0x10 | (lengths[symbol] - 1), 8);
  const codes: number[] = [];
  let code = 0;
  for (const symbol of [...lengths.keys()].sort((a, b) => lengths[b] - lengths[a] || b - a)) {
    codes[symbol] = code;
    code += 1 << (16 - lengths[symbol]);
  }
  return (symbol: number) => {
    for (let bit = 0; bit < lengths[symbol]; bit++) bits.put(codes[symbol] >> (15 - bit), 1);
  };
}

function imploded(flags: number): ZipEntry {
  const bits = new Bits();
  const putLiteral = flags & 4 ? putTree(bits, 256) : (byte: number) => bits.put(byte, 8);
  const [putLength, putDistance] = [putTree(bits, 64), putTree(bits, 64)];
  const lowBits = flags & 2 ? 7 : 6;
  const content: number[] = [];
  for (const number of numbers(3000)) {
    bits.put(number % 5 ? 1 : 0, 1);
    if (number % 5) {
      putLiteral(number >> 16);
      content.push(number >> 16);
      continue;
    }
    const [distance, length] = [(number >> 8) % (64 << lowBits), number % 97];
    bits.put(distance, lowBits);
    putDistance(distance >> lowBits);
    putLength(Math.min(length, 63));
    if (length >= 63) bits.put(length - 63, 8);
    for (let left = length + (flags & 4 ? 3 : 2); left > 0; left--) content.push(content.at(-1 - distance) ?? 0);
  }
  return { method: 6, flags, packed: bits.bytes, content: Uint8Array.from(content) };
}

/** Long enough to fill the table, and so to clear it, several times. */
function shrunk(): ZipEntry {
  const text = `aaaaaaaaaa${numbers(12_000).join(' pos[0]=')}`;
  const bits = new Bits();
  const keys = new Map<number, number>();
  let table = new Map<number, number>();
  let free = Array.from({ length: 8192 - 257 }, (_, index) => 8191 - index);
  let width = 9;
  const put = (code: number) => {
    for (; code >> width; width++) bits.put(256 | (1 << width), 2 * width);
    bits.put(code, width);
  };
  let prefix = text.charCodeAt(0);
  let clearings = 0;
  for (const byte of Buffer.from(text.slice(1))) {
    const key = (prefix << 8) | byte;
    if (table.has(key)) {
      prefix = table.get(key) ?? 0;
      continue;
    }
    put(prefix);
    if (free.length === 0) {
      bits.put(256 | (2 << width), 2 * width);
      const prefixes = new Set([...keys.values()].map((each) => each >> 8));
      free = [...keys.keys()].filter((code) => !prefixes.has(code)).sort((a, b) => b - a);
      for (const code of free) keys.delete(code);
      table = new Map([...keys].map(([code, each]) => [each, code]));
      clearings++;
    }
    const code = free.pop() ?? 0;
    table.set(key, code);
    keys.set(code, key);
    prefix = byte;
  }
  put(prefix);
  expect(clearings).toBeGreaterThan(2);
  return { method: 1, packed: bits.bytes, content: text };
}

function expectRead(context: TestContext, entry: ZipEntry) {
  const zip = zipOf({ 'A.BIN': entry });
  const content = execFileSync(needsProgram(context, 'unzip'), ['-p', 'a.zip'], { cwd: scratch({ 'a.zip': zip }) });
  expect(content.equals(Buffer.from(entry.content))).toBe(true);
  expect(readContainer(zip).files.map(({ bytes }) => content.equals(bytes))).toEqual([true]);
}

it.for([0, 2, 4, 6])('reads Implode with the flags %i', (flags, context) => expectRead(context, imploded(flags)));

it('reads Shrink', (context) => expectRead(context, shrunk()));
