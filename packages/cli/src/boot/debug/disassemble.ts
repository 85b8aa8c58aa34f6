import type { Machine } from '@mca-kit/ps2';
import { hexDigits } from '@mca-kit/sim';
import iced from 'iced-x86';
import { type Address, formatAddress, linearOf, readByte } from './address.ts';

const BYTES_COLUMN = 16;

export interface DisassembledLine {
  readonly line: string;
  readonly length: number;
  /** A call, an interrupt or a repeated string instruction: something that `next` runs through. */
  readonly comesBack: boolean;
}

const formatter: iced.Formatter = new iced.Formatter(iced.FormatterSyntax.Nasm);
formatter.spaceAfterOperandSeparator = true;
formatter.showBranchSize = false;

const RETURNING: readonly iced.FlowControl[] = [
  iced.FlowControl.Call,
  iced.FlowControl.IndirectCall,
  iced.FlowControl.Interrupt,
];

/** Takes the operand size from the present code segment. Bytes are read one by one, and no more than are needed. */
export function disassemble(machine: Machine, address: Address): DisassembledLine {
  const bitness = machine.processor.segment('cs').is32Bit ? 32 : 16;
  const bytes: number[] = [];
  for (;;) {
    const byte = readByte(machine, linearOf(address) + bytes.length);
    if (byte === undefined) return describe(address, bytes, '(page not present)');
    bytes.push(byte);
    const decoded = decode(bytes, bitness, address);
    if (decoded) return decoded;
  }
}

/** Undefined if the instruction needs more bytes. */
function decode(bytes: readonly number[], bitness: number, address: Address): DisassembledLine | undefined {
  const decoder = new iced.Decoder(bitness, Uint8Array.from(bytes), iced.DecoderOptions.MovTr);
  decoder.ip = BigInt(address.offset);
  const instruction = decoder.decode();
  try {
    if (decoder.lastError === iced.DecoderError.NoMoreBytes) return undefined;
    if (instruction.isInvalid) return describe(address, bytes.slice(0, 1), '(bad)');
    const repeats = instruction.hasRepPrefix || instruction.hasRepnePrefix;
    return describe(
      address,
      bytes,
      formatter.format(instruction),
      repeats || RETURNING.includes(instruction.flowControl),
    );
  } finally {
    instruction.free();
    decoder.free();
  }
}

function describe(
  address: Address,
  bytes: readonly number[],
  text: string,
  comesBack: boolean = false,
): DisassembledLine {
  const hex = bytes.map((byte) => hexDigits(byte, 2)).join('');
  return {
    line: `${formatAddress(address)}  ${hex.padEnd(BYTES_COLUMN)}  ${text}`,
    length: bytes.length || 1,
    comesBack,
  };
}
