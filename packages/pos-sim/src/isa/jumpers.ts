// An ADF's choices as jumpers: those that are pinned, and for the rest the first that the bus can have and that are free.
import { type Adf, adfFileName, resolveConditions } from '@mca-kit/adf-parser';
import { ISA_MACHINES, type IsaMachineDescription, type IsaMachineName } from '@mca-kit/machines';
import { quote } from '@mca-kit/sim';
import { turnsOff } from '../adapters.ts';
import { type Claim, claimsOf } from '../claims.ts';
import { describeSetting } from '../describe.ts';
import { DEFAULT_MACHINE, MACHINES } from '../machines.ts';
import { resolvePins } from '../pinned.ts';
import { storedPos, turnsCardOff } from '../pos.ts';
import { type FittedCard, SystemError } from '../system.ts';
import { collideOnIsa, describeOnIsa, type StockClaim, stockClaims, whyNotOnIsa } from './resources.ts';

/** Far more than eight real cards take. After it, each item of the group takes the choice with the fewest clashes. */
const MAX_STEPS = 100_000;
const FIRST_WORD_CHANNEL = 4;

export interface CardToJumper extends FittedCard {
  /** Why the card's own board cannot be set so, by the indexes of the item and the choice. */
  refusal?(adf: Adf, item: number, choice: number): string | undefined;
  /** Of its DMA slave. Channels of that width are tried first. */
  readonly dmaWidth?: 8 | 16;
}

export interface JumperOptions {
  readonly machine: IsaMachineName;
  readonly memoryMb?: number;
  readonly hasFixedDisk?: boolean;
  /** Takes what would be thrown for a slot or a choice. That card, or that part of it, is then left unset. */
  onRefusal?(error: SystemError, claim?: Claim): void;
}

/** How one card is set. */
export interface Jumpers {
  readonly slot: number;
  /** With `If` resolved as for a Model 80. */
  readonly adf: Adf;
  /** For each item, the index of its choice. */
  readonly selection: readonly (number | undefined)[];
  /** The option bytes that stand for these choices. */
  readonly pos: readonly number[];
  readonly claims: readonly Claim[];
}

/** Nothing stops an owner from setting two cards alike, so the machine runs with it. */
export interface JumperClash {
  readonly wanted: Claim;
  readonly held: Claim | StockClaim;
  readonly message: string;
}

export interface JumperSettings {
  readonly cards: readonly Jumpers[];
  readonly clashes: readonly JumperClash[];
}

interface Candidate {
  readonly choice?: number;
  readonly claims: readonly Claim[];
}

/** A card's fixed resources, or one of its items. */
interface Block {
  readonly slot: number;
  readonly itemIndex?: number;
  readonly candidates: readonly Candidate[];
}

type Held = readonly (Claim | StockClaim)[];

/** A card without an ADF is left out. Throws a SystemError for a slot or a choice that the machine cannot have. */
export function setJumpers(fitted: readonly CardToJumper[], options: JumperOptions): JumperSettings {
  const machine = ISA_MACHINES[options.machine];
  const { symbols } = MACHINES[DEFAULT_MACHINE];
  const cards = fitted.flatMap((card) => (card.adf ? { ...card, adf: resolveConditions(card.adf, symbols) } : []));
  // What cannot move goes first.
  const blocks = cards
    .flatMap((card) => blocksOf(card, machine, options.onRefusal ?? raise))
    .sort((a, b) => Number(a.candidates.length > 1) - Number(b.candidates.length > 1) || a.slot - b.slot);
  const stock = stockClaims(options.memoryMb ?? machine.defaultMemoryMb, options.hasFixedDisk ?? false);
  const picks = choose(blocks, stock);

  const claims = picks.flatMap((pick) => pick.claims);
  const jumpersOf = ({ slot, adf }: (typeof cards)[number]): Jumpers => {
    const pickFor = (item?: number): Candidate | undefined =>
      picks[blocks.findIndex((block) => block.slot === slot && block.itemIndex === item)];
    const selection = adf.items.map((_, item) => pickFor(item)?.choice);
    const own = [undefined, ...adf.items.keys()].flatMap((item) => pickFor(item)?.claims ?? []);
    return { slot, adf, selection, pos: storedPos(adf, selection), claims: own };
  };
  return {
    cards: cards.map(jumpersOf),
    clashes: claims.flatMap((wanted, index) =>
      rivalsOnIsa(wanted, [...stock, ...claims.slice(0, index)]).map((held) => clashOf(wanted, held)),
    ),
  };
}

