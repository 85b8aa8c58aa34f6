// The cards of one job: their ADFs, their models, and who is to blame when one goes wrong.
import { type Adapter, type CardModel, type FixedDisk, STOCK_CARDS, type VerifyScript } from '@mca-kit/adapter-kit';
import {
  completePinMap,
  importAdapter,
  importChips,
  importScript,
  type KitEntries,
  ModelError,
  netlistAdapter,
} from '@mca-kit/adapter-kit/modules';
import { AdfDocument, type ConfiguredSystem } from '@mca-kit/adf-language';
import { type Adf, resolveConditions } from '@mca-kit/adf-parser';
import { CardError } from '@mca-kit/mca-bus';
import { tidyName } from '@mca-kit/pos-sim';
import { joined } from '@mca-kit/sim';
import { boardMemoryMb, configureLayout } from '../../analysis/system.ts';
import { nameFrom } from '../../serving/names.ts';
import { baseName } from '../../workspace/file.ts';
import type { Blame } from '../card-failure.ts';
import type { Job, SlotCode, Suspect, WorkerStop } from '../protocol.ts';
import type { HangWatch } from './hang-watch.ts';
import type { IsaCards } from './isa.ts';
import type { Outbox } from './outbox.ts';
import { causeOf, placeText, UserCode } from './user-code.ts';

/** What every job in a worker uses. */
export interface WorkerParts {
  readonly kit: KitEntries;
  /** Only the worker for ISA has it. */
  loadIsa?(): Promise<{ readonly IsaCards: typeof IsaCards }>;
  readonly outbox: Outbox;
  readonly watch: HangWatch;
  /** Tells the page, which ends the worker. */
  stop(stop: WorkerStop): void;
}

/** A model cannot be loaded. */
class LoadFailure extends Error {
  constructor(readonly stop: WorkerStop) {
    super(stop.message);
  }
}

/** The kit's own refusal names a flag of the commands. */
function channelAdapter(...[netlist, map, ...rest]: Parameters<typeof netlistAdapter>): Adapter {
  if (map.bus === 'isa')
    throw new Error('it is an ISA design, which does not fit a PS/2; pick an ISA board above the slots');
  return netlistAdapter(netlist, map, ...rest);
}

export class JobCards {
  readonly code: UserCode;
  /** Undefined in a PS/2. */
  isa: IsaCards | undefined;

  private constructor(
    readonly job: Job,
    readonly configured: ConfiguredSystem,
    readonly parts: WorkerParts,
  ) {
    this.code = new UserCode(job.files, parts.kit, parts.watch, parts.outbox);
  }

  static async of(job: Job, parts: WorkerParts): Promise<JobCards> {
    const documents = new Map(
      [...job.texts].map(([name, text]) => [name, new AdfDocument(name, text, baseName(name))]),
    );
    const cards = new JobCards(job, await configureLayout(job.layout, documents), parts);
    const { machine } = cards.configured.isa ?? {};
    if (machine && parts.loadIsa) cards.isa = new (await parts.loadIsa()).IsaCards(cards, machine.name);
    return cards;
  }

  sourcesIn(slot: number): SlotCode | undefined {
    return this.job.code.find((card) => card.slot === slot);
  }

  /** With no conditions left. Undefined if the slot has no ADF. */
  adfIn(slot: number): Adf | undefined {
    const { cards, machine } = this.configured.system;
    const adf = cards.find((card) => card.slot === slot)?.adf;
    return adf && resolveConditions(adf, machine.symbols);
  }

  stockIn(slot: number): (typeof STOCK_CARDS)[string] | undefined {
    const { builtIn = '' } = this.job.layout.slots[slot] ?? {};
    return Object.hasOwn(STOCK_CARDS, builtIn) ? STOCK_CARDS[builtIn] : undefined;
  }

  /** Undefined for a card that is an ADF alone. */
  async adapterIn(slot: number, disk?: FixedDisk): Promise<Adapter | undefined> {
    const card = this.sourcesIn(slot);
    if (!card?.kind) return this.stockIn(slot)?.adapter({ boardMemoryMb: boardMemoryMb(this.job.layout), disk });
    if (card.design) return this.designIn(slot, channelAdapter);
    return this.loading(slot, card.model[0], () => importAdapter(this.code.hostFor(slot), card.model[0]));
  }

