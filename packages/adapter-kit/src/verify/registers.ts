// Finds which of a card's addresses keep what is written to them. Those need no script to be tested.
import type { MasterPort, Size, Space } from '@mca-kit/sim';
import type { CaseClaim } from './cases.ts';
import type { Session } from './session.ts';
import { type Answer, probe } from './sweep.ts';

/** Every bit both ways, and no two lanes alike. The last leaves the card much as a reset does. */
export const PATTERNS: readonly number[] = [0x693c_a55a, 0x96c3_5aa5, 0];

const PORTS_TRIED = 16;
const MEMORY_TRIED = 4;
/** Fewer bits that follow may be a status that takes its time. */
const REGISTER_BITS = 4;

/** A claimed address, with the size of the card's data port there. */
export interface DataPlace {
  readonly claim: CaseClaim;
  readonly space: Space;
  readonly address: number;
  readonly size: Size;
}

/** One that the card answers. */
export interface CardPort extends DataPlace {
  readonly feedback: 'with-feedback' | 'without-feedback';
}

/** The first ports of each range, and its last. `sizeAt` is called for each in turn. */
export function placesOf(claims: readonly CaseClaim[], sizeAt: (space: Space, address: number) => Size): DataPlace[] {
  const places: DataPlace[] = [];
  for (const claim of claims) {
    if (claim.kind !== 'io' && claim.kind !== 'mem') continue;
    const space = claim.kind === 'io' ? 'io' : 'memory';
    function tryAt(address: number): Size {
      const size = sizeAt(space, address);
      const place = { claim, space, address: address - (address % size), size } as const;
      if (place.address >= claim.start && place.address + size - 1 <= claim.end) places.push(place);
      return size;
    }
    let address = claim.start;
    for (let left = space === 'io' ? PORTS_TRIED : MEMORY_TRIED; left > 0 && address <= claim.end; left--)
      address += tryAt(address);
    if (address <= claim.end) tryAt(claim.end);
  }
  return places;
}

/** Those places of the current case that the card answers. */
export function portsOf({ current, bench: { channel } }: Session): CardPort[] {
  const answers = new Map<string, Answer>();
  const places = placesOf(current.claims, (space, address) => {
    const answer = probe(channel, space, address);
    const feedback = answer === 'none' ? probe(channel, space, address, true) : answer;
    const size = (channel.lastCycle.width / 8) as Size;
    answers.set(`${space} ${address - (address % size)}`, feedback);
    return size;
  });
  return places.flatMap((place) => {
    const feedback = answers.get(`${place.space} ${place.address}`) ?? 'none';
    return feedback === 'none' ? [] : { ...place, feedback };
  });
}

export function read(bus: MasterPort, { space, address, size }: DataPlace): number {
  return space === 'io' ? bus.readIo(address, size) : bus.readMemory(address, size);
}

export function write(bus: MasterPort, { space, address, size }: DataPlace, value: number): void {
  if (space === 'io') bus.writeIo(address, value & sizeMask(size), size);
  else bus.writeMemory(address, value & sizeMask(size), size);
}

export function sizeMask(size: number): number {
  return -1 >>> (32 - 8 * size);
}

/** The bits that read back as each pattern left them, twice over. */
export function followingBits(bus: MasterPort, port: DataPlace, patterns: readonly number[] = PATTERNS): number {
  let bits = sizeMask(port.size);
  for (const pattern of patterns) {
    write(bus, port, pattern);
    bits &= ~(read(bus, port) ^ pattern) & ~(read(bus, port) ^ pattern);
  }
  return bits >>> 0;
}

export function isRegister(following: number): boolean {
  return following.toString(2).replaceAll('0', '').length >= REGISTER_BITS;
}