/** Whether the channel moves what the slave moves: bytes on 0 to 3, and words on 5 to 7. */
export function suitsDmaWidth(channel: number, width: 8 | 16): boolean {
  return channel >= FIRST_WORD_CHANNEL === (width === 16);
}

function raise(error: SystemError): never {
  throw error;
}

function blocksOf(
  card: CardToJumper & { readonly adf: Adf },
  machine: IsaMachineDescription,
  refuse: NonNullable<JumperOptions['onRefusal']>,
): Block[] {
  const { slot, adf, file = adfFileName(card.id), dmaWidth } = card;
  const misfit = whyNotInSlot(card, machine);
  if (misfit) {
    refuse(new SystemError(misfit, slot));
    return [];
  }
  const { width } = machine.slots[slot - 1];
  const culpritIn = (claims: readonly Claim[]): Claim | undefined =>
    claims.find((claim) => whyNotOnIsa(claim, machine, width));
  const obstacleTo = (claims: readonly Claim[]): string | undefined => {
    const claim = culpritIn(claims);
    return claim && `(${file}:${claim.source.line}) needs ${whyNotOnIsa(claim, machine, width)}`;
  };

  const fixed = claimsOf(adf.fixed, { slot, file });
  const fixedObstacle = obstacleTo(fixed);
  if (fixedObstacle) refuse(new SystemError(`slot ${slot}: FixedResources ${fixedObstacle}.`, slot), culpritIn(fixed));

  const pins = resolvePins(adf, card.choices ?? {}, slot, file);
  const items = adf.items.flatMap((item, itemIndex): Block[] => {
    const pin = pins.get(itemIndex);
    const offered = item.choices
      .map((settings, choice) => {
        const claims = claimsOf(settings, { slot, file, itemIndex, item: item.prompt, choice: settings.name });
        const refusal = card.refusal?.(adf, itemIndex, choice);
        const isOff = turnsCardOff(settings) || turnsOff(item, choice);
        return { choice, claims, isOff, obstacle: obstacleTo(claims) ?? (refusal && `cannot be set: ${refusal}`) };
      })
      .filter(({ choice }) => pin === undefined || choice === pin);
    if (offered.length === 0) return [];
    // A feature is never turned off without a word, even if nothing else is left.
    const wanted = offered.some(({ isOff }) => !isOff) ? offered.filter(({ isOff }) => !isOff) : offered;
    const possible = wanted.filter(({ obstacle }) => !obstacle);
    if (possible.length === 0) {
      const [{ choice, claims, obstacle }] = wanted;
      const setting = `${quote(item.prompt)} = ${quote(item.choices[choice].name)}`;
      const others = wanted.length > 1 ? ` Nor can it have any other choice of ${quote(item.prompt)}.` : '';
      refuse(new SystemError(`slot ${slot}: ${setting} ${obstacle}.${others}`, slot, item.prompt), culpritIn(claims));
      return [];
    }
    const isUnsuited = ({ claims }: Candidate): boolean =>
      dmaWidth !== undefined && claims.some(({ kind, start }) => kind === 'arb' && !suitsDmaWidth(start, dmaWidth));
    return [
      { slot, itemIndex, candidates: possible.toSorted((a, b) => Number(isUnsuited(a)) - Number(isUnsuited(b))) },
    ];
  });
  return [{ slot, candidates: [{ claims: fixed.filter((claim) => !culpritIn([claim])) }] }, ...items];
}

function whyNotInSlot({ slot, needs }: FittedCard, { name, slots }: IsaMachineDescription): string | undefined {
  const width = slots[slot - 1]?.width;
  if (!width) return `there is no slot ${slot}: the ${name} has slots 1 to ${slots.length}.`;
  if (needs === 'video-extension' || (needs === '32-bit' && width !== 32)) {
    const connector = needs === '32-bit' ? 'a 32-bit slot' : 'the video extension';
    return `slot ${slot}: the card needs ${connector}, which the ${name} lacks.`;
  }
  return undefined;
}

