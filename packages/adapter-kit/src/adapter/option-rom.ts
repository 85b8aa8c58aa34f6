export const ROM_SIGNATURE: readonly number[] = [0x55, 0xaa];
export const ROM_BLOCK_BYTES = 512;
export const ROM_LENGTH_OFFSET = 2;
const MAX_BLOCKS = 255;

export function byteSum(bytes: Uint8Array): number {
  return bytes.reduce((sum, byte) => sum + byte, 0) & 0xff;
}

/** Pads an option ROM to the length in its header, or to whole blocks, and makes its bytes sum to zero. */
export function finishRom(image: Uint8Array): Uint8Array {
  if (!ROM_SIGNATURE.every((byte, offset) => image?.[offset] === byte)) {
    throw new Error('an option ROM starts with the bytes 55h and AAh, a length byte and its entry point');
  }
  // With no length given, the checksum gets a byte of its own.
  const blocks = image[ROM_LENGTH_OFFSET] || Math.ceil((image.length + 1) / ROM_BLOCK_BYTES);
  if (blocks > MAX_BLOCKS) throw new RangeError(`an option ROM holds at most ${MAX_BLOCKS} blocks of 512 bytes`);
  const summedBytes = blocks * ROM_BLOCK_BYTES;
  const rom = new Uint8Array(Math.max(summedBytes, image.length));
  rom.set(image);
  rom[ROM_LENGTH_OFFSET] = blocks;
  rom[summedBytes - 1] -= byteSum(rom.subarray(0, summedBytes));
  return rom;
}

// biome-ignore format: one instruction to a line
const PRINTING_CODE: readonly number[] = [
  ...ROM_SIGNATURE, 0,
  0x60,             //       pusha
  0xbe, 0x19, 0x00, //       mov si, text
  0xfc,             //       cld
  0x2e, 0xac,       // next: cs lodsb
  0x84, 0xc0,       //       test al, al
  0x74, 0x09,       //       jz done
  0xb4, 0x0e,       //       mov ah, 0Eh
  0xbb, 0x07, 0x00, //       mov bx, 7
  0xcd, 0x10,       //       int 10h
  0xeb, 0xf1,       //       jmp next
  0x61,             // done: popa
  0xcb,             //       retf
];

/** An option ROM that prints a line of ASCII text during POST. It needs no assembler. */
export function textRom(text: string): Uint8Array {
  const line = `${text}\n`.replace(/\r?\n/g, '\r\n').replace(/[^ -~\r\n]/gu, '?');
  return finishRom(Uint8Array.from([...PRINTING_CODE, ...new TextEncoder().encode(line), 0]));
}
