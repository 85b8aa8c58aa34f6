// Automatic Configuration: which slots keep their saved settings, and which of IBM's two procedures sets the rest.
import { CARD_ENABLE } from '@mca-kit/adf-parser';
import { adaptersOf, allowedChoices, type SlotCard } from '../adapters.ts';
import { Budget, DEFAULT_BUDGET } from '../budget.ts';
import type { Configuration } from '../configuration.ts';
import { matchingChoices, posLength, wholeRecord } from '../pos.ts';
import { type ConfigureOptions, type SlotRecord, type System, setupOf } from '../system.ts';
import { type Candidates, ResourceTable } from './ledger.ts';
import type { SearchResult } from './memory-search.ts';
import { otherSetupNote, searchNotes } from './notes.ts';
import { configurationFrom, type SavedCard, slotsFrom } from './result.ts';
import { Setup1989 } from './setup-1989.ts';
import { unitsOf } from './unit.ts';

/** What the saved CMOS means for a slot. `edited` has a pin that differs from the saved choice. */
type Standing = 'working' | 'edited' | 'disabled' | 'new';

interface SetupOutcome {
  readonly ledger: ResourceTable;
  readonly savedCards: ReadonlyMap<SlotCard, SavedCard>;
  readonly search?: SearchResult;
}

interface Plan {
  readonly adapter: SlotCard;
  readonly standing: Standing;
  readonly candidates?: Candidates;
  readonly saved?: SavedCard;
}

/** A slot is new if it has another card than the CMOS says, or if its ADF has no choices with the saved bits. */
function planFor(adapter: SlotCard, records: readonly SlotRecord[]): Plan {
  const { adf, pins, slot, id } = adapter;
  const pos = records.find((record) => record.slot === slot && record.id === id)?.pos ?? [];
  if (pos.length < (adf ? posLength(adf) : 1)) return { adapter, standing: 'new' };
  const standing = pos[0] & CARD_ENABLE ? 'working' : 'disabled';
  if (!adf) return { adapter, standing, saved: { pos, choices: [] } };

  const choices = matchingChoices(adf, wholeRecord(pos));
  if (adf.items.some((item, index) => item.choices.length > 0 && choices[index].length === 0)) {
    return { adapter, standing: 'new' };
  }
  const candidates = choices.map((found, item) => found.filter((choice) => (pins.get(item) ?? choice) === choice));
  const saved = { pos, choices };
  if ([...pins.keys()].every((item) => candidates[item].length > 0)) return { adapter, standing, candidates, saved };
  const savedFirst = adf.items.map((item, at) => [
    ...new Set([...candidates[at], ...allowedChoices(adapter, item, at)]),
  ]);
  return { adapter, standing: 'edited', candidates: savedFirst, saved };
}

function inOrder(plans: readonly Plan[], ...groups: readonly Standing[][]): Plan[] {
  return groups.flatMap((group) => plans.filter(({ standing }) => group.includes(standing)));
}

function savedCards(plans: readonly Plan[], keepsCardEnable: (plan: Plan) => boolean): Map<SlotCard, SavedCard> {
  return new Map(
    plans.flatMap((plan) => (plan.saved ? [[plan.adapter, { ...plan.saved, isFinal: keepsCardEnable(plan) }]] : [])),
  );
}

function isEdited(plans: readonly Plan[]): boolean {
  return plans.some(({ standing }) => standing === 'edited');
}

/** The manual's procedure: each item takes its first free choice, and a card that fails gives back what it took. */
function configure1987(plans: Plan[], ledger: ResourceTable): SetupOutcome {
  // A new pin stands for a visit to Change Configuration, which enables every card that is free of conflicts.
  const staysOff = ({ standing }: Plan): boolean => standing === 'disabled' && !isEdited(plans);
  for (const plan of inOrder(plans, ['working'], ['edited'], ['new'], ['disabled'])) {
    const { adapter, candidates } = plan;
    const hasFailed = ledger.placeCard(adapter, candidates, true).some(({ failed }) => failed);
    if (hasFailed || adapter.obstacle || staysOff(plan)) ledger.releaseCard(adapter);
  }
  return { ledger, savedCards: savedCards(plans, staysOff) };
}

