const PREFIXES: readonly number[] = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65, 0x66, 0x67, 0xf0, 0xf2, 0xf3];
export const OPERAND_SIZE_PREFIX = 0x66;
const TWO_BYTE_ESCAPE = 0x0f;

/** Just enough of an instruction for the rules to know it, found without the decoder under test. */
export interface Encoding {
  readonly prefixes: Uint8Array;
  /** A two-byte opcode is 0F00h and up. */
  readonly opcode: number;
  /** The next byte, which means nothing if the opcode has no ModRM. */
  readonly modrm: number;
  readonly reg: number;
  readonly length: number;
}

/** `bytes` ends with the test's HLT. */
export function encodingOf(bytes: Uint8Array): Encoding {
  const start = bytes.findIndex((byte) => !PREFIXES.includes(byte));
  const isTwoByte = bytes[start] === TWO_BYTE_ESCAPE;
  const opcode = isTwoByte ? (TWO_BYTE_ESCAPE << 8) | bytes[start + 1] : bytes[start];
  const modrm = bytes[start + (isTwoByte ? 2 : 1)];
  return { prefixes: bytes.subarray(0, start), opcode, modrm, reg: (modrm >> 3) & 7, length: bytes.length - 1 };
}
