import { Decoder } from '../decode/decoder.ts';
import { Instruction, MAX_INSTRUCTION_LENGTH, Repeat } from '../decode/instruction.ts';
import { encodeRepetition, NO_REPETITION, repetitionOf } from '../decode/repetition.ts';
import {
  hostAddress,
  isDirect,
  PAGE_OFFSET_MASK,
  PAGE_SHIFT,
  PAGE_SIZE,
  waitStatesOf,
  wordsTouched,
} from '../memory/layout.ts';
import type { Core } from '../state/core.ts';
import { generalProtection, ProcessorFault } from '../state/fault.ts';
import type { Model } from '../state/models.ts';
import { Shared } from '../state/registers.ts';
import { fetchClocks } from '../state/timing.ts';
import { DecodeCache, Decoded } from './decode-cache.ts';

const NOP = 0x90;

/** What an instruction costs before it starts. One that repeats is fetched once, however often it pauses. */
export function startingClocks(model: Model, instruction: Instruction, waitStates: number): number {
  const fetch = instruction.repeat === Repeat.None ? fetchClocks(model, instruction.length, waitStates) : 0;
  return model.overlapsFetch ? Math.max(instruction.clocks, fetch) : instruction.clocks + fetch;
}

/**
 * Finds the instruction at CS:EIP. There is no prefetch queue, so a change to code shows at once, but the word that the
 * bus gave last serves the following bytes unless a jump comes between.
 */
export class Fetcher {
  /** Where the last instruction lies, or 0 if that is neither mapped nor direct. */
  host: number = 0;
  private waitStates: number = 0;
  private readonly cache: DecodeCache;
  private readonly byteByByte: Decoder;
  private readonly uncached: Decoded = new Decoded();
  /** The repeated instruction that was resumed last, and its bytes. */
  private readonly resumed: Decoded = new Decoded();
  private resumedBytes: readonly number[] = [];
  private readonly fromResumedBytes: Decoder;
  private readonly peeked: Instruction = new Instruction();
  private readonly peeking: Decoder;

  constructor(private readonly cpu: Core) {
    const { opcodes } = cpu.model;
    this.cache = new DecodeCache(cpu.mmu.physical.view, opcodes);
    this.byteByByte = new Decoder((offset) => this.fetchByte(offset), opcodes);
    this.fromResumedBytes = new Decoder((at) => this.resumedBytes[at], opcodes);
    this.peeking = new Decoder((offset) => this.peekByte(offset), opcodes);
  }

  /** Whether mapped storage at CS:EIP still holds the paused instruction, so that translated code may go on with it. */
  isRepetitionInMemory(): boolean {
    const { cs, eip, repetition } = this.cpu;
    try {
      this.peeking.decode(eip >>> 0, cs.is32Bit, this.peeked);
    } catch (thrown) {
      if (thrown instanceof ProcessorFault) return false;
      throw thrown;
    }
    return repetitionOf(this.peeked) === repetition && this.peeked.mnemonic === this.paused().instruction.mnemonic;
  }

  /** Also moves EIP past the instruction, and charges its starting clocks. */
  next(): Decoded {
    const { cpu } = this;
    const decoded = cpu.isPaused ? this.resume() : this.fetch();
    cpu.eip = (cpu.eip + decoded.instruction.length) | 0;
    cpu.charge(startingClocks(cpu.model, decoded.instruction, this.waitStates));
    return decoded;
  }

  /** A pause is the model's own, so it must not show as another fetch. */
  private resume(): Decoded {
    const { cpu } = this;
    const linear = (cpu.cs.base + cpu.eip) | 0;
    const entry = cpu.mmu.tlb.entries[linear >>> PAGE_SHIFT];
    const decoded = this.paused();
    this.host = entry && hostAddress(entry, linear);
    cpu.repetition = NO_REPETITION;
    return decoded;
  }

