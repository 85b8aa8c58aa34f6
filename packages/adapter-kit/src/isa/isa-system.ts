import type { Adf } from '@mca-kit/adf-parser';
import { IsaMachine, type IsaMachineOptions } from '@mca-kit/at';
import type { IsaCard } from '@mca-kit/isa-bus';
import { ISA_MACHINES, type IsaMachineName, type IsaSwitches } from '@mca-kit/machines';
import { PinCard } from '@mca-kit/mca-bus';
import type { RunResult } from '@mca-kit/pc';
import {
  type CardToJumper,
  type FittedCard,
  givesWay,
  type JumperSettings,
  type Jumpers,
  type Selection,
  type System,
  SystemError,
  setJumpers,
  uniqueNames,
} from '@mca-kit/pos-sim';
import { KB, MB, overlaps } from '@mca-kit/sim';
import type { CardModel, CardOptions } from '../adapter/api.ts';
import { adfOnlyAdapter } from '../cards/adf-only.ts';
import { haltedSince, type Standstill, standstillOf } from '../system/standstill.ts';
import { JumperedCard } from './jumpered-card.ts';

/** The stock card whose image becomes an AT fixed disk. */
const ESDI = 'esdi';
const RELOCATED_BYTES: number = 384 * KB;

/** @internal A card that was designed for ISA, and has its own jumpers. */
export interface JumperedDesign {
  refusal(adf: Adf, item: number, choice: number): string | undefined;
  create(adf: Adf, selection: Selection, options?: CardOptions): IsaCard & { close?(): void };
}

type SystemCard = FittedCard & { readonly stock?: string; readonly options?: CardOptions };

export interface IsaSystemOptions extends Omit<IsaMachineOptions, 'cards' | 'memoryMb' | 'coprocessor' | 'switches'> {
  /** As `loadSystem` gives it. `model` overrides its `isaMachine`. An ESDI card is left out: give its image in `fixedDisks`. */
  readonly system: Pick<System, 'memoryMb' | 'coprocessor'> & {
    readonly cards: readonly SystemCard[];
    readonly isaMachine?: IsaMachineName;
    readonly switches?: IsaSwitches;
  };
  /** The same models as for a PS/2, by slot. A slot that has none gets an ADF-only card. */
  readonly cards?: Readonly<Record<number, CardModel>>;
  /** @internal They take the place of `cards`. */
  readonly designs?: Readonly<Record<number, JumperedDesign>>;
}

/** An ISA or EISA machine whose cards have had their jumpers set, each by the choices of its ADF. */
export class IsaSystem {
  readonly machine: IsaMachine;
  /** @internal */
  readonly jumpers: JumperSettings;
  /** @internal The cards that were made from `designs`. Close them when the run is over. */
  readonly designCards: { close?(): void }[] = [];
  private haltedSinceSeconds: number | undefined;

  /**
   * @throws SystemError for a slot, a choice or a model that the machine cannot have.
   * @throws RangeError as `IsaMachine` does.
   */
  constructor(private readonly options: IsaSystemOptions) {
    const { system, model = system.isaMachine ?? 'ami-386xt', fixedDisks = [] } = options;
    const { memoryMb = ISA_MACHINES[model].defaultMemoryMb, coprocessor } = system;
    const fitted = system.cards.filter(({ stock }) => stock !== ESDI);
    const { cards, clashes } = setJumpers(
      fitted.map((card) => this.toJumper(card)),
      { machine: model, memoryMb, hasFixedDisk: fixedDisks.length > 0 },
    );
    this.jumpers = { cards, clashes: clashes.filter(({ held }) => !givesWay(held)) };
    const cardFor = (jumpers: Jumpers): IsaCard =>
      this.makeCard(jumpers, fitted.find(({ slot }) => slot === jumpers.slot)?.options, model);
    try {
      this.machine = new IsaMachine({
        ...options,
        model,
        memoryMb,
        coprocessor,
        switches: switchesFor(model, memoryMb, cards, system.switches),
        cards: Object.fromEntries(cards.map((jumpers) => [jumpers.slot, cardFor(jumpers)])),
      });
    } catch (error) {
      for (const card of this.designCards) card.close?.();
      throw error;
    }
  }

  /** The errors of the last POST, if the firmware is ours. */
  get postErrors(): readonly number[] {
    return this.machine.post.errors;
  }

  get standstill(): Standstill | undefined {
    return standstillOf(this.machine, this.haltedSinceSeconds);
  }

  /** The name of each item's choice, by prompt, for the card in a slot. */
  choicesOf(slot: number): Record<string, string> {
    const { adf, selection = [] } = this.jumpers.cards.find((card) => card.slot === slot) ?? {};
    return adf ? namedChoices(adf, selection) : {};
  }

  /** As `IsaMachine.run`. */
  run(seconds: number, until?: () => boolean): RunResult {
    return this.machine.run(seconds, () => {
      this.haltedSinceSeconds = haltedSince(this.machine, this.haltedSinceSeconds);
      return until?.() ?? false;
    });
  }

  private toJumper(card: SystemCard): CardToJumper {
    const { cards = {}, designs = {} } = this.options;
    const design = designs[card.slot];
    if (design) return { ...card, refusal: (adf, item, choice) => design.refusal(adf, item, choice) };
    return { ...card, dmaWidth: dmaWidthOf(cards[card.slot]) };
  }

  private makeCard(
    { slot, adf, selection }: Jumpers,
    cardOptions: CardOptions | undefined,
    model: IsaMachineName,
  ): IsaCard {
    const { cards = {}, designs = {} } = this.options;
    if (designs[slot]) {
      const card = designs[slot].create(adf, selection, cardOptions);
      this.designCards.push(card);
      return card;
    }
    const card = cards[slot] ?? adfOnlyAdapter.create(adf);
    if (card instanceof PinCard) {
      const cause = `the card's pin map has Micro Channel signals, which the ${model} lacks`;
      throw new SystemError(`slot ${slot}: ${cause}. Put an ISA design's pins.isa.json beside its ADF.`, slot);
    }
    return new JumperedCard(card, adf, selection, ISA_MACHINES[model].slots[slot - 1].width);
  }
}

export function dmaWidthOf(model: CardModel | undefined): CardToJumper['dmaWidth'] {
  return model?.authorship?.parts.find(({ dmaWidth }) => dmaWidth)?.dmaWidth;
}

function namedChoices({ items }: Adf, selection: Selection): Record<string, string> {
  const prompts = uniqueNames(items.map(({ prompt }) => prompt));
  const entries = items.flatMap(({ choices }, item) => {
    const name = uniqueNames(choices.map((choice) => choice.name))[selection[item] ?? -1];
    return name === undefined ? [] : [[prompts[item], name]];
  });
  return Object.fromEntries(entries);
}

/** One system may be run on several boards, so each takes the switches that it has. Relocated RAM gives way to a card. */
function switchesFor(
  model: IsaMachineName,
  memoryMb: number,
  cards: readonly Jumpers[],
  wanted: IsaSwitches = {},
): IsaSwitches {
  const relocated = { start: memoryMb * MB, end: memoryMb * MB + RELOCATED_BYTES - 1 };
  const isTaken = cards.some(({ claims }) =>
    claims.some((claim) => claim.kind === 'mem' && overlaps(claim, relocated)),
  );
  const switches = Object.entries({ ...(isTaken && { relocate384Kb: false }), ...wanted });
  return Object.fromEntries(switches.filter(([name]) => Object.hasOwn(ISA_MACHINES[model].switches, name)));
}
