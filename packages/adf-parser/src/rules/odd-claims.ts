// A choice that claims less than its siblings, or just what one of them claims.

import { counted, quote } from '@mca-kit/sim';
import { LAST_LEVEL } from '../architecture.ts';
import { describeClaims } from '../model/describe.ts';
import { hasResources } from '../model/queries.ts';
import type { Choice } from '../model/types.ts';
import { card, item } from './examples.ts';
import { namesALevel, namesItsAddresses } from './name-numbers.ts';
import type { CheckedRule, ResourceKey, RuleFinding } from './rule.ts';
import { groupsOf, isNamedAsPlace, isNamedOff, kinOf, largest, lonersOf, shownWords } from './siblings.ts';

const NOUNS: Readonly<Record<ResourceKey, string>> = {
  io: 'I/O range',
  mem: 'memory range',
  irq: 'interrupt',
  arb: 'arbitration level',
};
const RESOURCES = Object.keys(NOUNS) as readonly ResourceKey[];

/** Level 15 is the processor's, so a card that is given it has no level; nor has it a memory of 0 KB. */
const NOTHING = new RegExp(`level *(${LAST_LEVEL}|0?Fh?)\\b|\\b0 ?[km]|(irq|int\\w*) *0\\b`, 'i');

/** Names that say why a choice does without a level. */
const NEEDLESS: Readonly<Partial<Record<ResourceKey, RegExp>>> = {
  irq: /\bpoll/i,
  arb: new RegExp(`\\b(pio|programmed)\\b|^\\D*${LAST_LEVEL}\\D*$`, 'i'),
};

interface Shortfall {
  readonly choice: Choice;
  readonly model: Choice;
  readonly isNote: boolean;
}

/** The few choices that have less of a resource than all the others have. */
function shortfalls(choices: readonly Choice[], resource: ResourceKey, areKin: boolean): Shortfall[] {
  const byCount = groupsOf(choices, (choice) => choice[resource].length);
  if (byCount.length < 2) return [];
  byCount.sort(([a], [b]) => b[resource].length - a[resource].length);
  const holders = choices.filter((choice) => choice[resource].length > 0);
  // Those that have any of it agree against one that has none, however many each has.
  const usual = holders.length === choices.length - 1 ? holders : largest(byCount);
  const [model] = usual;
  const least = usual === holders ? 1 : model[resource].length;
  const short = choices.filter((choice) => choice[resource].length < least);
  if (short.length > Math.max(1, usual.length / 3)) return [];
  return short.flatMap((choice) => {
    if (NEEDLESS[resource]?.test(shownWords(choice.name))) return [];
    // Of two, one may need a range more, as IBM's first parallel port does, or another kind of resource.
    const hasNone = choice[resource].length === 0;
    const hasAnotherKind = RESOURCES.some((kind) => choice[kind].length > model[kind].length);
    const isPromised = hasNone && (resource === 'irq' || resource === 'arb') && namesALevel(choice, resource);
    const isSure = isPromised || (areKin && (usual.length > 1 || (hasNone && !hasAnotherKind)));
    return { choice, model, isNote: !isSure };
  });
}

function describeShortfall({ choice, model, isNote }: Shortfall, resource: ResourceKey): RuleFinding {
  const { length } = choice[resource];
  const claim = length === 0 ? `no ${NOUNS[resource]}` : `only ${counted(length, NOUNS[resource])}`;
  return {
    message: `${quote(choice.name)} claims ${claim}, but ${quote(model.name)} claims ${describeClaims(model, [resource])}`,
    source: choice.source,
    related: { message: 'claimed here', source: model[resource][0].source },
    isNote,
  };
}

