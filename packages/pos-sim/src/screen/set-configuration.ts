// The View and Change Configuration screens as state alone: keys in, rows out.
import { adaptersOf, choiceClaims, fixedClaims, type SlotCard } from '../adapters.ts';
import { type Claim, type Clash, findClashes, sameClaimant } from '../claims.ts';
import { allSlots, type Configuration } from '../configuration.ts';
import { describeClash, describeResource, slotsName } from '../describe.ts';
import { tidyName } from '../pinned.ts';
import { configurationOfChoices } from '../setup/configure.ts';
import { savedCardOf } from '../setup/result.ts';
import { BOARD_SLOT, type ConfigureOptions, type System } from '../system.ts';
import type { ScreenAction, ScreenKey, ScreenMode, ScreenRow, ScreenView } from './types.ts';

const FIELDS_PER_PAGE = 10;

interface Field {
  readonly adapter: SlotCard;
  readonly itemIndex: number;
  readonly prompt: string;
  readonly help: string;
  readonly names: readonly string[];
  choice: number;
  saved: number;
}

export class SetConfiguration {
  private readonly adapters: readonly SlotCard[];
  private readonly fields: readonly Field[];
  private readonly exclusiveIrq: boolean;
  private readonly viewOnly: boolean;
  private mode: ScreenMode;
  private cursor: number = 0;
  private helpOpen: boolean = false;
  private message?: string;
  private warnedOfExit: boolean = false;

  /** Opens on the choices of `start`, a configuration of this system. */
  constructor(
    private readonly system: System,
    private readonly start: Configuration,
    private readonly options: ConfigureOptions & { readonly viewOnly?: boolean } = {},
  ) {
    this.adapters = adaptersOf(system, options);
    this.exclusiveIrq = options.exclusiveIrq ?? false;
    this.viewOnly = options.viewOnly ?? false;
    this.mode = this.viewOnly ? 'view' : 'change';
    this.fields = this.adapters.flatMap((adapter, position) =>
      (adapter.adf?.items ?? []).flatMap(({ prompt, help, choices }, itemIndex): Field[] => {
        const choice = allSlots(start)[position].items[itemIndex].choiceIndex;
        const names = choices.map(({ name }) => tidyName(name));
        if (choice === undefined) return [];
        return [{ adapter, itemIndex, prompt: tidyName(prompt), help, names, choice, saved: choice }];
      }),
    );
  }

  press(key: ScreenKey): ScreenAction | undefined {
    const { warnedOfExit, helpOpen } = this;
    this.message = undefined;
    this.warnedOfExit = this.helpOpen = false;
    if (helpOpen) return undefined;
    const last = this.fields.length - 1;
    const steps = {
      up: -1,
      down: 1,
      'page-up': -FIELDS_PER_PAGE,
      'page-down': FIELDS_PER_PAGE,
      home: -last,
      end: last,
    };
    if (key === 'exit') return this.exit(warnedOfExit);
    if (key === 'save') return this.save();
    if (key === 'help') this.helpOpen = true;
    else if (key === 'mode') this.swapMode();
    else if (key === 'previous' || key === 'next') this.rotate(key === 'next' ? 1 : -1);
    else this.cursor = Math.min(Math.max(this.cursor + steps[key], 0), last);
    return undefined;
  }

  /** Moves the cursor to a field, as a click would. */
  select(slot: number, itemIndex: number): void {
    const index = this.fields.findIndex((field) => field.adapter.slot === slot && field.itemIndex === itemIndex);
    if (index >= 0) this.cursor = index;
  }

  view(): ScreenView {
    const clashes = this.clashes();
    const { prompt, help } = this.fields[this.cursor];
    return {
      mode: this.mode,
      title: this.mode === 'view' ? 'View Configuration' : 'Change Configuration',
      conflicts: clashes.length > 0,
      rows: [BOARD_SLOT, ...this.start.machine.slots.map((_, index) => index + 1)].flatMap((slot) =>
        this.rowsOf(slot, clashes),
      ),
      status: this.message ?? this.describeField(clashes),
      help: this.helpOpen ? { title: prompt, text: help } : undefined,
    };
  }

  /** The choices on the screen. Of two cards in conflict, one that was disabled stays so; otherwise the higher slot is. */
  configuration(): Configuration {
    const cards = allSlots(this.start).map((before, position) => {
      const adapter = this.adapters[position];
      const own = this.fields.filter((field) => field.adapter === adapter);
      const candidates = before.items.map((_, index) =>
        own.filter(({ itemIndex }) => itemIndex === index).map(({ choice }) => choice),
      );
      return { adapter, candidates, saved: savedCardOf(before), yields: !before.enabled };
    });
    return configurationOfChoices(this.system, cards, this.options);
  }

