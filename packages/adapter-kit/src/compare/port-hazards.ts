// Ports that mean one thing on one board, and another on the next.
import { ISA_PORT_MASK, resourcesOf, tenBitPorts } from '@mca-kit/pos-sim';
import { type AddressRange, contains, formatHex, formatRange, quote } from '@mca-kit/sim';
import type { BusWatcher, CardCycle, PortAccess } from './bus-events.ts';
import type { Sighting } from './hazards.ts';
import { cardAtPort, claimAt, type WatchedRun } from './watched-run.ts';

const SPEED_PORT = 0x461;
const EISA_BUS_RESET = 0x01;
/** DOS writes to these as it starts. */
const GLOBAL_REARM_PORTS: AddressRange = { start: 0x2f2, end: 0x2f7 };

const PS2_PORTS: readonly (AddressRange & { readonly onPs2: string; readonly onIsa: string })[] = [
  { start: 0x18, end: 0x18, onPs2: 'the extended DMA function', onIsa: "the first 8237's command register" },
  { start: 0x1a, end: 0x1a, onPs2: 'the extended DMA data', onIsa: "the first 8237's mask register" },
  { start: 0x74, end: 0x76, onPs2: 'the CMOS extension', onIsa: 'the real-time clock' },
  { start: 0x90, end: 0x90, onPs2: 'the arbitration register', onIsa: 'a DMA page register' },
  { start: 0x91, end: 0x91, onPs2: 'card selected feedback', onIsa: "DMA channel 2's page" },
  { start: 0x94, end: 0x94, onPs2: "the board's setup register", onIsa: 'a DMA page register' },
  { start: 0x96, end: 0x96, onPs2: "the slots' setup register", onIsa: 'a DMA page register' },
  { start: 0x100, end: 0x107, onPs2: 'a POS register', onIsa: 'free for any card' },
];

export class PortHazards implements BusWatcher {
  /** By slot. They are judged at the end, since a driver that then finds its card was only probing. */
  private readonly missedCards: Map<number, Sighting> = new Map();
  private readonly reachedSlots: Set<number> = new Set();

  constructor(private readonly run: WatchedRun) {}

  port(access: PortAccess): void {
    const { port, isWrite } = access;
    const card = cardAtPort(this.run, port);
    if (card) {
      this.reachedSlots.add(card.slot);
      return;
    }
    const deed = `the program ${isWrite ? 'wrote to' : 'read'} port ${formatHex(port)}`;
    const seen = this.onOtherBoard(access, deed) ?? this.atImage(port, deed) ?? this.atOtherChoice(port, deed);
    if (!seen) return;
    const sighting = { ...seen, location: this.run.machine.processor.location };
    if (seen.name !== 'fixed-resources') this.run.sightings.add(sighting);
    else if (!this.missedCards.has(seen.slot ?? 0)) this.missedCards.set(seen.slot ?? 0, sighting);
  }

  /** On ISA a card answers its images too. */
  cardCycle({ slot, space, address }: CardCycle): void {
    const { cards, isIsa, machine, sightings } = this.run;
    const card = cards.find((each) => each.slot === slot);
    if (isIsa || space !== 'io' || !card || claimAt(card, 'io', address)) return;
    const message = `the card answered port ${formatHex(address)}, which its choices do not claim`;
    sightings.add({ name: 'fixed-resources', slot, subject: 'card', message, location: machine.processor.location });
  }

  end(): void {
    for (const [slot, sighting] of this.missedCards) if (!this.reachedSlots.has(slot)) this.run.sightings.add(sighting);
  }

  private onOtherBoard({ port, bytes, value, isWrite }: PortAccess, deed: string): Sighting | undefined {
    const { name, isIsa } = this.run;
    const shared = isIsa && PS2_PORTS.find((range) => contains(range, port));
    if (shared) {
      const message = `${deed}, which is ${shared.onPs2} on a PS/2, and ${shared.onIsa} here`;
      return { name: 'bus-probe', subject: shared.start, message };
    }
    if (!isWrite || name === 'ami-386xt' || !contains({ start: port, end: port + bytes - 1 }, SPEED_PORT))
      return undefined;
    const written = `the program wrote ${formatHex((value >> (8 * (SPEED_PORT - port))) & 0xff, 2)} to port 461h`;
    if (name !== 'ami-enterprise') return { name: 'speed-port', message: `${written}, which sets no speed here` };
    const resetsBus = (value >> (8 * (SPEED_PORT - port))) & EISA_BUS_RESET;
    return resetsBus ? { name: 'speed-port', message: `${written}, which resets every card here` } : undefined;
  }

  private atImage(port: number, deed: string): Sighting | undefined {
    for (const { slot, claims } of this.run.cards) {
      const claim = claims.find((each) => each.kind === 'io' && contains(tenBitPorts(each), port & ISA_PORT_MASK));
      if (!claim || (port & ISA_PORT_MASK) < 0x100) continue;
      const claimed = formatHex((claim.start & ~ISA_PORT_MASK) | (port & ISA_PORT_MASK));
      const effect = this.run.isIsa ? `an image of the card's ${claimed}` : `and the card is at ${claimed}`;
      return { name: 'port-image', slot, message: `${deed}, ${effect}` };
    }
    return undefined;
  }

  private atOtherChoice(port: number, deed: string): Sighting | undefined {
    if (contains(GLOBAL_REARM_PORTS, port) || this.run.bus.wasAnswered) return undefined;
    for (const { slot, adf, claims } of this.run.cards) {
      for (const { prompt, choices } of adf.items) {
        const other = choices.find((choice) => resourcesOf(choice).some((r) => r.kind === 'io' && contains(r, port)));
        if (!other) continue;
        const ports = claims.filter(({ kind }) => kind === 'io').map(formatRange);
        const now = ports.length > 0 ? `is at ${ports.join(', ')}` : 'has no port';
        const message = `${deed}, as for ${quote(prompt)} = ${quote(other.name)}, but the card ${now}`;
        return { name: 'fixed-resources', slot, subject: 'driver', message };
      }
    }
    return undefined;
  }
}
