import { Decoder } from '../decode/decoder.ts';
import { Instruction } from '../decode/instruction.ts';
import type { Mnemonic } from '../decode/mnemonics.ts';
import type { InstructionSet } from '../decode/opcode.ts';
import { ARITHMETIC_HANDLERS } from './arithmetic.ts';
import { BIT_HANDLERS } from './bits.ts';
import { DECIMAL_HANDLERS } from './decimal.ts';
import { ESCAPE_HANDLERS } from './escape.ts';
import { FAR_HANDLERS } from './far.ts';
import { FLAG_HANDLERS } from './flags.ts';
import { JUMP_HANDLERS } from './jumps.ts';
import { MOVE_HANDLERS } from './moves.ts';
import { MULTIPLY_HANDLERS } from './multiply.ts';
import type { Handler, Handlers } from './operands.ts';
import { PORT_HANDLERS } from './ports.ts';
import { SEGMENT_HANDLERS } from './segments.ts';
import { SELECTOR_HANDLERS } from './selectors.ts';
import { SHIFT_HANDLERS } from './shifts.ts';
import { STACK_HANDLERS } from './stack.ts';
import { STRING_HANDLERS } from './strings.ts';
import { SYSTEM_HANDLERS } from './system.ts';
import { TABLE_HANDLERS } from './tables.ts';

const HANDLERS: Handlers<Mnemonic> = {
  ...ARITHMETIC_HANDLERS,
  ...BIT_HANDLERS,
  ...DECIMAL_HANDLERS,
  ...ESCAPE_HANDLERS,
  ...FAR_HANDLERS,
  ...FLAG_HANDLERS,
  ...JUMP_HANDLERS,
  ...MOVE_HANDLERS,
  ...MULTIPLY_HANDLERS,
  ...PORT_HANDLERS,
  ...SEGMENT_HANDLERS,
  ...SELECTOR_HANDLERS,
  ...SHIFT_HANDLERS,
  ...STACK_HANDLERS,
  ...STRING_HANDLERS,
  ...SYSTEM_HANDLERS,
  ...TABLE_HANDLERS,
};

const SLOT_COUNT = 1 << 14;
const COMPARED_BYTES = 8;
/** Faster to search than the record. */
const HANDLER_MAP: ReadonlyMap<string, Handler> = new Map(Object.entries(HANDLERS));

/** An instruction that is ready to run. */
export class Decoded {
  readonly instruction: Instruction = new Instruction();
  handler: Handler = HANDLERS.invalid;
  is32Bit: boolean = false;
  /** The bytes that it was decoded from, as two doublewords and their masks. At first they match nothing. */
  low: number = 1;
  lowMask: number = 0;
  high: number = 0;
  highMask: number = 0;

  decode(decoder: Decoder, address: number, is32Bit: boolean): Decoded {
    this.low = 1;
    this.lowMask = 0;
    this.is32Bit = is32Bit;
    decoder.decode(address, is32Bit, this.instruction);
    this.handler = HANDLER_MAP.get(this.instruction.mnemonic) ?? HANDLERS.invalid;
    return this;
  }
}

/** Instructions by host address. A hit compares the bytes themselves, so nothing ever has to invalidate a slot. */
export class DecodeCache {
  private readonly slots: (Decoded | undefined)[] = new Array<Decoded | undefined>(SLOT_COUNT).fill(undefined);
  private readonly decoder: Decoder;

  constructor(
    private readonly view: DataView,
    opcodes: InstructionSet,
  ) {
    this.decoder = new Decoder((host) => view.getUint8(host), opcodes);
  }

  /** The longest instruction must fit between `host` and the end of its page. */
  at(host: number, is32Bit: boolean): Decoded {
    const low = this.view.getInt32(host, true);
    const high = this.view.getInt32(host + 4, true);
    const slot = this.slots[host & (SLOT_COUNT - 1)];
    const matches = slot !== undefined && (low & slot.lowMask) === slot.low && (high & slot.highMask) === slot.high;
    return matches && slot.is32Bit === is32Bit ? slot : this.fill(host, is32Bit, low, high);
  }

  private fill(host: number, is32Bit: boolean, low: number, high: number): Decoded {
    const index = host & (SLOT_COUNT - 1);
    const slot = (this.slots[index] ?? new Decoded()).decode(this.decoder, host, is32Bit);
    const { length } = slot.instruction;
    if (length <= COMPARED_BYTES) {
      slot.lowMask = maskOfBytes(length);
      slot.highMask = maskOfBytes(length - 4);
      slot.low = low & slot.lowMask;
      slot.high = high & slot.highMask;
    }
    this.slots[index] = slot;
    return slot;
  }
}

function maskOfBytes(count: number): number {
  return count >= 4 ? -1 : (1 << (8 * Math.max(count, 0))) - 1;
}
