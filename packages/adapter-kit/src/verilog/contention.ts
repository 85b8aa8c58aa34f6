// Notices two drivers that fight on the card's own side, where the channel need never see the X.
import { WORD_BITS } from '@mca-kit/netlist';
import type { Circuit, Net } from './circuit.ts';
import { PS_PER_NS, type Schematic } from './schematic.ts';
import type { Wiring } from './wiring.ts';

/** The pin map has only worst delays, so a shorter overlap as a bus turns round may be none. The shortest -CMD is 90 ns. */
const LONGEST_OVERLAP_NS = 50;

/** The card-side bits of one word of a port or a net. */
interface SharedBus {
  readonly name: string;
  readonly mask: number;
  /** What the design drives, and the net that the buffers and the chips drive. */
  readonly pad: Net;
  readonly board: Net;
  sincePs: number;
}

export class ContentionWatch {
  onFight: ((message: string, subject: string) => void) | undefined = undefined;
  private readonly circuit: Circuit;
  private readonly buses: SharedBus[] = [];

  constructor({ pins, links, map }: Wiring, schematic: Schematic) {
    this.circuit = schematic.circuit;
    const buffered = new Set(links.flatMap((link) => (link.part ? link.pins : [])));
    const shared = pins.filter((pin) => schematic.isCardSide(pin) && (map.chips !== undefined || buffered.has(pin)));
    for (const word of new Set(shared.map((pin) => pin.word))) {
      const own = shared.filter((pin) => pin.word === word);
      this.buses.push({
        name: own[0].port.name,
        mask: own.reduce((mask, { bit }) => mask | (1 << (bit % WORD_BITS)), 0),
        pad: schematic.pads[word],
        board: schematic.toDesign[word],
        sincePs: Infinity,
      });
    }
  }

  /** Call it when the levels of a moment have settled. */
  check(nowPs: number): void {
    const { buses, circuit } = this;
    for (let index = 0; index < buses.length; index++) {
      const bus = buses[index];
      if (nowPs - bus.sincePs >= LONGEST_OVERLAP_NS * PS_PER_NS) {
        bus.sincePs = Infinity;
        this.onFight?.(
          `two drivers held ${bus.name} high and low at once, for ${LONGEST_OVERLAP_NS} ns or more`,
          bus.name,
        );
      }
      const isFought = (circuit.foughtBits(bus.board, bus.pad) & bus.mask) !== 0;
      bus.sincePs = isFought ? Math.min(bus.sincePs, nowPs) : Infinity;
    }
  }
}