  private paused(): Decoded {
    const { repetition, cs } = this.cpu;
    if (repetitionOf(this.resumed.instruction) === repetition) return this.resumed;
    this.resumedBytes = encodeRepetition(repetition, cs.is32Bit);
    return this.resumed.decode(this.fromResumedBytes, 0, cs.is32Bit);
  }

  /** What is not in mapped storage reads as NOP. */
  private peekByte(offset: number): number {
    const { cs, mmu } = this.cpu;
    const linear = (cs.base + offset) | 0;
    const entry = mmu.tlb.entries[linear >>> PAGE_SHIFT];
    return entry & mmu.readRight && !isDirect(entry) ? mmu.physical.load(hostAddress(entry, linear), 1) : NOP;
  }

  private fetch(): Decoded {
    const { cs, mmu, eip } = this.cpu;
    const room = cs.limit - (eip >>> 0);
    if (room < 0) throw generalProtection();

    const linear = (cs.base + eip) | 0;
    if (!(mmu.tlb.entries[linear >>> PAGE_SHIFT] & mmu.readRight)) mmu.translate(linear, mmu.readRight);
    const entry = mmu.tlb.entries[linear >>> PAGE_SHIFT];
    this.host = entry && hostAddress(entry, linear);
    const isOnBus = entry === 0 || isDirect(entry);
    this.waitStates = isOnBus ? 0 : waitStatesOf(entry);

    const hasRoom = room >= MAX_INSTRUCTION_LENGTH && (linear & PAGE_OFFSET_MASK) < PAGE_SIZE - MAX_INSTRUCTION_LENGTH;
    if (!isOnBus && hasRoom) return this.cache.at(this.host, cs.is32Bit);
    const direct = entry !== 0 && hasRoom ? this.fetchDirect(entry, mmu.translate(linear, mmu.readRight)) : undefined;
    return direct ?? this.uncached.decode(this.byteByByte, eip >>> 0, cs.is32Bit);
  }

  /** Does at once what `fetchFromBus` would do for each byte. Undefined, with nothing done, if it cannot. */
  private fetchDirect(direct: number, address: number): Decoded | undefined {
    const { registers, model, mmu } = this.cpu;
    const { busBytes } = model;
    const isHeld = this.holds(address);
    if (isHeld && registers[Shared.FetchedWord] !== mmu.physical.load(this.host & -busBytes, busBytes))
      return undefined;
    const decoded = this.decodeUnlessTooLong();
    if (!decoded) return undefined;
    const { length } = decoded.instruction;
    const words = wordsTouched(address, length, busBytes) - (isHeld ? 1 : 0);
    if (!mmu.physical.skipAccess(direct, 0, words * busBytes)) return undefined;
    registers[Shared.FetchedWord] = mmu.physical.load((this.host + length - 1) & -busBytes, busBytes);
    registers[Shared.NextFetch] = address + length;
    return decoded;
  }

  private decodeUnlessTooLong(): Decoded | undefined {
    try {
      return this.cache.at(this.host, this.cpu.cs.is32Bit);
    } catch (thrown) {
      if (thrown instanceof ProcessorFault) return undefined;
      throw thrown;
    }
  }

  private fetchByte(offset: number): number {
    const { cs, mmu } = this.cpu;
    if (offset > cs.limit) throw generalProtection();
    const address = mmu.translate((cs.base + offset) | 0, mmu.readRight);
    const { memory } = mmu.physical;
    return memory.isMapped(address) ? memory.read(address) : this.fetchFromBus(address);
  }

  private fetchFromBus(address: number): number {
    const { registers, model, mmu } = this.cpu;
    const aligned = address & -model.busBytes;
    if (!this.holds(address)) registers[Shared.FetchedWord] = mmu.physical.read(aligned, model.busBytes);
    registers[Shared.NextFetch] = address + 1;
    return (registers[Shared.FetchedWord] >> (8 * (address - aligned))) & 0xff;
  }

  private holds(address: number): boolean {
    const { registers, model } = this.cpu;
    return address === registers[Shared.NextFetch] && (address & (model.busBytes - 1)) !== 0;
  }
}