const missingResource: CheckedRule = {
  id: 'missing-resource',
  severity: 'warning',
  summary: 'A choice lacks a resource that the other choices of its item claim.',
  explanation:
    'The card still uses the resource, but the Setup program may give it to another card. A choice whose name explains it, such as "Disabled", "None", "Polled" or "PIO", is not reported. It is a note if the name is unlike those of the others.',
  wrong: card(item('Ports', '"300h" pos[0]=XXXXXX0Xb io 0300h-030Fh', '"310h" pos[0]=XXXXXX1Xb')),
  right: card(item('Ports', '"300h" pos[0]=XXXXXX0Xb io 0300h-030Fh', '"310h" pos[0]=XXXXXX1Xb io 0310h-031Fh')),
  check({ siblings, blamed }, report): void {
    for (const { choices } of siblings) {
      const uneven = RESOURCES.filter((kind) => choices.some((one) => one[kind].length !== choices[0][kind].length));
      if (uneven.length === 0) continue;
      const on = choices.filter((choice) => !isNamedOff(choice) && !NOTHING.test(shownWords(choice.name)));
      const kin = kinOf(on);
      const loners = lonersOf(kin);
      const found = new Map<Choice, RuleFinding>();
      for (const resource of uneven) {
        const amongKin = kin.flatMap((group) => shortfalls(group, resource, true));
        const amongAll = shortfalls(on, resource, false).filter(({ choice }) => loners.has(choice));
        for (const shortfall of [...amongKin, ...amongAll]) {
          if (found.get(shortfall.choice)?.isNote !== false)
            found.set(shortfall.choice, describeShortfall(shortfall, resource));
        }
      }
      for (const [choice, finding] of found) {
        if (blamed.has(choice)) continue;
        if (!finding.isNote) blamed.add(choice);
        report(finding);
      }
    }
  },
};

/** The same for two choices that have the same of these resources; a shared level is not a plain one. */
function claimsKey(choice: Choice, resources: readonly ResourceKey[]): string {
  let key = '';
  for (const resource of resources) {
    for (const claim of choice[resource]) {
      key += 'start' in claim ? `${claim.start}-${claim.end} ` : `${claim.level}${'shared' in claim && claim.shared} `;
    }
    key += '/';
  }
  return key;
}

/** Whether any two have the same first range or, without ranges, the same first level. Most items have none. */
function startAlike(choices: readonly Choice[]): boolean {
  const seen = new Set<number>();
  const isSeen = (key: number): boolean => seen.size === seen.add(key).size;
  return choices.some(({ io, mem, irq, arb }) => {
    if (io.length + mem.length === 0) return irq.length + arb.length > 0 && isSeen(-1 - (irq[0] ?? arb[0]).level);
    return (io.length > 0 && isSeen(io[0].start)) || (mem.length > 0 && isSeen(mem[0].start));
  });
}

/** The one pair of twins among choices that otherwise all differ. */
function lonePair(choices: readonly Choice[], resources: readonly ResourceKey[]): Choice[] | undefined {
  const holders = choices.filter((choice) => resources.some((resource) => choice[resource].length > 0));
  const groups = holders.length > 1 ? groupsOf(holders, (choice) => claimsKey(choice, resources)) : [];
  return groups.length === holders.length - 1 ? groups.find(({ length }) => length === 2) : undefined;
}

const repeatedResource: CheckedRule = {
  id: 'repeated-resource',
  severity: 'warning',
  summary: 'Two choices claim the same, in an item whose other choices all differ.',
  explanation:
    'Usually a row was copied, and only its name and its bits were changed. The card then answers where the Setup program does not expect it. It is a note if the two may be modes of one place: their names are unlike, or they differ in another resource.',
  wrong: card(
    item('Ports', '"Primary" pos[0]=XXXXXX0Xb io 0A20h-0A23h', '"Alternate" pos[0]=XXXXXX1Xb io 0A20h-0A23h'),
  ),
  right: card(
    item('Ports', '"Primary" pos[0]=XXXXXX0Xb io 0A20h-0A23h', '"Alternate" pos[0]=XXXXXX1Xb io 0A24h-0A27h'),
  ),
  check({ siblings, blamed }, report): void {
    for (const { choices } of siblings) {
      if (!startAlike(choices)) continue;
      const isMixed = RESOURCES.filter((kind) => choices.some((choice) => choice[kind].length > 0)).length > 1;
      const compared: (readonly ResourceKey[])[] = isMixed ? [RESOURCES, ['io'], ['mem']] : [RESOURCES];
      for (const resources of compared) {
        const pair = lonePair(choices, resources);
        if (!pair) continue;
        const [first, second] = pair;
        // Names that both give the address show that it is meant.
        if (pair.some((choice) => blamed.has(choice)) || pair.every(namesItsAddresses)) break;
        const arePlaces = pair.every(isNamedAsPlace);
        const isWhole = resources === RESOURCES && kinOf(pair).length === 1 && choices.filter(hasResources).length > 2;
        const isNote = !(arePlaces || isWhole);
        if (!isNote) blamed.add(second);
        report({
          message: `${quote(second.name)} claims ${describeClaims(second, resources)}, as ${quote(first.name)} does`,
          source: second.source,
          related: { message: 'the same claim', source: first.source },
          isNote,
        });
        break;
      }
    }
  },
};

export const ODD_CLAIM_RULES: readonly CheckedRule[] = [missingResource, repeatedResource];
