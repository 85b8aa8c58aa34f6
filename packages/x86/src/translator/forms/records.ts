import { Decoder } from '../../decode/decoder.ts';
import { Instruction, Repeat } from '../../decode/instruction.ts';
import type { InstructionSet } from '../../decode/opcode.ts';
import { repetitionOf } from '../../decode/repetition.ts';
import { RECORD_COUNT, RECORD_SHIFT, RECORDS_START } from '../../memory/layout.ts';
import type { AccessSize } from '../../pins.ts';
import { ProcessorFault } from '../../state/fault.ts';
import { segmentWords } from '../../state/registers.ts';
import { repeats } from '../coverage.ts';
import { add, and, shl, type Value } from '../wasm/operators.ts';
import { Field, formOf, NO_FORM } from './forms.ts';

const HEAD_BYTES = 8;
export const TAIL_BYTES = 4;

/** 16-bit and 32-bit code each have a table, since the same bytes mean different things in them. */
export function recordAddress(host: Value, is32Bit: boolean): Value {
  return add(shl(and(host, RECORD_COUNT - 1), RECORD_SHIFT), recordsStart(is32Bit));
}

function recordsStart(is32Bit: boolean): number {
  return RECORDS_START + (is32Bit ? RECORD_COUNT << RECORD_SHIFT : 0);
}

export function registerOffset(index: number, size: AccessSize): number {
  return size === 1 ? 4 * (index & 3) + (index >> 2) : 4 * index;
}

/**
 * Decoded instructions for the form interpreter, by host address. It compares a record with the bytes of the code
 * before each use, so nothing ever has to invalidate one.
 */
export class Records {
  private readonly view: DataView;
  private readonly decoder: Decoder;
  private readonly instruction: Instruction = new Instruction();

  constructor(
    private readonly bytes: Uint8Array,
    opcodes: InstructionSet,
  ) {
    this.view = new DataView(bytes.buffer);
    this.decoder = new Decoder((host) => bytes[host], opcodes);
  }

  fill(record: number, host: number): void {
    const { bytes, view, instruction } = this;
    const is32Bit = record >= recordsStart(true);
    const isDecoded = this.decode(host, is32Bit);
    // Between elements, only the head is compared.
    const isWhole = isDecoded && instruction.length <= HEAD_BYTES + (repeats(instruction) ? 0 : TAIL_BYTES);
    const immediate = repeats(instruction) ? repetitionOf(instruction) : instruction.immediate;
    const length = isWhole ? instruction.length : HEAD_BYTES;
    view.setInt32(record + Field.Head, view.getInt32(host));
    view.setInt32(record + Field.Head + 4, view.getInt32(host + 4));
    view.setInt32(record + Field.Tail, view.getInt32(host + length - TAIL_BYTES));
    view.setInt32(record + Field.Immediate, immediate, true);
    view.setInt32(record + Field.Displacement, instruction.displacement | instruction.secondImmediate, true);
    view.setUint16(record + Field.Form, isWhole ? formOf(instruction).id : NO_FORM, true);
    bytes[record + Field.Length] = length;
    bytes[record + Field.SpareBits] = 8 * Math.max(HEAD_BYTES - length, 0);
    bytes[record + Field.Clocks] = instruction.clocks;
    bytes[record + Field.FetchedBytes] = instruction.repeat === Repeat.None ? length : 0;
    bytes[record + Field.Scale] = instruction.scale;
    bytes[record + Field.Destination] = registerOffset(instruction.destination, instruction.size);
    bytes[record + Field.Source] = registerOffset(instruction.source, instruction.sourceSize);
    bytes[record + Field.Base] = registerOffset(instruction.base, 4);
    bytes[record + Field.Index] = registerOffset(instruction.index, 4);
    bytes[record + Field.Segment] = 4 * (segmentWords(instruction.segment) - segmentWords(0));
  }

  /** False for an instruction that is too long. */
  private decode(host: number, is32Bit: boolean): boolean {
    try {
      this.decoder.decode(host, is32Bit, this.instruction);
      return true;
    } catch (thrown) {
      if (thrown instanceof ProcessorFault) return false;
      throw thrown;
    }
  }
}
