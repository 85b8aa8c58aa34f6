import type { AccessSize } from '../pins.ts';
import { generalProtection } from '../state/fault.ts';
import { MODELS } from '../state/models.ts';
import { maskOf, Reg, Seg, signExtend } from '../state/registers.ts';
import { type Instruction, MAX_INSTRUCTION_LENGTH, Operand, Repeat } from './instruction.ts';
import type { Mnemonic } from './mnemonics.ts';
import { Addressing, type Cell, type InstructionSet, type Opcode, type OperandForm } from './opcode.ts';

/** Gives the byte at an address, or throws its fault. */
export type CodeSource = (address: number) => number;

export enum Prefix {
  OperandSize = 0x66,
  AddressSize = 0x67,
  Lock = 0xf0,
}

const TWO_BYTE_ESCAPE = 0x0f;
export const SEGMENT_PREFIXES: readonly number[] = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65];
const LOCKABLE: ReadonlySet<Mnemonic> = new Set<Mnemonic>([
  ...(['add', 'or', 'adc', 'sbb', 'and', 'sub', 'xor', 'not', 'neg', 'inc', 'dec'] as const),
  ...(['xchg', 'bts', 'btr', 'btc', 'xadd', 'cmpxchg'] as const),
]);

const MOD_REGISTER = 3;
const BASES_16: readonly Reg[] = [Reg.BX, Reg.BX, Reg.BP, Reg.BP, Reg.SI, Reg.DI, Reg.BP, Reg.BX];
const INDEXES_16: readonly Reg[] = [Reg.SI, Reg.DI, Reg.SI, Reg.DI, Reg.None, Reg.None, Reg.None, Reg.None];
const RM_DIRECT_16 = 6;

/** Turns bytes into an `Instruction`. It reads no byte beyond the instruction's last. */
export class Decoder {
  private start: number = 0;
  private length: number = 0;
  private override: Seg | undefined;
  private isLocked: boolean = false;

  constructor(
    private readonly source: CodeSource,
    private readonly opcodes: InstructionSet = MODELS['386DX'].opcodes,
  ) {}

  decode(address: number, is32Bit: boolean, into: Instruction): void {
    this.start = address;
    this.length = 0;
    into.mnemonic = 'invalid';
    into.clocks = into.modrm = into.immediate = into.secondImmediate = into.scale = into.displacement = 0;
    into.immediateBytes = into.displacementBytes = 0;
    into.base = into.index = Reg.None;
    into.segment = Seg.DS;

    const first = this.readPrefixes(is32Bit, into);
    into.opcode = first === TWO_BYTE_ESCAPE ? this.byte() : first;
    const { oneByte, twoByte } = this.opcodes;
    const opcode = this.choose((first === TWO_BYTE_ESCAPE ? twoByte : oneByte)[into.opcode], into);
    if (opcode) this.readOperands(opcode, into);
    if (this.isLocked && !(LOCKABLE.has(into.mnemonic) && into.destination === Operand.Memory))
      into.mnemonic = 'invalid';
    into.segment = this.override ?? into.segment;
    into.length = this.length;
  }

  /** Returns the byte that follows them. */
  private readPrefixes(is32Bit: boolean, into: Instruction): number {
    this.override = undefined;
    this.isLocked = false;
    into.repeat = Repeat.None;
    into.wordSize = into.addressSize = is32Bit ? 4 : 2;
    for (;;) {
      const byte = this.byte();
      if (this.opcodes.oneByte[byte]) return byte;
      if (byte === Prefix.OperandSize) into.wordSize = is32Bit ? 2 : 4;
      else if (byte === Prefix.AddressSize) into.addressSize = is32Bit ? 2 : 4;
      else if (byte === Prefix.Lock) this.isLocked = true;
      else if (byte === Repeat.WhileEqual || byte === Repeat.WhileNotEqual) into.repeat = byte;
      else if (byte === TWO_BYTE_ESCAPE) return byte;
      else this.override = SEGMENT_PREFIXES.indexOf(byte);
    }
  }

  private choose(cell: Cell, into: Instruction): Opcode | undefined {
    if (cell === undefined) return undefined;
    if (!Array.isArray(cell)) {
      if (cell.hasModrm) into.modrm = this.byte();
      return cell;
    }
    into.modrm = this.byte();
    return cell[(into.modrm >> 3) & 7];
  }