function configure1989(
  plans: Plan[],
  ledger: ResourceTable,
  saved: readonly SlotRecord[],
  budget: Budget,
): SetupOutcome {
  const hasSlotChanged = saved.length !== plans.length || plans.some(({ standing }) => standing === 'new');
  // IBM's program goes by slot. Where it would not run at all, or the owner has set a choice, what works comes first.
  const staying =
    hasSlotChanged && !isEdited(plans)
      ? inOrder(plans, ['working', 'disabled'])
      : inOrder(plans, ['working'], ['edited'], ['disabled']);
  const setup = new Setup1989(ledger);
  for (const { adapter, candidates } of staying) setup.keep(adapter, candidates);
  for (const { adapter } of inOrder(plans, ['new'])) for (const unit of unitsOf(adapter)) setup.firstPass(unit);
  const search = setup.finish(budget);

  // With no POST error the program does not run, so even cards that conflict stay as they were saved.
  const isFinal = ({ standing, adapter }: Plan): boolean =>
    !hasSlotChanged && !isEdited(plans) && (standing === 'disabled' || !(ledger.exclusiveIrq || adapter.obstacle));
  return { ledger, savedCards: savedCards(plans, isFinal), search };
}

function outcomeOf(
  system: System,
  adapters: readonly SlotCard[],
  options: ConfigureOptions,
  budget: Budget = new Budget(options.budget ?? DEFAULT_BUDGET),
): SetupOutcome {
  const { saved = [], exclusiveIrq = false } = options;
  const plans = adapters.map((adapter) => planFor(adapter, saved));
  const ledger = new ResourceTable(exclusiveIrq);
  return setupOf(system, options) === '1987'
    ? configure1987(plans, ledger)
    : configure1989(plans, ledger, saved, budget);
}

/** One procedure's result, without a word on the other's. */
export function runSetup(
  system: System,
  adapters: readonly SlotCard[],
  options: ConfigureOptions,
  budget?: Budget,
): Configuration {
  const { ledger, savedCards: saved, search } = outcomeOf(system, adapters, options, budget);
  const result = configurationFrom(system.machine, adapters, ledger, saved);
  return search ? { ...result, notes: [...result.notes, ...searchNotes(search, ledger)] } : result;
}

/** A card whose choices are settled. */
export interface ChosenCard extends Pick<Plan, 'adapter' | 'saved'> {
  readonly candidates: Candidates;
  /** It claims after the others, so a conflict disables this card and not them. */
  readonly yields?: boolean;
}

/** What settled choices come to. Of two cards in conflict, the one in the higher slot is disabled. */
export function configurationOfChoices(
  system: System,
  cards: readonly ChosenCard[],
  options: ConfigureOptions,
  review?: (ledger: ResourceTable) => void,
): Configuration {
  const ledger = new ResourceTable(options.exclusiveIrq ?? false);
  for (const { adapter, candidates } of cards.toSorted((a, b) => Number(a.yields ?? 0) - Number(b.yields ?? 0))) {
    const hasFailed = ledger.placeCard(adapter, candidates).some(({ failed }) => failed);
    if (adapter.obstacle || (hasFailed && setupOf(system, options) === '1987')) ledger.releaseCard(adapter);
  }
  review?.(ledger);
  const adapters = cards.map(({ adapter }) => adapter);
  const saved = new Map(cards.flatMap((card) => (card.saved ? [[card.adapter, card.saved]] : [])));
  return configurationFrom(system.machine, adapters, ledger, saved);
}

/** An owner may have either program, so a note says when the other would enable other cards. */
export function withOtherSetupNote(result: Configuration, system: System, options: ConfigureOptions): Configuration {
  const setup = setupOf(system, options) === '1987' ? '1989' : '1987';
  const adapters = adaptersOf(system, { setup });
  const other = outcomeOf(system, adapters, { ...options, setup });
  const note = otherSetupNote(result.slots, slotsFrom(adapters.slice(1), other.ledger, other.savedCards), setup);
  return note ? { ...result, notes: [...result.notes, note] } : result;
}

/** Does what IBM's Automatic Configuration does. Throws a SystemError for a slot or a pinned choice that does not exist. */
export function configure(system: System, options: ConfigureOptions = {}): Configuration {
  return withOtherSetupNote(runSetup(system, adaptersOf(system, options), options), system, options);
}
