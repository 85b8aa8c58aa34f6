// One machine of a comparison, with everything that watches it.
import { adfFileName, formatId } from '@mca-kit/adf-parser';
import type { IsaBus } from '@mca-kit/isa-bus';
import type { Channel } from '@mca-kit/mca-bus';
import type { PcMachine } from '@mca-kit/pc';
import type { Configuration, FittedCard } from '@mca-kit/pos-sim';
import { type AddressRange, type BusFinding, contains } from '@mca-kit/sim';
import type { AnyMachineName } from '@mca-kit/system';
import type { IsaSystem } from '../isa/isa-system.ts';
import type { VirtualSystem } from '../system/virtual-system.ts';
import { aliasedChoices, hazardOfClash } from './adf-hazards.ts';
import { type BusWatcher, watchChannel, watchIsaBus } from './bus-events.ts';
import { CachedReads } from './cached-reads.ts';
import { tryDisabled } from './card-enable.ts';
import { Delays } from './delays.ts';
import { DmaHazards } from './dma-hazards.ts';
import { GuestScreen, type ScreenLines } from './guest-screen.ts';
import { Sightings } from './hazards.ts';
import { InterruptHazards } from './interrupt-hazards.ts';
import { InterruptMasks } from './interrupt-masks.ts';
import { hazardOfRule, MonitorHazards } from './monitor-hazards.ts';
import { OtherChoices } from './other-choices.ts';
import { PortHazards } from './port-hazards.ts';
import { Traffic } from './traffic.ts';
import { codeAddress, type WatchedCard, type WatchedRun } from './watched-run.ts';

const MAX_SERIAL_CHARACTERS = 0x100000;
const QUIET_SECONDS = 0.25;
const MAX_QUIET_WAITS = 4;
const VIDEO_ROM: AddressRange = { start: 0xc0000, end: 0xc7fff };

interface Setting {
  readonly configuration?: Configuration;
  readonly cards: readonly WatchedCard[];
  /** Of the kit's own video or disk card, which count as firmware. */
  readonly stockRoms: readonly AddressRange[];
}

/** Make it before the machine first runs, and call `end` after its last. */
export class ComparedRun implements WatchedRun {
  readonly name: AnyMachineName;
  readonly isIsa: boolean;
  readonly machine: PcMachine;
  readonly bus: Channel | IsaBus;
  readonly sightings: Sightings = new Sightings();
  readonly traffic: Traffic;
  readonly delays: Delays;
  readonly cachedReads: CachedReads;
  readonly interrupts: InterruptHazards;
  /** One for each call of `noteScreen`, and the last at the end. */
  readonly screens: ScreenLines[] = [];
  serialText: string = '';
  /** Whether the guest was still printing when `settle` gave up. */
  isUnfinished: boolean = false;

  private readonly diskSlots: readonly number[];
  private readonly screen: GuestScreen;
  private readonly watcher: Required<BusWatcher>;
  private readonly stopWatchingChannel?: () => void;
  private known: Setting = { cards: [], stockRoms: [] };

  constructor(
    private readonly system: VirtualSystem | IsaSystem,
    fitted: readonly FittedCard[],
  ) {
    const { machine } = system;
    this.machine = machine;
    this.name = machine.description.name;
    this.isIsa = 'jumpers' in system;
    this.bus = 'channel' in machine ? machine.channel : machine.bus;
    this.diskSlots = fitted.flatMap((card) => ('stock' in card && card.stock === 'esdi' ? card.slot : []));
    this.traffic = new Traffic(this);
    this.delays = new Delays(this);
    this.cachedReads = new CachedReads(this);
    const masks = new InterruptMasks(this);
    this.interrupts = new InterruptHazards(this, masks);
    this.screen = new GuestScreen(machine);
    const hazards = [
      this.interrupts,
      new PortHazards(this),
      new OtherChoices(this, masks),
      new DmaHazards(this),
      new MonitorHazards(this),
    ];
    const watcher = everyOf([this.traffic, this.delays, this.cachedReads, this.screen, ...hazards]);
    this.watcher = watcher;

    if ('jumpers' in system) {
      const fileOf = (slot: number, id: number): string =>
        fitted.find((card) => card.slot === slot)?.file ?? adfFileName(id);
      const cards = system.jumpers.cards.map((card) => ({ ...card, file: fileOf(card.slot, card.adf.id) }));
      this.known = { cards, stockRoms: [VIDEO_ROM] };
      // A stock card's ADF is not the user's to change.
      const own = cards.filter(
        ({ slot }) => !fitted.some((card) => card.slot === slot && 'stock' in card && card.stock),
      );
      const sightings = [...own.flatMap(aliasedChoices), ...system.jumpers.clashes.map(hazardOfClash)];
      for (const sighting of sightings) if (sighting) this.sightings.add(sighting);
      watchIsaBus(system.machine.bus, (slot) => slot > 0 && !system.machine.stockSlots.has(slot), watcher);
    } else {
      this.stopWatchingChannel = watchChannel(
        system.machine.channel,
        (slot) => slot > 0 && !this.diskSlots.includes(slot),
        watcher,
      );
    }
    machine.watchPorts((port, bytes, value, isWrite) => {
      if (!this.isInFirmware) watcher.port({ port, bytes, value, isWrite });
    });
    machine.serialListeners.push((byte) => {
      if (this.serialText.length < MAX_SERIAL_CHARACTERS) this.serialText += String.fromCharCode(byte);
    });
  }

