import { Decoder } from '../decode/decoder.ts';
import { type Instruction, MAX_INSTRUCTION_LENGTH, Repeat } from '../decode/instruction.ts';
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
  /** The last instruction, if it lies on the bus. */
  private lastFromBus: Decoded | undefined = undefined;

  constructor(private readonly cpu: Core) {
    this.cache = new DecodeCache(cpu.mmu.physical.view, cpu.model.opcodes);
    this.byteByByte = new Decoder((offset) => this.fetchByte(offset), cpu.model.opcodes);
  }

  /** The end of a slice must not show on the bus as another fetch of a repeated instruction. */
  get isResuming(): boolean {
    return this.cpu.isPaused && this.lastFromBus !== undefined;
  }

  /** Also moves EIP past the instruction, and charges its starting clocks. */
  next(): Decoded {
    const { cpu } = this;
    const decoded = (cpu.isPaused && this.lastFromBus) || this.fetch();
    cpu.isPaused = false;
    cpu.eip = (cpu.eip + decoded.instruction.length) | 0;
    cpu.charge(startingClocks(cpu.model, decoded.instruction, this.waitStates));
    return decoded;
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
    this.lastFromBus = undefined;

    const hasRoom = room >= MAX_INSTRUCTION_LENGTH && (linear & PAGE_OFFSET_MASK) < PAGE_SIZE - MAX_INSTRUCTION_LENGTH;
    if (!isOnBus && hasRoom) return this.cache.at(this.host, cs.is32Bit);
    const direct = entry !== 0 && hasRoom ? this.fetchDirect(entry, mmu.translate(linear, mmu.readRight)) : undefined;
    const decoded = direct ?? this.uncached.decode(this.byteByByte, eip >>> 0, cs.is32Bit);
    if (isOnBus) this.lastFromBus = decoded;
    return decoded;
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