/** A card may use one IRQ twice, and tell its own ports apart by more address lines. */
function isRival(wanted: Claim, other: Held[number]): boolean {
  if (!collideOnIsa(wanted, other)) return false;
  return (
    !('slot' in other) || other.slot !== wanted.slot || (wanted.kind !== 'irq' && other.itemIndex !== wanted.itemIndex)
  );
}

export function rivalsOnIsa(wanted: Claim, held: Held): Held {
  return held.filter((other) => isRival(wanted, other));
}

function countClashes({ claims }: Candidate, held: Held): number {
  return claims.reduce((sum, claim) => sum + rivalsOnIsa(claim, held).length, 0);
}

/** Each group is settled alone, so that a shortage of IRQs is not tried again for every order of the ports. */
function choose(blocks: readonly Block[], stock: Held): Candidate[] {
  const unmovable = blocks.filter(({ candidates }) => candidates.length === 1);
  const held = [...stock, ...unmovable.flatMap(({ candidates }) => candidates[0].claims)];
  const picks = new Map<Block, Candidate>();
  for (const group of rivalGroups(blocks.filter((block) => !unmovable.includes(block)))) {
    const chosen = search(group, held) ?? takeFewestClashes(group, held);
    for (const [index, block] of group.entries()) picks.set(block, chosen[index]);
  }
  return blocks.map((block) => picks.get(block) ?? block.candidates[0]);
}

/** No choice in one group can clash with a choice in another. Each group keeps the order of the blocks. */
function rivalGroups(blocks: readonly Block[]): Block[][] {
  const offers = blocks.map(({ candidates }) => candidates.flatMap(({ claims }) => claims));
  const meet = (a: number, b: number): boolean =>
    offers[a].some((own) => offers[b].some((other) => isRival(own, other)));
  const left = new Set(blocks.keys());
  const groups: Block[][] = [];
  for (const first of left) {
    const members = [first];
    left.delete(first);
    // The loop also reaches the members that it adds.
    for (const member of members)
      for (const other of left) if (meet(member, other) && left.delete(other)) members.push(other);
    groups.push(blocks.filter((_, index) => members.includes(index)));
  }
  return groups;
}

/** The first choices, in order, that add no clash to those of what cannot move. */
function search(blocks: readonly Block[], unmovable: Held): Candidate[] | undefined {
  const free = blocks.map(({ candidates }) =>
    candidates.filter((candidate) => countClashes(candidate, unmovable) === 0),
  );
  const picks: Candidate[] = [];
  const meetsPick = (own: Claim): boolean => picks.some(({ claims }) => claims.some((other) => isRival(own, other)));
  let steps = 0;
  function isSolved(): boolean {
    if (picks.length === blocks.length) return true;
    for (const candidate of free[picks.length]) {
      if (++steps > MAX_STEPS) return false;
      if (candidate.claims.some(meetsPick)) continue;
      picks.push(candidate);
      if (isSolved()) return true;
      picks.pop();
    }
    return false;
  }
  return free.every(({ length }) => length > 0) && isSolved() ? picks : undefined;
}

function takeFewestClashes(blocks: readonly Block[], stock: Held): Candidate[] {
  const held = [...stock];
  return blocks.map(({ candidates }) => {
    const [best] = candidates.toSorted((a, b) => countClashes(a, held) - countClashes(b, held));
    held.push(...best.claims);
    return best;
  });
}

function clashOf(wanted: Claim, held: Held[number]): JumperClash {
  const holder = 'slot' in held ? `slot ${held.slot} (${describeSetting(held)})` : `the machine's ${held.holder}`;
  const isImage = wanted.kind === 'io' && (wanted.start > held.end || held.start > wanted.end);
  const tail = isImage ? ', which is the same in ten address bits' : '';
  const claim = `Slot ${wanted.slot} (${describeSetting(wanted)}, ${wanted.file}:${wanted.source.line})`;
  return {
    wanted,
    held,
    message: `${claim} has ${describeOnIsa(wanted)}, and ${holder} has ${describeOnIsa(held)}${tail}.`,
  };
}
