import type { PcMachine } from '@mca-kit/pc';
import { hexDigits } from '@mca-kit/sim';
import iced from 'iced-x86';
import { type Address, formatAddress, linearOf, readByte } from './address.ts';
import type { Symbols } from './symbols.ts';

const BYTES_COLUMN = 16;
const TEXT_COLUMN = 30;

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

/** An instruction of the past brings its own size and bytes. */
type Code = Address & { readonly is32Bit?: boolean; readonly bytes?: Uint8Array };

interface Decoded {
  readonly text: string;
  readonly length: number;
  readonly comesBack?: boolean;
}

/** Takes the operand size from the present code segment. Bytes are read one by one, and no more than are needed. */
export function disassemble(machine: PcMachine, code: Code, symbols: Symbols): DisassembledLine {
  const bitness = (code.is32Bit ?? machine.processor.segment('cs').is32Bit) ? 32 : 16;
  const bytes: number[] = [];
  let decoded: Decoded | undefined;
  while (!decoded) {
    const byte = code.bytes?.[bytes.length] ?? readByte(machine, linearOf(code) + bytes.length);
    if (byte === undefined) decoded = { text: '(page not present)', length: bytes.length };
    else decoded = decode([...bytes, byte], bitness, code, symbols);
    bytes.push(byte ?? 0);
  }
  const { text, length, comesBack = false } = decoded;
  const hex = bytes.slice(0, length).map((byte) => hexDigits(byte, 2));
  const name = symbols.nameAt(code);
  const named = name ? `${text.padEnd(TEXT_COLUMN)} ; ${name}` : text;
  return {
    line: `${formatAddress(code)}  ${hex.join('').padEnd(BYTES_COLUMN)}  ${named}`,
    length: length || 1,
    comesBack,
  };
}

/** Undefined if the instruction needs more bytes. */
function decode(bytes: readonly number[], bitness: number, address: Address, symbols: Symbols): Decoded | undefined {
  const decoder = new iced.Decoder(bitness, Uint8Array.from(bytes), iced.DecoderOptions.MovTr);
  decoder.ip = BigInt(address.offset);
  const instruction = decoder.decode();
  try {
    if (decoder.lastError === iced.DecoderError.NoMoreBytes) return undefined;
    if (instruction.isInvalid) return { text: '(bad)', length: 1 };
    const isNear = [iced.OpKind.NearBranch16, iced.OpKind.NearBranch32].includes(instruction.op0Kind);
    const target = isNear ? symbols.nameAt({ ...address, offset: Number(instruction.nearBranchTarget) }) : undefined;
    const text = formatter.format(instruction);
    return {
      text: target ? text.replace(/\S+$/, () => target) : text,
      length: bytes.length,
      comesBack: instruction.hasRepPrefix || instruction.hasRepnePrefix || RETURNING.includes(instruction.flowControl),
    };
  } finally {
    instruction.free();
    decoder.free();
  }
}