  /** Undefined unless the card is in Verilog. */
  async designIn<T>(slot: number, make: (...parts: Parameters<typeof netlistAdapter>) => T): Promise<T | undefined> {
    const { model = [], pinMap = '', design } = this.sourcesIn(slot) ?? {};
    if (!design) return undefined;
    const host = this.code.hostFor(slot);
    const map = completePinMap(design.pinMap, (_path, cause) => new ModelError(`${pinMap}: ${cause}`));
    const chipsFile = map.chips && nameFrom(pinMap, map.chips);
    return this.loading(slot, chipsFile || model[0], async () =>
      make(design.netlist, map, chipsFile ? await importChips(host, chipsFile) : undefined, design.report),
    );
  }

  async modelIn(slot: number, adf: Adf, disk?: FixedDisk): Promise<CardModel | undefined> {
    const adapter = await this.adapterIn(slot, disk);
    const { model: [file] = [], options } = this.sourcesIn(slot) ?? {};
    return file ? this.loading(slot, file, () => adapter?.create(adf, options)) : adapter?.create(adf);
  }

  async scriptIn(slot: number, adf: Adf): Promise<VerifyScript | undefined> {
    const file = this.sourcesIn(slot)?.script;
    if (!file) return this.stockIn(slot)?.script;
    return this.loading(slot, file, () => importScript(this.code.hostFor(slot), file, adf));
  }

  /** For the user's code that runs before the card is in its slot. */
  async loading<T>(slot: number, file: string, load: () => T | Promise<T>): Promise<T> {
    const { watch, outbox, stop } = this.parts;
    const title = this.titleOf(slot);
    outbox.tell('suspect', { title, slot, file });
    watch.watch({
      progress: () => this.code.sources.length,
      isAsync: true,
      onHang: (place, seconds) => stop(this.hang(place ?? { slot, file }, seconds)),
    });
    try {
      return await load();
    } catch (error) {
      const message = `${title} cannot be loaded: ${this.code.describe(error, file)}`;
      throw new LoadFailure({ kind: 'load', message, blame: { file, ...this.code.placeOf(error), slot } });
    } finally {
      this.watchRun(() => 0);
    }
  }

  /** From now on the cards are in their slots. `verdictOf` is for a run of Verify. */
  watchRun(progress: () => unknown, verdictOf?: (seen: string) => WorkerStop['verdict']): void {
    const { watch, outbox, stop } = this.parts;
    const { title: _, ...blame } = this.suspect();
    outbox.tell('suspect', this.suspect());
    watch.watch({
      progress,
      onHang: (place, seconds) => {
        const hang = this.hang(place ?? blame, seconds);
        stop({ ...hang, verdict: verdictOf?.(hang.message) });
      },
    });
  }

  /** Undefined if no card is to blame. */
  stopFor(thrown: unknown): WorkerStop | undefined {
    if (thrown instanceof LoadFailure) return thrown.stop;
    // On the bench, a card is in slot 1 wherever it is in the machine.
    const slotOf = ({ slot }: CardError): number =>
      this.job.code.length === 1 && !this.sourcesIn(slot) ? this.job.code[0].slot : slot;
    const [error, slot] = thrown instanceof CardError ? [thrown.cause, slotOf(thrown)] : [thrown, undefined];
    const place = this.code.placeOf(error);
    if (slot === undefined && !place) return undefined;
    return this.threw(error, place ?? { slot, file: this.sourcesIn(slot ?? 0)?.model[0] });
  }

  /** For what was thrown in a timer or a promise, which only a card can have left running. */
  strayStop(error: unknown): WorkerStop {
    const { title: _, ...blame } = this.suspect();
    return this.stopFor(error) ?? this.threw(error, blame);
  }

  private threw(error: unknown, blame: Blame): WorkerStop {
    return { kind: 'threw', message: `${this.accusation('threw', blame)}: ${causeOf(error)}`, blame };
  }

  private hang(blame: Blame, seconds: number): WorkerStop {
    return { kind: 'hung', message: `${this.accusation('hung', blame)}: it did not return in ${seconds} s`, blame };
  }

  private accusation(verb: string, blame: Blame): string {
    const title = blame.slot === undefined ? this.suspect().title : this.titleOf(blame.slot);
    return `${title} ${verb}${blame.file ? ` ${blame.line ? 'at' : 'in'} ${placeText(blame)}` : ''}`;
  }

  private suspect(): Suspect {
    const modelled = this.job.code.filter(({ kind }) => kind);
    const titles = modelled.map(({ slot }) => this.titleOf(slot));
    if (modelled.length === 1) return { title: titles[0], slot: modelled[0].slot, file: modelled[0].model[0] };
    return { title: joined(titles, 'or') || 'The machine' };
  }

  private titleOf(slot: number): string {
    return `${tidyName(this.adfIn(slot)?.name ?? '') || 'The card'} in slot ${slot}`;
  }
}
