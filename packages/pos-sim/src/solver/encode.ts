// Turns cards into a problem: a domain for each item and each FixedResources, and a clique for each thing fought over.
import type { Adf, Choice, Item, Settings } from '@mca-kit/adf-parser';
import { allowedChoices, choiceClaims, claimsNothing, fixedClaims, liesAbove16Mb, type SlotCard } from '../adapters.ts';
import { type Claim, type Resource, type ResourceKind, resourcesOf } from '../claims.ts';
import { type Configuration, slotOf } from '../configuration.ts';
import { cardEnableOf } from '../pos.ts';
import { BOARD_SLOT } from '../system.ts';
import { Cliques, type Member, type Use } from './cliques.ts';
import type { Option, Problem } from './problem.ts';
import { isWanted } from './wishes.ts';

export interface Setting extends Option, Member {
  readonly cliques: number[];
  /** The lines that it uses, where lines may be shared. */
  readonly irqs: number[];
}

/** What a domain stands for. FixedResources has no item. */
export interface Subject {
  readonly adapter: SlotCard;
  readonly itemIndex?: number;
}

export interface EncodedProblem extends Problem<Setting> {
  readonly subjects: readonly Subject[];
  /** The cliques from this number on keep POS bits in agreement, which IBM's program does not look at. */
  readonly firstPosClique: number;
}

/** The item whose choice must set card enable, because FixedResources or an earlier item always clears it. */
function itemThatEnables({ fixed, items }: Adf): number {
  const last = items.findLastIndex(({ choices }) => choices.some((choice) => cardEnableOf(choice)));
  const alwaysClears = ({ choices }: Item): boolean => choices.length > 0 && choices.every(clearsCardEnable);
  return clearsCardEnable(fixed) || items.slice(0, Math.max(last, 0)).some(alwaysClears) ? last : -1;
}

function clearsCardEnable(settings: Settings): boolean {
  return cardEnableOf(settings) === false;
}

/** Unless it is pinned, a choice is no use if the slot cannot address its memory, or if it leaves the card disabled. */
function usefulChoices(adapter: SlotCard, { items }: Adf, itemIndex: number, mustEnable: boolean): number[] {
  const { choices } = items[itemIndex];
  const isSetLater = (): boolean =>
    items.slice(itemIndex + 1).some((item) => item.choices.length > 0 && item.choices.every(cardEnableOf));
  const tests = [
    (choice: Choice): boolean => !adapter.inNarrowSlot || !liesAbove16Mb(choice),
    (choice: Choice): boolean => adapter.slot === BOARD_SLOT || !clearsCardEnable(choice) || isSetLater(),
    (choice: Choice): boolean => !mustEnable || cardEnableOf(choice) === true,
  ];
  return tests.reduce(
    (allowed, test) => {
      const passing = allowed.filter((index) => test(choices[index]));
      return passing.length > 0 ? passing : allowed;
    },
    allowedChoices(adapter, items[itemIndex], itemIndex),
  );
}

class Encoder {
  private readonly subjects: Subject[] = [];
  private readonly domains: Setting[][] = [];
  private readonly itemsOfCards: Setting[][][] = [];
  private readonly uses: Record<ResourceKind, Use[]> = { io: [], mem: [], irq: [], arb: [] };

  constructor(
    private readonly exclusiveIrq: boolean,
    private readonly baseline: Configuration,
  ) {}

  addCard(adapter: SlotCard): void {
    const { adf } = adapter;
    if (!adf) return;
    this.addDomain({ adapter }, [this.settingOf(adf.fixed, 0, false, false, fixedClaims(adapter))]);
    const enabler = itemThatEnables(adf);
    const firstItem = this.domains.length;
    adf.items.forEach((item, itemIndex) => {
      if (item.choices.length === 0) return;
      this.addItem(adapter, item, itemIndex, usefulChoices(adapter, adf, itemIndex, itemIndex === enabler));
    });
    this.itemsOfCards.push(this.domains.slice(firstItem));
  }

  result(): EncodedProblem {
    const cliques = new Cliques();
    for (const ofKind of Object.values(this.uses)) cliques.addRanges(ofKind);
    const firstPosClique = cliques.count;
    for (const items of this.itemsOfCards) cliques.addPosBits(items);
    return { subjects: this.subjects, domains: this.domains, cliqueCount: cliques.count, firstPosClique };
  }

  private addItem(adapter: SlotCard, item: Item, itemIndex: number, choices: readonly number[]): void {
    const unchanged = slotOf(this.baseline, adapter.slot).items[itemIndex].choiceIndex;
    const wanted = isWanted(adapter, item, itemIndex, this.baseline, this.exclusiveIrq);
    const settings = choices.map((index) => {
      const choice = item.choices[index];
      return this.settingOf(choice, index, wanted && claimsNothing(choice), index !== unchanged);
    });
    this.addDomain({ adapter, itemIndex }, settings);
  }

  private addDomain(subject: Subject, settings: Setting[]): void {
    this.subjects.push(subject);
    this.domains.push(settings);
  }

  private settingOf(
    settings: Settings,
    choice: number,
    turnsOff: boolean,
    isChange: boolean,
    resources: readonly Resource[] = resourcesOf(settings),
  ): Setting {
    const domain = this.domains.length;
    const member: Setting = { choice, cliques: [], turnsOff, isChange, domain, settings, irqs: [] };
    for (const { kind, start, end, shared } of resources) {
      if (kind !== 'irq' || this.exclusiveIrq) this.uses[kind].push({ member, start, end, shared });
      else if (!member.irqs.includes(start)) member.irqs.push(start);
    }
    return member;
  }
}

/** A change is a choice that differs from the one in `baseline`. */
export function encodeProblem(
  adapters: readonly SlotCard[],
  exclusiveIrq: boolean,
  baseline: Configuration,
): EncodedProblem {
  const encoder = new Encoder(exclusiveIrq, baseline);
  for (const adapter of adapters) encoder.addCard(adapter);
  return encoder.result();
}

/** The domains of the cards that pass a test. */
export function domainsOf({ subjects }: EncodedProblem, test: (adapter: SlotCard) => boolean): number[] {
  return subjects.flatMap(({ adapter }, index) => (test(adapter) ? index : []));
}

export function claimsOfSetting({ adapter, itemIndex }: Subject, { choice }: Setting): Claim[] {
  return itemIndex === undefined ? fixedClaims(adapter) : choiceClaims(adapter, itemIndex, choice);
}
