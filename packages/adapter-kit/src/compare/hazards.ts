// What breaks a card or a driver on its way between ISA and the Micro Channel. The names are stable.
import type { CodeLocation } from '@mca-kit/sim';

interface HazardRule {
  /** How the buses differ. */
  readonly cause: string;
  /** What to change. */
  readonly advice: string;
}

export const HAZARDS = {
  'interrupt-not-cleared': {
    cause:
      'ISA takes one interrupt for each rising edge. The Micro Channel takes it again for as long as the card holds the line.',
    advice: "Clear the card's interrupt in the handler, before the EOI.",
  },
  'interrupt-never-falls': {
    cause: 'An ISA line that stays high makes no new edge, so every later interrupt on it is lost.',
    advice: 'Serve every cause, on every card of the line, until none is pending; then send the EOI.',
  },
  'interrupt-pulse': {
    cause: 'The Micro Channel does not latch a request: one that ends while interrupts are off is lost.',
    advice: 'Latch the interrupt on the card, and hold the line until the driver clears it.',
  },
  'interrupt-shared': {
    cause: 'Micro Channel cards share a line. On ISA each card drives its line both ways, so the line has one owner.',
    advice: 'Give each card its own IRQ on ISA.',
  },
  'port-image': {
    cause:
      'An ISA card decodes 10 bits of a port, and so answers 64 images of it. A Micro Channel card decodes all 16.',
    advice: 'Use the whole address that the ADF claims.',
  },
  'choices-alias': {
    cause: 'Ports that are a multiple of 400h apart are one port to an ISA card.',
    advice: 'Make the choices differ in their low ten bits, or offer only one of them on ISA.',
  },
  'aen-decode': {
    cause:
      'In an ISA DMA transfer the address lines carry a memory address while -IOR or -IOW is active. The Micro Channel has no such cycle.',
    advice: 'Gate the I/O decode with AEN.',
  },
  'dma-select': {
    cause:
      'ISA selects a DMA slave by -DACK, and runs memory and port in one cycle. The Micro Channel has no -DACK, and runs two cycles.',
    advice:
      'Select the card by its own level on the arbitration bus and an I/O cycle, whatever the address, and use no memory strobe.',
  },
  'dma-8237-mode': {
    cause:
      "The PS/2's DMA controller has no command or request register, reserves auto-initialise, and leaves bursts to the card.",
    advice: 'Use single mode, program each block anew at terminal count, and let the card ask for a burst.',
  },
  'dma-boundary': {
    cause: 'An ISA channel wraps at 64 KB, or at 128 KB if it moves words. The PS/2 carries into the page.',
    advice: 'Keep the buffer within one such block, or split the transfer at the boundary.',
  },
  'dma-channel-width': {
    cause: 'On ISA, channels 0 to 3 move bytes and 5 to 7 words. On the PS/2 the width is programmed.',
    advice: "Offer a level that suits the card's width.",
  },
  'io-delay': {
    cause: 'An 8-bit port cycle takes about 750 ns on ISA and 250 ns on the Micro Channel.',
    advice: 'Poll a ready bit of the card, or time the delay by the 8254 or by bit 4 of port 61h.',
  },
  'recovery-time': {
    cause: 'Shorter cycles on the Micro Channel leave a chip less time between accesses than ISA does.',
    advice: 'Hold CD CHRDY until the chip has recovered, or let the driver poll a ready bit.',
  },
  'wait-limit': {
    cause: 'A card may stretch a cycle by 3.0 us on the Micro Channel, but by only 2.5 us on ISA.',
    advice: 'Keep every wait within 2.5 us, and let software poll for anything slower.',
  },
  'tenure-limit': {
    cause:
      'An ISA master may keep the bus if it refreshes every 15 us. On the Micro Channel it has 7.8 us after -PREEMPT.',
    advice: 'Move a few items at a time, and be ready to give up the bus within 7.8 us.',
  },
  'memory-width': {
    cause:
      'ISA makes -MEMCS16 from LA17-LA23, so it holds for a whole 128 KB block. The Micro Channel asks in each cycle.',
    advice: 'Make all the memory of the block the same width, or move the 16-bit memory to a block of its own.',
  },
  'no-adapter-id': {
    cause: 'An ISA card has no ID. A PS/2 enables only a card that gives the ID of its ADF.',
    advice: "Answer setup cycles at 100h and 101h with the ADF's AdapterId.",
  },
  'no-card-enable': {
    cause: 'An ISA card is live from reset. A Micro Channel card must be silent until it is enabled.',
    advice: 'Gate every decode and every request with bit 0 of POS register 102h.',
  },
  'fixed-resources': {
    cause: "Jumpers stay where their owner put them. A PS/2's Setup program moves a card to make room.",
    advice: 'Decode the choices on the card, and let the driver read them from POS, or from its own settings on ISA.',
  },
  'bus-probe': {
    cause: "Some of the PS/2's ports belong to other chips, or to cards, on an ISA board.",
    advice: 'Ask the BIOS first: INT 15h with AH = C0h gives a table, and bit 1 of its byte 5 means Micro Channel.',
  },
  'speed-port': {
    cause: 'Port 461h sets the speed of the 386XT, resets the bus on EISA, and is nothing on a PS/2.',
    advice: 'Write to it only once the board is known.',
  },
  'stale-cache': {
    cause:
      "The 386XT caches a card's RAM outside 640 KB to 1 MB, and cannot see the card change it. A PS/2 never caches it.",
    advice: 'Put dual-ported memory between C8000h and DFFFFh, or turn the cache off with port 460h.',
  },
} satisfies Record<string, HazardRule>;

export type HazardName = keyof typeof HAZARDS;

/** A hazard as one machine showed it. */
export interface Sighting {
  readonly name: HazardName;
  readonly slot?: number;
  /** What tells it from another of the same name and slot. */
  readonly subject?: string | number;
  /** What was seen the first time, as a sentence without its capital and full stop. */
  readonly message: string;
  /** The driver's instruction. */
  readonly location?: CodeLocation;
  /** `@6A10.adf:7`, for what the ADF alone shows. */
  readonly place?: string;
}

export interface CountedSighting extends Sighting {
  readonly count: number;
}

function hazardKey({ name, slot, subject }: Sighting): string {
  return `${name} ${slot} ${subject}`;
}

/** Keeps the first of each that names an instruction, and counts the rest. */
export class Sightings {
  private readonly found: Map<string, { first: Sighting; count: number }> = new Map();

  get all(): CountedSighting[] {
    return [...this.found.values()].map(({ first, count }) => ({ ...first, count }));
  }

  add(sighting: Sighting): void {
    const entry = this.found.get(hazardKey(sighting));
    if (!entry) {
      this.found.set(hazardKey(sighting), { first: sighting, count: 1 });
      return;
    }
    entry.count++;
    if (!entry.first.location && sighting.location) entry.first = sighting;
  }
}
