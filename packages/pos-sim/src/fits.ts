import { allCardsWork, type Configuration, type Note } from './configuration.ts';
import type { MachineDescription } from './machines.ts';
import { configure } from './setup/configure.ts';
import { solve } from './solver/solve.ts';
import { BOARD_SLOT, type ConfigureOptions, type FittedCard, type System } from './system.ts';

type LooseCard = Omit<FittedCard, 'slot'>;

/** How a card gets on with one other, in an otherwise empty machine. */
export interface Fit {
  /**
   * `fits`: IBM's program enables both, in either order. `needs-help`: it fails in one order or both, but a
   * configuration exists. `never`: none does. `unusable`: the other card fails even on its own.
   */
  readonly verdict: 'fits' | 'needs-help' | 'never' | 'unusable' | 'undecided';
  /** Whether IBM's program succeeds with the card in the lower slot, and in the higher. */
  readonly ibmSucceeds: { readonly before: boolean; readonly after: boolean };
  readonly reason?: string;
  /** The features that IBM's program turns off to make room, in each of the two orders. */
  readonly turnedOff?: { readonly before: readonly string[]; readonly after: readonly string[] };
  /** Which cards the program of the other year would enable or disable, in each order where that differs. */
  readonly otherSetup?: { readonly before?: string; readonly after?: string };
  /** A program of the other card may claim what its text does not show. */
  readonly hiddenClaims: boolean;
}

function seated(machine: MachineDescription, ...cards: LooseCard[]): System {
  return { machine, cards: cards.map((card, index) => ({ ...card, slot: index + 1 })) };
}

function firstTrouble(configuration: Configuration): string | undefined {
  return allCardsWork(configuration) ? undefined : (configuration.conflicts[0] ?? configuration.notes[0]).message;
}

/** The features that a claim of the other card has turned off. */
function featuresLost({ notes }: Configuration): string[] {
  const isByOther = ([own, cause]: Note['places']): boolean => cause.slot !== own.slot && cause.slot !== BOARD_SLOT;
  return notes.filter(({ kind, places }) => kind === 'turned-off' && isByOther(places)).map(({ message }) => message);
}

/** Why a card fails in an otherwise empty machine, if it does: under IBM's program, and whatever is set. */
export function troubleAlone(
  machine: MachineDescription,
  card: LooseCard,
  options: ConfigureOptions = {},
): { readonly underIbm?: string; readonly always?: string; readonly hiddenClaims: boolean } {
  const { firstFit, configuration } = solve(seated(machine, card), options);
  const hiddenClaims = configuration.notes.some(
    ({ kind, places }) => kind === 'program' && places[0].slot !== BOARD_SLOT,
  );
  return { underIbm: firstTrouble(firstFit), always: firstTrouble(configuration), hiddenClaims };
}

/** The two cards take slots 1 and 2. */
export function fitBeside(
  machine: MachineDescription,
  card: LooseCard,
  other: LooseCard,
  options: ConfigureOptions = {},
): Fit {
  const { underIbm, always, hiddenClaims } = troubleAlone(machine, other, options);
  const orders = [seated(machine, card, other), seated(machine, other, card)];
  const [before, after] = orders.map((system) => configure(system, options));
  const ibmSucceeds = { before: allCardsWork(before), after: allCardsWork(after) };
  const [offBefore, offAfter] = [before, after].map(featuresLost);
  const turnedOff = offBefore.length + offAfter.length > 0 ? { before: offBefore, after: offAfter } : undefined;
  const [otherBefore, otherAfter] = [before, after].map(({ notes }) =>
    notes.find(({ kind }) => kind === 'other-setup'),
  );
  const otherSetup = (otherBefore ?? otherAfter) && { before: otherBefore?.message, after: otherAfter?.message };
  const facts = { ibmSucceeds, turnedOff, otherSetup, hiddenClaims };
  if (ibmSucceeds.before && ibmSucceeds.after) return { verdict: 'fits', ...facts };
  if (always) return { verdict: 'unusable', ...facts, reason: always };

  const solution = solve(orders[ibmSucceeds.before ? 1 : 0], options);
  const clash = firstTrouble(solution.firstFit);
  if (solution.status === 'undecided') return { verdict: 'undecided', ...facts };
  if (solution.status === 'impossible') {
    const { explanation } = solution;
    return { verdict: 'never', ...facts, reason: explanation === clash ? clash : `${explanation} ${clash}` };
  }
  const isBlameless = underIbm !== undefined && before.slots[0].enabled && after.slots[1].enabled;
  if (isBlameless) return { verdict: 'unusable', ...facts, reason: underIbm };
  return { verdict: 'needs-help', ...facts, reason: clash };
}
