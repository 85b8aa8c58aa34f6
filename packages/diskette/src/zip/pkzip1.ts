// Shrink and Implode, the methods of PKZIP 1, which was current for most of the Micro Channel's life and which fflate
// lacks. Source: PKWARE's APPNOTE, sections 5.1 and 5.3. Damaged data gives wrong bytes, which the CRC then shows.

/** Bits in the order of the stream: each byte from its lowest. Past the end they are 0. */
class BitReader {
  private position: number = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get isSpent(): boolean {
    return this.position > this.bytes.length * 8;
  }

  /** Up to 16 bits. */
  read(count: number): number {
    const at = this.position >>> 3;
    const window = this.bytes[at] | (this.bytes[at + 1] << 8) | (this.bytes[at + 2] << 16);
    const value = (window >>> (this.position & 7)) & ((1 << count) - 1);
    this.position += count;
    return value;
  }
}

const LARGE_WINDOW = 0x0002;
const CODED_LITERALS = 0x0004;
const MAX_CODE_BITS = 16;
const LONG_LENGTH = 63;

/** Reads a Shannon-Fano tree, and gives a function that reads one symbol by it. */
function readTree(bits: BitReader): () => number {
  const symbolsByLength: number[][] = Array.from({ length: MAX_CODE_BITS }, () => []);
  let symbol = 0;
  for (let runs = bits.read(8) + 1; runs > 0; runs--) {
    const symbols = symbolsByLength[bits.read(4)];
    for (let count = bits.read(4) + 1; count > 0; count--) symbols.push(symbol++);
  }
  // The codes are those of a canonical Huffman code with every bit inverted.
  return () => {
    let code = 0;
    for (const symbols of symbolsByLength) {
      code = (code << 1) | (bits.read(1) ^ 1);
      if (code < symbols.length) return symbols[code];
      code -= symbols.length;
    }
    return 0;
  };
}

/** `flags` are the entry's general purpose bits. */
export function explode(packed: Uint8Array, sizeBytes: number, flags: number): Uint8Array {
  const bits = new BitReader(packed);
  const readLiteral = flags & CODED_LITERALS ? readTree(bits) : (): number => bits.read(8);
  const readLength = readTree(bits);
  const readDistance = readTree(bits);
  const lowBits = flags & LARGE_WINDOW ? 7 : 6;
  const shortest = flags & CODED_LITERALS ? 3 : 2;

  const content = new Uint8Array(sizeBytes);
  for (let at = 0; at < sizeBytes && !bits.isSpent; ) {
    if (bits.read(1)) {
      content[at++] = readLiteral();
      continue;
    }
    const distance = 1 + bits.read(lowBits) + (readDistance() << lowBits);
    const length = readLength();
    const end = Math.min(sizeBytes, at + shortest + length + (length === LONG_LENGTH ? bits.read(8) : 0));
    for (; at < end; at++) content[at] = at < distance ? 0 : content[at - distance];
  }
  return content;
}

const CONTROL = 256;
const WIDEN = 1;
const FIRST_CODE_BITS = 9;
const LAST_CODE_BITS = 13;
const CODES = 1 << LAST_CODE_BITS;
const FREE = -1;

/** LZW, in which a full table is cleared of its leaves alone. */
export function unshrink(packed: Uint8Array, sizeBytes: number): Uint8Array {
  const bits = new BitReader(packed);
  const prefixes = new Int16Array(CODES).fill(FREE);
  const lastBytes = new Uint8Array(CODES);
  const content = new Uint8Array(sizeBytes);
  let width = FIRST_CODE_BITS;
  let previous = bits.read(width);
  let firstByte = previous;
  let newest = CONTROL;
  // Real data needs a clearing only after hundreds of codes. Data made of nothing else must not take hours.
  let clearingsLeft = 1 + (packed.length >> 6);
  content[0] = previous;

  for (let at = 1; at < sizeBytes && !bits.isSpent; ) {
    const code = bits.read(width);
    if (code === CONTROL) {
      if (bits.read(width) === WIDEN) width = Math.min(width + 1, LAST_CODE_BITS);
      else if (clearingsLeft-- > 0) {
        clearLeaves(prefixes);
        newest = CONTROL;
      } else break;
      continue;
    }
    const reversed: number[] = [];
    let link = code;
    while (link > CONTROL && reversed.length < CODES) {
      // A code that is not yet in the table is the previous string and its own first byte.
      const isNew = prefixes[link] === FREE;
      reversed.push(isNew ? firstByte : lastBytes[link]);
      link = isNew ? previous : prefixes[link];
    }
    firstByte = link;
    reversed.push(firstByte);
    for (const byte of reversed.reverse()) content[at++] = byte;

    const free = prefixes.indexOf(FREE, newest + 1);
    newest = free < 0 ? CODES : free;
    if (free >= 0) [prefixes[free], lastBytes[free]] = [previous, firstByte];
    previous = code;
  }
  return content;
}

function clearLeaves(prefixes: Int16Array): void {
  const isPrefix = new Uint8Array(CODES);
  for (const prefix of prefixes) if (prefix !== FREE) isPrefix[prefix] = 1;
  for (let code = CONTROL + 1; code < CODES; code++) if (!isPrefix[code]) prefixes[code] = FREE;
}
