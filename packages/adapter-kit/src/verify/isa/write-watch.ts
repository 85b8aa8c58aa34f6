// ISA has no feedback, so a card may take a write without a sign on the bus. Two things can show it: a card-side output
// that moves with the command, and a register that reads otherwise afterwards.
import { contains, formatHex, type Space } from '@mca-kit/sim';
import { CLAIM_KINDS } from '../../adapter/claims.ts';
import type { IsaVerilogCard } from '../../verilog/isa-design.ts';
import type { OutputSampler } from '../../verilog/model.ts';
import { type DataPlace, followingBits, isRegister, read, write } from '../registers.ts';
import type { IsaSession } from './session.ts';

/** What the registers hold while they are watched. The last value written is its opposite. */
const HELD = 0x5a5a;
const VALUES: readonly number[] = [0x5a, 0xa5];
const WATCHED_REGISTERS = 8;
const REFERENCES = 12;
/** The registers are read after so many addresses. */
const BATCH = 64;
/** An output that runs by itself does not move with the same write so many times over. */
const CONFIRMATIONS = 4;
const MOST_FOUND = 64;

/** Writes a byte in some way, and calls `spy` before, in and after the command. */
export type WriteProbe = (address: number, value: number, spy: () => void) => void;

export class WriteWatch {
  readonly registers: readonly DataPlace[];
  private readonly sampler: OutputSampler;
  /** The bits of each sample that move without the card being selected. */
  private readonly noise: number[] = [];
  private held: number[] = [];

  constructor(
    private readonly session: IsaSession,
    private readonly card: IsaVerilogCard,
    places: readonly DataPlace[],
  ) {
    this.sampler = card.outputSampler();
    const registers = places.filter((place) => isRegister(followingBits(session.bench, place)));
    const some = (space: Space): DataPlace[] =>
      registers.filter((place) => place.space === space).slice(0, WATCHED_REGISTERS);
    this.registers = [...some('io'), ...some('memory')];
  }

  /** The processor's write. */
  plainWrite(space: Space): WriteProbe {
    return (address, value, spy) => void this.card.probe({ space, address, value, write: true, bytes: 1 }, spy);
  }

  /** The addresses at which the write reaches the card, each with what showed it. */
  find(space: Space, addresses: readonly number[], probe: WriteProbe): Map<number, string> {
    const found = new Map<number, string>();
    if (this.registers.length + this.sampler.names.length === 0) return found;
    const references = this.referencesIn(space);
    for (const address of references) this.learnNoise(address, probe);
    this.arm();
    for (let first = 0; first < addresses.length && found.size < MOST_FOUND; first += BATCH) {
      const batch = addresses.slice(first, first + BATCH);
      const moved = batch.filter((address) => this.movedBits(address, probe).some(Boolean));
      const suspects = this.changedRegister() ? batch : moved;
      for (const address of suspects) {
        const sign = this.confirm(address, references, probe);
        if (sign) found.set(address, sign);
      }
      if (suspects.length > 0) this.arm();
    }
    return found;
  }

  /** Addresses that are far from every claim, with each address line high in some and low in others. */
  private referencesIn(space: Space): number[] {
    const mask = space === 'io' ? 0x3ff : 0xfffff;
    const claims = this.session
      .claims(CLAIM_KINDS[space])
      .map(({ start, end }) => ({ start: start & mask, end: end & mask }));
    const isNear = (address: number): boolean =>
      claims.some(
        (claim) =>
          contains(claim, address) ||
          (address ^ claim.start).toString(2).replaceAll('0', '').length < 3 ||
          Math.abs(address - claim.start) < 32,
      );
    const spread = Array.from({ length: 4 * REFERENCES }, (_, index) => Math.imul(index + 1, 0x9e3779b1) >>> 12);
    return spread
      .map((address) => address & mask)
      .filter((address) => !isNear(address))
      .slice(0, REFERENCES);
  }

  private movedBits(address: number, probe: WriteProbe): number[] {
    const moved: number[] = [];
    for (const value of VALUES) {
      let before: number[] | undefined;
      probe(address, value, () => {
        const now = this.sampler.sample();
        before ??= now;
        for (let index = 0; index < now.length; index++)
          moved[index] |= (now[index] ^ before[index]) & ~this.noise[index];
      });
    }
    return moved;
  }

  private learnNoise(address: number, probe: WriteProbe): void {
    for (const [index, bits] of this.movedBits(address, probe).entries()) this.noise[index] |= bits;
  }

  private arm(): void {
    const { bench } = this.session;
    for (const register of this.registers) write(bench, register, HELD);
    this.held = this.registers.map((register) => read(bench, register));
  }

  private changedRegister(): DataPlace | undefined {
    return this.registers.find((register, index) => read(this.session.bench, register) !== this.held[index]);
  }

  private confirm(address: number, references: readonly number[], probe: WriteProbe): string | undefined {
    let bits: number[] | undefined;
    let register: DataPlace | undefined;
    for (let round = 0; round < CONFIRMATIONS; round++) {
      this.arm();
      if (references.length > 0) this.learnNoise(references[round % references.length], probe);
      const wasSteady = !this.changedRegister();
      const moved = this.movedBits(address, probe);
      bits = moved.map((each, index) => each & (bits?.[index] ?? -1));
      register = wasSteady && (round === 0 || register) ? this.changedRegister() : undefined;
      if (!register && !bits.some(Boolean)) return undefined;
    }
    if (register) return `${formatHex(register.address)} then read otherwise`;
    return `${this.sampler.names[(bits ?? []).findIndex(Boolean) >> 1]} moved`;
  }
}
