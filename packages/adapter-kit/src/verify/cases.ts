// The configurations in which a card is tried.
import { type Adf, type Choice, type Item, OPTION_BYTES, type Settings } from '@mca-kit/adf-parser';
import { type Resource, resourcesOf, type Selection, tidyName, turnsCardOff } from '@mca-kit/pos-sim';
import { FIXED_RESOURCES } from '../adapter/claims.ts';
import { choicesOf, completeSelection } from '../bench/selection.ts';

/** Where a fault is reported: a choice, and a line of the ADF. */
export interface FaultLocation {
  readonly choice?: string;
  readonly line?: number;
}

/** FixedResources or a choice. */
export interface Setter extends FaultLocation {
  readonly choice: string;
  /** Absent for FixedResources. */
  readonly item?: number;
  readonly settings: Settings;
}

export interface CaseClaim extends Resource, FaultLocation {
  readonly item?: number;
}

export interface Case extends FaultLocation {
  readonly choice: string;
  readonly selection: Selection;
  /** The choice that this case is here to try. The first case has none. */
  readonly subject?: Choice;
  readonly setters: readonly Setter[];
  readonly claims: readonly CaseClaim[];
}

/** What lies beyond pos[3] goes through subaddresses, in a way that each card defines for itself. */
export function isProgrammable({ pos, exec }: Settings): boolean {
  return exec.length === 0 && pos.every(({ index }) => index < OPTION_BYTES);
}

/** The first choices; each other choice among the first choices; and the last choices, to mix the bits. */
export function casesOf(adf: Adf, canBeSet: (item: number, choice: number) => boolean = () => true): Case[] {
  const offered = adf.items.map((item, index) => offeredChoices(item).filter((choice) => canBeSet(index, choice)));
  const cases = [caseOf(adf, selectAmong(adf, offered), { choice: 'the first choices' })];
  for (const [item, indexes] of offered.entries()) {
    for (const index of indexes) {
      const subject = adf.items[item].choices[index];
      const selection = selectAmong(adf, offered, new Map([[item, indexes.indexOf(index)]]));
      cases.push({ ...caseOf(adf, selection, setterOf(adf, item, subject)), subject });
    }
  }
  const backwards = offered.map((indexes) => indexes.toReversed());
  cases.push(caseOf(adf, selectAmong(adf, backwards), { choice: 'the last choices' }));
  const keys = cases.map(({ selection }) => selection.join());
  return cases.filter((_, index) => keys.indexOf(keys[index]) === index);
}

/** The bench enables the card in every case, so it leaves out a choice that turns the card off, if there is another. */
export function offeredChoices({ choices }: Item): number[] {
  const programmable = [...choices.keys()].filter((at) => isProgrammable(choices[at]));
  const enabling = programmable.filter((at) => !turnsCardOff(choices[at]));
  return enabling.length > 0 ? enabling : programmable;
}

/** Takes each item's choices in the order given; `pinned` holds places in those lists. With none, it keeps its first. */
function selectAmong(adf: Adf, offered: readonly number[][], pinned: Map<number, number> = new Map()): Selection {
  const orders = offered.map((indexes) => (indexes.length > 0 ? indexes : [0]));
  const items = adf.items.map((item, at) => ({
    ...item,
    choices: orders[at].flatMap((index) => item.choices[index] ?? []),
  }));
  const selection = completeSelection({ ...adf, items }, pinned);
  return selection.map((choice, item) => (choice === undefined ? undefined : orders[item][choice]));
}

export function setterOf(adf: Adf, item: number, choice: Choice): Setter {
  const name = `${tidyName(adf.items[item].prompt)} = ${tidyName(choice.name)}`;
  return { choice: name, line: choice.source.line, item, settings: choice };
}

function caseOf(adf: Adf, selection: Selection, { choice, line }: { choice: string; line?: number }): Case {
  const setters: Setter[] = [
    { choice: FIXED_RESOURCES, line: adf.fixedSource?.line, settings: adf.fixed },
    ...choicesOf(adf, selection).flatMap((chosen, item) => (chosen ? setterOf(adf, item, chosen) : [])),
  ];
  const claims = setters.flatMap(({ choice, item, settings }) =>
    resourcesOf(settings).map((resource) => ({ ...resource, choice, item, line: resource.source.line })),
  );
  return { choice, line, selection, setters, claims };
}