  private readOperands(opcode: Opcode, into: Instruction): void {
    const hasAddress = opcode.hasModrm && !opcode.ignoresMod && into.modrm >> 6 !== MOD_REGISTER;
    if (hasAddress && into.addressSize === 2) this.readAddress16(into);
    else if (hasAddress) this.readAddress32(into);

    const { destination, source, third } = opcode;
    into.mnemonic = opcode.mnemonic;
    into.clocks = hasAddress ? opcode.memoryClocks : opcode.registerClocks;
    into.size = destination?.size ?? into.wordSize;
    into.sourceSize = source?.size ?? into.wordSize;
    into.destination = destination ? this.readOperand(destination, hasAddress, into) : Operand.None;
    into.source = source ? this.readOperand(source, hasAddress, into) : Operand.None;
    into.third = third ? this.readOperand(third, hasAddress, into) : Operand.None;
  }

  private readOperand(form: OperandForm, hasAddress: boolean, into: Instruction): number {
    const size = form.size ?? into.wordSize;
    switch (form.encoding) {
      case Addressing.Memory:
        if (!hasAddress) into.mnemonic = 'invalid';
        return Operand.Memory;
      case Addressing.RegisterOrMemory:
      case Addressing.Register:
        return hasAddress ? Operand.Memory : into.modrm & 7;
      case Addressing.RegField:
        return (into.modrm >> 3) & 7;
      case Addressing.InOpcode:
        return into.opcode & 7;
      case Addressing.FixedRegister:
        return form.register;
      case Addressing.Offset:
        this.readDisplacement(into.addressSize, into);
        return Operand.Memory;
      case Addressing.Relative:
        into.immediate = signExtend(this.number(size), size);
        return Operand.Relative;
      case Addressing.SecondImmediate:
        into.secondImmediate = this.number(size);
        return Operand.None;
      case Addressing.Immediate:
        into.immediate = this.number(size);
        into.immediateBytes = size;
        return Operand.Immediate;
      case Addressing.SignedByte:
        into.immediate = signExtend(this.byte(), 1) & maskOf(size);
        into.immediateBytes = 1;
        return Operand.Immediate;
      case Addressing.One:
        into.immediate = 1;
        return Operand.Immediate;
    }
  }

  private readAddress16(into: Instruction): void {
    const rm = into.modrm & 7;
    into.index = INDEXES_16[rm];
    this.readBaseAndDisplacement(BASES_16[rm], rm === RM_DIRECT_16, into);
  }

  private readAddress32(into: Instruction): void {
    const rm = into.modrm & 7;
    if (rm !== Reg.SP) {
      this.readBaseAndDisplacement(rm, rm === Reg.BP, into);
      return;
    }
    const sib = this.byte();
    const index = (sib >> 3) & 7;
    into.scale = sib >> 6;
    this.readBaseAndDisplacement(sib & 7, (sib & 7) === Reg.BP, into);
    if (index !== Reg.SP) {
      into.index = index;
    } else if (into.scale !== 0 && this.opcodes.scalesLoneBase) {
      into.index = into.base;
      into.base = Reg.None;
    }
  }

  private readBaseAndDisplacement(base: Reg, isDirectWithoutMod: boolean, into: Instruction): void {
    const mod = into.modrm >> 6;
    const isDirect = mod === 0 && isDirectWithoutMod;
    into.base = isDirect ? Reg.None : base;
    if (into.base === Reg.BP || into.base === Reg.SP) into.segment = Seg.SS;
    if (mod !== 0 || isDirect) this.readDisplacement(mod === 1 ? 1 : into.addressSize, into);
  }

  private readDisplacement(size: AccessSize, into: Instruction): void {
    into.displacement = signExtend(this.number(size), size);
    into.displacementBytes = size;
  }

  private number(size: AccessSize): number {
    let value = 0;
    for (let shift = 0; shift < 8 * size; shift += 8) value |= this.byte() << shift;
    return value;
  }

  private byte(): number {
    if (this.length === MAX_INSTRUCTION_LENGTH) throw generalProtection();
    return this.source(this.start + this.length++);
  }
}
