// Finds which of a card's addresses keep what is written to them. Those need no script to be tested.
import type { Channel } from '@mca-kit/mca-bus';
import type { Size, Space } from '@mca-kit/sim';
import type { CaseClaim } from './cases.ts';
import type { Session } from './session.ts';
import { probe } from './sweep.ts';

/** Every bit both ways, and no two lanes alike. The last leaves the card much as a reset does. */
export const PATTERNS: readonly number[] = [0x693c_a55a, 0x96c3_5aa5, 0];

const PORTS_TRIED = 16;
const MEMORY_TRIED = 4;
/** Fewer bits that follow may be a status that takes its time. */
const REGISTER_BITS = 4;

/** An address that the card answers, with the size of its data port there. */
export interface CardPort {
  readonly claim: CaseClaim;
  readonly space: Space;
  readonly address: number;
  readonly size: Size;
  readonly feedback: 'with-feedback' | 'without-feedback';
}

/** The first ports of each range of the current case, and its last. */
export function portsOf({ current, bench: { channel } }: Session): CardPort[] {
  const ports: CardPort[] = [];
  for (const claim of current.claims) {
    if (claim.kind !== 'io' && claim.kind !== 'mem') continue;
    const space = claim.kind === 'io' ? 'io' : 'memory';
    function tryAt(address: number): Size {
      const answer = probe(channel, space, address);
      const feedback = answer === 'none' ? probe(channel, space, address, true) : answer;
      const size = (channel.lastCycle.width / 8) as Size;
      const port = { claim, space, address: address - (address % size), size } as const;
      if (feedback !== 'none' && port.address >= claim.start && port.address + size - 1 <= claim.end)
        ports.push({ ...port, feedback });
      return size;
    }
    let address = claim.start;
    for (let left = space === 'io' ? PORTS_TRIED : MEMORY_TRIED; left > 0 && address <= claim.end; left--)
      address += tryAt(address);
    if (address <= claim.end) tryAt(claim.end);
  }
  return ports;
}

export function read(channel: Channel, { space, address, size }: CardPort): number {
  return space === 'io' ? channel.readIo(address, size) : channel.readMemory(address, size);
}

export function write(channel: Channel, { space, address, size }: CardPort, value: number): void {
  if (space === 'io') channel.writeIo(address, value & sizeMask(size), size);
  else channel.writeMemory(address, value & sizeMask(size), size);
}

export function sizeMask(size: number): number {
  return -1 >>> (32 - 8 * size);
}

/** The bits that read back as each pattern left them, twice over. */
export function followingBits(channel: Channel, port: CardPort, patterns: readonly number[] = PATTERNS): number {
  let bits = sizeMask(port.size);
  for (const pattern of patterns) {
    write(channel, port, pattern);
    bits &= ~(read(channel, port) ^ pattern) & ~(read(channel, port) ^ pattern);
  }
  return bits >>> 0;
}

export function isRegister(following: number): boolean {
  return following.toString(2).replaceAll('0', '').length >= REGISTER_BITS;
}
