import type { IsaMachineName } from '@mca-kit/machines';
import {
  allSlots,
  BOARD_SLOT,
  type Configuration,
  configure,
  type FittedCard,
  type SlotConfiguration,
  type System,
  SystemError,
  sizeFault,
  validateSystem,
} from '@mca-kit/pos-sim';
import type { AdfDocument } from './document.ts';
import { type CardOnIsa, JumperedSystem } from './jumpered-system.ts';

/** Markers cannot wait for a long memory search. Where this is too little, a marker says so. */
export const LIVE_BUDGET = 5e7;

export interface EditedCard extends CardOnIsa {
  /** Takes the place of `adf`. */
  readonly document?: AdfDocument;
}

export interface EditedSystem extends Omit<System, 'cards'> {
  readonly cards: readonly EditedCard[];
  /** Set if the machine is no PS/2. `machine` then only says how the ADFs are read. */
  readonly isaMachine?: IsaMachineName;
  /** What the commands would refuse the system for. */
  readonly faults?: readonly string[];
  /** Takes the place of the machine's planar file. */
  readonly planarDocument?: AdfDocument;
  readonly notes?: readonly SlotRemark[];
}

/** What the resolver assumed or chose. */
export interface SlotRemark {
  readonly kind: string;
  readonly slot: number;
  readonly message: string;
}

/**
 * What IBM's automatic configuration makes of documents in slots. A file with errors counts for as much as can be read,
 * so that conflicts do not come and go with every half-typed word.
 */
export class ConfiguredSystem {
  /** What was configured: without the stale pins. */
  readonly system: System;
  /** On ISA it has only the slots, as their jumpers are set. */
  readonly configuration: Configuration;
  readonly isa?: JumperedSystem;
  /** Pinned choices that the text no longer offers. */
  readonly stalePins: Omit<SlotRemark, 'kind'>[] = [];
  readonly faults: readonly string[];
  readonly remarks: readonly SlotRemark[];
  /** By slot: the errors for which the commands would disable a card. */
  readonly cardFaults: ReadonlyMap<number, string | undefined>;
  private readonly documents: ReadonlyMap<number, AdfDocument | undefined>;

  constructor(edited: EditedSystem) {
    this.documents = new Map(edited.cards.map(({ slot, document }) => [slot, document])).set(
      BOARD_SLOT,
      edited.planarDocument,
    );
    this.remarks = edited.notes ?? [];
    this.faults = edited.faults ?? [];
    this.cardFaults = new Map(edited.cards.map(({ slot, fault }) => [slot, fault]));
    const cards = edited.cards.map(({ document, ...card }) =>
      document ? { ...card, adf: document.model, fault: sizeFault(document.model, card.file ?? document.uri) } : card,
    );
    if (edited.isaMachine) {
      this.system = this.withoutStalePins({ machine: edited.machine, cards });
      this.isa = new JumperedSystem(edited.isaMachine, edited.memoryMb, this.system.cards);
      this.configuration = configurationOnIsa(edited.machine, this.isa);
      return;
    }
    this.system = this.withoutStalePins({ ...edited, machine: editedMachine(edited), cards });
    this.configuration = configure(this.system, { budget: LIVE_BUDGET });
  }

  /** The board, then the cards. */
  get slots(): readonly SlotConfiguration[] {
    return allSlots(this.configuration);
  }

  documentIn(slot: number): AdfDocument | undefined {
    return this.documents.get(slot);
  }

  slotsOf(document: AdfDocument): SlotConfiguration[] {
    return this.slots.filter(({ slot }) => this.documentIn(slot) === document);
  }

  private withoutStalePins(first: System): System {
    for (let system = first; ; ) {
      try {
        validateSystem(system);
        return system;
      } catch (error) {
        if (!(error instanceof SystemError) || error.prompt === undefined) throw error;
        this.stalePins.push({ slot: error.slot, message: error.message });
        system = withoutPin(system, error.slot, error.prompt);
      }
    }
  }
}

function configurationOnIsa(machine: System['machine'], { slots, clashes, refusals }: JumperedSystem): Configuration {
  const nothing = { pos: [], stored: [], items: [], claims: [] };
  const board = { slot: BOARD_SLOT, id: 0, name: '', file: '', enabled: true, kept: false, ...nothing };
  return { machine, ok: clashes.length + refusals.length === 0, board, slots, conflicts: [], notes: [] };
}

function editedMachine({ machine, planarDocument }: EditedSystem): System['machine'] {
  const [planar, adf] = [machine.planar, planarDocument?.model];
  return planar && adf && !sizeFault(adf, planar.file) ? { ...machine, planar: { ...planar, adf } } : machine;
}

function withoutPin(system: System, slot: number, prompt: string): System {
  const others = ({ [prompt]: _stale, ...rest }: FittedCard['choices'] = {}): FittedCard['choices'] => rest;
  if (slot === BOARD_SLOT) return { ...system, boardChoices: others(system.boardChoices) };
  const cards = system.cards.map((card) => (card.slot === slot ? { ...card, choices: others(card.choices) } : card));
  return { ...system, cards };
}