  get cards(): readonly WatchedCard[] {
    return this.configured().cards;
  }

  get isInFirmware(): boolean {
    const { machine } = this;
    if (machine.isInRom) return true;
    const code = codeAddress(machine) ?? 0;
    return this.configured().stockRoms.some((rom) => contains(rom, code));
  }

  /** The level of an interrupt that the processor has been taking without end. Running on would show no more. */
  get endlessLevel(): number | undefined {
    return this.interrupts.endlessLevel;
  }

  /** Those of the bus monitor that no hazard says too. */
  get otherFindings(): BusFinding[] {
    const names = this.sightings.all.map(({ name }) => name);
    return this.bus.monitor.findings.filter(({ rule }) => names.every((name) => name !== hazardOfRule(rule)));
  }

  noteScreen(): void {
    this.screens.push(this.screen.lines());
  }

  /** A script ends at a moment of its own on each machine, so the guest first gets a second to finish its output. */
  settle(): void {
    const output = (): string => `${this.screen.lines().ofGuest.join('\n')} ${this.serialText.length}`;
    for (let wait = 0; wait < MAX_QUIET_WAITS; wait++) {
      const before = output();
      this.system.run(QUIET_SECONDS, () => this.machine.haltedForGood);
      this.isUnfinished = output() !== before && !this.machine.haltedForGood;
      if (!this.isUnfinished) return;
    }
  }

  end(): void {
    const { system } = this;
    this.noteScreen();
    this.watcher.end();
    if ('jumpers' in system) return;
    for (const { slot, id } of system.system.cards) {
      const [low, high] = system.machine.readPos(slot);
      const given = low | (high << 8);
      const message = `the card gave the ID ${formatId(given)}, and its ADF has ${formatId(id)}`;
      if (given !== id) this.sightings.add({ name: 'no-adapter-id', slot, message });
    }
  }

  /** Call it last, once the run has been judged: it leaves a PS/2's cards disabled, and may add to the monitor's findings. */
  tryCardEnable(): void {
    const { system } = this;
    if ('jumpers' in system) return;
    this.stopWatchingChannel?.();
    for (const card of this.cards) {
      const sighting = tryDisabled(system.machine.channel, card);
      if (sighting) this.sightings.add(sighting);
    }
  }

  /** A PS/2 is configured during the run. */
  private configured(): Setting {
    const { system } = this;
    if ('jumpers' in system || system.configuration === this.known.configuration) return this.known;
    const { configuration } = system;
    const all =
      configuration?.slots.flatMap(({ slot, file, adf, claims }) => (adf ? { slot, file, adf, claims } : [])) ?? [];
    const isDisk = ({ slot }: WatchedCard): boolean => this.diskSlots.includes(slot);
    const stockRoms = all.filter(isDisk).flatMap(({ claims }) => claims.filter(({ kind }) => kind === 'mem'));
    this.known = { configuration, cards: all.filter((card) => !isDisk(card)), stockRoms };
    return this.known;
  }
}

function everyOf(watchers: readonly BusWatcher[]): Required<BusWatcher> {
  function all<Name extends keyof BusWatcher>(name: Name): Required<BusWatcher>[Name] {
    const calls = watchers.flatMap(
      (watcher) => (watcher[name] as ((...args: unknown[]) => void) | undefined)?.bind(watcher) ?? [],
    );
    return (...args: unknown[]): void => {
      for (const call of calls) call(...args);
    };
  }
  return {
    cardCycle: all('cardCycle'),
    unanswered: all('unanswered'),
    masterCycle: all('masterCycle'),
    dmaTransfer: all('dmaTransfer'),
    irq: all('irq'),
    heldAtEoi: all('heldAtEoi'),
    highAtEoi: all('highAtEoi'),
    reset: all('reset'),
    finding: all('finding'),
    port: all('port'),
    end: all('end'),
  };
}