  private swapMode(): void {
    if (this.viewOnly) this.message = 'This configuration is open for viewing only.';
    else this.mode = this.mode === 'view' ? 'change' : 'view';
  }

  private rotate(step: number): void {
    const field = this.fields[this.cursor];
    if (this.mode === 'view') this.message = 'View Configuration changes nothing.';
    else if (field.adapter.pins.has(field.itemIndex)) this.message = 'The system file pins this choice.';
    else field.choice = (field.choice + step + field.names.length) % field.names.length;
  }

  private save(): ScreenAction | undefined {
    if (this.mode === 'view') {
      this.message = 'View Configuration saves nothing.';
      return undefined;
    }
    for (const field of this.fields) field.saved = field.choice;
    const disabled = this.configuration().slots.filter(({ enabled }) => !enabled);
    this.message =
      disabled.length > 0 ? `Saved, with ${slotsName(disabled.map(({ slot }) => slot))} disabled.` : 'Saved.';
    return 'save';
  }

  private exit(warned: boolean): ScreenAction | undefined {
    if (warned || this.fields.every(({ choice, saved }) => choice === saved)) return 'exit';
    this.warnedOfExit = true;
    this.message = 'The changes are not saved. Save them, or exit again to drop them.';
    return undefined;
  }

  private claimsOf({ adapter, itemIndex, choice }: Field): Claim[] {
    return choiceClaims(adapter, itemIndex, choice);
  }

  /** Each clash appears twice, once from either side. */
  private clashes(): Clash[] {
    const claims = [
      ...this.adapters.filter(({ obstacle }) => !obstacle).flatMap(fixedClaims),
      ...this.fields.filter(({ adapter }) => !adapter.obstacle).flatMap((field) => this.claimsOf(field)),
    ];
    return findClashes(claims, claims, this.exclusiveIrq).filter(({ wanted, held }) => !sameClaimant(wanted, held));
  }

  private describeField(clashes: readonly Clash[]): string {
    const field = this.fields[this.cursor];
    const clash = clashes.find(
      ({ wanted }) => wanted.slot === field.adapter.slot && wanted.itemIndex === field.itemIndex,
    );
    // The cursor cannot rest on fixed resources, and no choice resolves a conflict between two of them.
    const shown = clash ?? clashes.findLast(({ wanted, held }) => (wanted.itemIndex ?? held.itemIndex) === undefined);
    return shown ? describeClash(shown) : this.claimsOf(field).map(describeResource).join(', ');
  }

  private rowsOf(slot: number, clashes: readonly Clash[]): ScreenRow[] {
    const adapter = this.adapters.find((candidate) => candidate.slot === slot);
    const conflicts = (itemIndex?: number): boolean =>
      clashes.some(({ wanted }) => wanted.slot === slot && wanted.itemIndex === itemIndex);
    const remark = (label: string, value?: string): ScreenRow => ({
      kind: 'remark',
      slot,
      label,
      value,
      conflict: false,
      selected: false,
    });
    const name = adapter ? tidyName(adapter.adf?.name ?? 'Unknown adapter') : 'Empty';
    const label = slot === BOARD_SLOT ? 'Built In Features' : `Slot ${slot} - ${name}`;
    const rows: ScreenRow[] = [{ kind: 'heading', slot, label, conflict: conflicts(), selected: false }];
    if (adapter?.obstacle) rows.push(remark(`Not configurable: ${adapter.obstacle.cause}`));
    for (const [itemIndex, item] of (adapter?.adf?.items ?? []).entries()) {
      const field = this.fields.find((candidate) => candidate.adapter === adapter && candidate.itemIndex === itemIndex);
      if (field) {
        const selected = field === this.fields[this.cursor];
        const value = field.names[field.choice];
        rows.push({
          kind: 'field',
          slot,
          itemIndex,
          label: field.prompt,
          value,
          conflict: conflicts(itemIndex),
          selected,
        });
      } else if (item.programItem !== undefined) {
        rows.push(remark(tidyName(item.prompt), 'set by a program'));
      } else if (item.choices.length > 0) {
        rows.push(remark(tidyName(item.prompt), 'no choice has these bits'));
      }
    }
    return rows;
  }
}
