// A driver that takes an IRQ, a DMA channel or an address for granted, while its card is set to another.
import { type Resource, resourcesOf } from '@mca-kit/pos-sim';
import { type CodeLocation, contains, formatHex, formatRange, quote } from '@mca-kit/sim';
import type { BusWatcher, CardCycle, DmaTransfer, PortAccess } from './bus-events.ts';
import type { Sighting } from './hazards.ts';
import type { InterruptMasks } from './interrupt-masks.ts';
import { claimAt, isCodeFetch, type WatchedCard, type WatchedRun } from './watched-run.ts';

/** The single mask registers of the first 8237, then of the second. */
const DMA_MASK_PORTS: readonly number[] = [0x0a, 0xd4];
const DMA_MASKED = 0x04;
const CHANNELS_PER_CHIP = 4;
/** The diskette's, and the cascade. */
const BOARDS_CHANNELS: readonly number[] = [2, 4];
const FIRST_CARD_MEMORY = 0xc0000;

type Kind = Exclude<Resource['kind'], 'io'>;

/** `PortHazards` has the ports. Each is judged at the end, since a driver that then finds its card was only probing. */
export class OtherChoices implements BusWatcher {
  /** By slot and kind. */
  private readonly missed: Map<string, Sighting> = new Map();
  private readonly found: Set<string> = new Set();
  /** By slot: the code segments that have reached the card. Another program may well use another choice's IRQ. */
  private readonly drivers: Set<number>[] = [];

  constructor(
    private readonly run: WatchedRun,
    private readonly masks: InterruptMasks,
  ) {}

  cardCycle(cycle: CardCycle): void {
    const { slot, space } = cycle;
    if (this.run.isInFirmware) return;
    this.drivers[slot] ??= new Set();
    this.drivers[slot].add(this.run.machine.processor.location.cs);
    if (space === 'memory') this.found.add(`${slot} mem`);
  }

  unanswered(cycle: Omit<CardCycle, 'slot'>): void {
    const { space, address, write } = cycle;
    const { cards, machine } = this.run;
    if (space !== 'memory' || address < FIRST_CARD_MEMORY || this.run.isInFirmware || isCodeFetch(machine, cycle))
      return;
    if (cards.some((card) => claimAt(card, 'mem', address))) return;
    const deed = (): string => `${write ? 'wrote to' : 'read'} memory at ${formatHex(address)}`;
    for (const card of cards) this.miss(card, 'mem', address, deed, machine.processor.location);
  }

  irq(slot: number, level: number, active: boolean): void {
    const card = this.run.cards.find((each) => each.slot === slot);
    if (!card) return;
    if (!this.masks.isMasked(level)) this.found.add(`${slot} irq`);
    for (const [other, location] of this.masks.unmaskedAt.entries()) {
      if (location && active) this.miss(card, 'irq', other, () => `unmasked IRQ ${other}`, location);
    }
  }

  port({ port, value, isWrite }: PortAccess): void {
    const chip = DMA_MASK_PORTS.indexOf(port);
    const channel = CHANNELS_PER_CHIP * chip + (value % CHANNELS_PER_CHIP);
    if (!isWrite || chip < 0 || value & DMA_MASKED || BOARDS_CHANNELS.includes(channel)) return;
    for (const card of this.run.cards) {
      if (claimAt(card, 'arb', channel)) this.found.add(`${card.slot} arb`);
      else
        this.miss(card, 'arb', channel, () => `unmasked DMA channel ${channel}`, this.run.machine.processor.location);
    }
  }

  dmaTransfer({ slot }: DmaTransfer): void {
    this.found.add(`${slot} arb`);
  }

  end(): void {
    for (const [key, sighting] of this.missed) {
      const { slot = 0, subject, location } = sighting;
      const isDrivers = subject === 'mem' || this.drivers[slot]?.has(location?.cs ?? -1);
      if (isDrivers && !this.found.has(key)) this.run.sightings.add(sighting);
    }
  }

  private miss(card: WatchedCard, kind: Kind, value: number, deed: () => string, location: CodeLocation): void {
    const { slot, adf, claims } = card;
    const key = `${slot} ${kind}`;
    if (this.missed.has(key) || this.found.has(key) || this.run.cards.some((each) => claimAt(each, kind, value)))
      return;
    for (const { prompt, choices } of adf.items) {
      const other = choices.find((choice) => resourcesOf(choice).some((r) => r.kind === kind && contains(r, value)));
      if (!other) continue;
      const own = claims.filter((claim) => claim.kind === kind);
      const now = own.map((claim) => (kind === 'mem' ? formatRange(claim) : claim.start)).join(', ') || 'none';
      const message = `the program ${deed()}, as for ${quote(prompt)} = ${quote(other.name)}, but the card has ${now}`;
      this.missed.set(key, { name: 'fixed-resources', slot, subject: kind, message, location });
      return;
    }
  }
}
