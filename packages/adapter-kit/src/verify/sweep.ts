import type { Channel } from '@mca-kit/mca-bus';
import { type AddressRange, contains, type Space } from '@mca-kit/sim';
import { CARD_BIT } from '../bench/card-bench.ts';
import { SPACE_SIZES, type SweepPlan } from './sweep-plan.ts';

/** The board's own ports end here, and a write to one would upset the bench. */
const LAST_BOARD_PORT = 0xff;
const RANGES_KEPT = 16;
/** An edge is sought one address at a time for this far, and in growing strides beyond. */
const WALKED_ADDRESSES = 64;

export type Answer = 'none' | 'with-feedback' | 'without-feedback';

/** Runs one cycle, and tells how the card took it. */
export function probe(channel: Channel, space: Space, address: number, write: boolean = false): Answer {
  if (space === 'io') {
    if (!write) channel.readIo(address, 1);
    else if (address > LAST_BOARD_PORT) channel.writeIo(address, 0, 1);
    else return 'none';
  } else if (write) {
    channel.writeMemory(address, 0, 1);
  } else {
    channel.readMemory(address, 1);
  }
  const { selectedSlots, feedbackSlots } = channel.lastCycle;
  if (feedbackSlots & CARD_BIT) return 'with-feedback';
  return selectedSlots & CARD_BIT ? 'without-feedback' : 'none';
}

/** Finds where a card's answers differ from its claims in one address space. Each list keeps its first ranges. */
export class AddressSweep {
  /** Answered, but not claimed. */
  readonly stray: AddressRange[] = [];
  /** Claimed, but not answered. Each lies within one claim. */
  readonly silent: AddressRange[] = [];
  answered: number = 0;
  firstWithoutFeedback: number | undefined;

  constructor(
    /** Runs one cycle, and tells how the card took it. */
    private readonly probe: (address: number, write: boolean) => Answer,
    readonly space: Space,
    private readonly claims: readonly AddressRange[],
  ) {}

  run({ picked, lattices }: SweepPlan): void {
    for (const address of picked) this.visit(address, true);
    for (const { start, end, step } of lattices) {
      for (let address = start; address <= end; address += step) this.visit(address, false);
    }
  }

  /** A write may wait longer than a read. It comes last, as it may also change what the card answers. */
  writeClaims({ picked }: SweepPlan): void {
    for (const address of picked) {
      if (this.claimAt(address)) this.take(address, this.probe(address, true));
    }
  }

  /** A port may be write-only. Writes go to claimed and picked addresses alone, which halves the cost of a sweep. */
  answers(address: number, alsoWrite: boolean): boolean {
    let answer = this.probe(address, false);
    if (answer === 'none' && alsoWrite) answer = this.probe(address, true);
    return this.take(address, answer);
  }

  private take(address: number, answer: Answer): boolean {
    if (answer === 'none') return false;
    if (answer === 'without-feedback') this.firstWithoutFeedback ??= address;
    this.answered++;
    return true;
  }

  private visit(address: number, picked: boolean): void {
    const claim = this.claimAt(address);
    const answered = this.answers(address, picked || claim !== undefined);
    if (answered === (claim !== undefined)) return;
    const found = answered ? this.stray : this.silent;
    if (found.length >= RANGES_KEPT || found.some((range) => contains(range, address))) return;
    const bounds = claim ?? this.gapAround(address);
    const isAlike = (other: number): boolean => contains(bounds, other) && this.answers(other, true) === answered;
    found.push({ start: edgeOf(address, -1, isAlike), end: edgeOf(address, 1, isAlike) });
  }

  private claimAt(address: number): AddressRange | undefined {
    for (const claim of this.claims) if (contains(claim, address)) return claim;
    return undefined;
  }

  private gapAround(address: number): AddressRange {
    const starts = this.claims.map(({ end }) => end + 1).filter((start) => start <= address);
    const ends = this.claims.map(({ start }) => start - 1).filter((end) => end >= address);
    return { start: Math.max(0, ...starts), end: Math.min(SPACE_SIZES[this.space] - 1, ...ends) };
  }
}

/** The last address, going in one direction, that is like the first. */
function edgeOf(first: number, direction: 1 | -1, isAlike: (address: number) => boolean): number {
  let alike = 0;
  let unlike = 1;
  while (isAlike(first + direction * unlike)) {
    alike = unlike;
    unlike = unlike < WALKED_ADDRESSES ? unlike + 1 : unlike * 2;
  }
  while (unlike - alike > 1) {
    const middle = Math.floor((alike + unlike) / 2);
    if (isAlike(first + direction * middle)) alike = middle;
    else unlike = middle;
  }
  return first + direction * alike;
}
