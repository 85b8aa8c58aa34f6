// Advice on the card rather than on its file. Source: Model 80 Technical Reference, "Required Fields" and Figure 2-86.

import { contains, formatRange, overlaps, quote } from '@mca-kit/sim';
import { ROM_AREA } from '../architecture.ts';
import { formatId } from '../model/notation.ts';
import { allSettings, hasResources } from '../model/queries.ts';
import type { Adf, Item, Settings } from '../model/types.ts';
import { card, file, item } from './examples.ts';
import type { CheckedRule, ResourceKey, RuleContext, RuleExample } from './rule.ts';
import { isNamedOff, shownWords } from './siblings.ts';

const RESOURCE_PROMPT = /address|i\/o|\bports?\b|interrupt|irq|arbitration|\b(dma|rom)\b/i;

/** The text is not all: a program claims more, or a part could not be read. */
function mayClaimMore({ parsed: { model, diagnostics }, claimants }: RuleContext): boolean {
  return (
    Boolean(model.sysMem || model.initProgram) ||
    diagnostics.some(({ fix }) => !fix) ||
    model.items.some(({ programItem }) => programItem !== undefined) ||
    claimants.some(({ settings }) => settings.exec.length > 0)
  );
}

const claimsNothing: CheckedRule = {
  id: 'claims-nothing',
  severity: 'note',
  summary: 'The card claims no ports, memory, interrupt or arbitration level.',
  explanation:
    'The Setup program knows only what the file claims, so it finds no conflict with such a card: two FM cards at 388h are both enabled, and both answer. Claim all that the card decodes, even if it cannot be moved. A card whose items are about no resource is not reported.',
  wrong: card('FixedResources pos[0]=0000000Xb'),
  right: card('FixedResources pos[0]=0000000Xb io 0388h-0389h'),
  adaptersOnly: true,
  check(context, report): void {
    const { model } = context.parsed;
    const source = model.fixedSource ?? model.nameSource;
    if (!source || Object.values(context.holders).some(({ length }) => length > 0)) return;
    if (mayClaimMore(context) || allSettings(model).some(hasResources)) return;
    if (model.items.length > 0 && !model.items.some(({ prompt }) => RESOURCE_PROMPT.test(shownWords(prompt)))) return;
    report({ message: 'this card claims nothing, so no conflict with it can be found', source });
  },
};

/** What holds a resource in every configuration, if no item offers a second place for that kind. */
function immovable({ fixed, items }: Adf, resource: ResourceKey): Settings | undefined {
  let holder = fixed[resource].length > 0 ? fixed : undefined;
  for (const { choices } of items) {
    const first = choices.findIndex((choice) => choice[resource].length > 0);
    if (first < 0) continue;
    if (choices.findLastIndex((choice) => choice[resource].length > 0) > first) return undefined;
    holder ??= choices[first];
  }
  return holder;
}

function itemAbout({ items }: Adf, subject: RegExp): Item | undefined {
  return items.find(({ prompt }) => subject.test(shownWords(prompt)));
}

const requiredField: CheckedRule = {
  id: 'required-field',
  severity: 'note',
  summary: 'The card cannot be set in a way that the manual requires.',
  explanation:
    'The manual\'s "Required Fields" ask for a programmable arbitration level on every card that arbitrates, a programmable address for a ROM, programmable ports if a machine can hold two such cards, and on a bursting card a fairness bit that is on by default. Without them a conflict can be resolved only by removing a card.',
  wrong: card('FixedResources pos[0]=0000000Xb io 0300h-0303h'),
  right: card(item('Ports', '"300h" pos[0]=XXXXXX0Xb io 0300h-0303h', '"310h" pos[0]=XXXXXX1Xb io 0310h-0313h')),
  adaptersOnly: true,
  check({ parsed: { model } }, report): void {
    const level = immovable(model, 'arb')?.arb[0];
    if (level) {
      const message = `arbitration level ${level.level} should be a choice: the manual requires a programmable level`;
      report({ message, source: level.source });
    }
    const rom = immovable(model, 'mem')?.mem.find((range) => overlaps(range, ROM_AREA));
    if (rom) {
      const message = 'this address should be a choice: the manual requires a programmable ROM address';
      report({ message, source: rom.source });
    }
    const ports = immovable(model, 'io')?.io[0];
    if (ports) {
      const message = 'these ports should be a choice: the manual requires one if a machine can hold two such cards';
      report({ message, source: ports.source });
    }
    const fairness = itemAbout(model, /fair/i);
    const burst = itemAbout(model, /\bburst/i);
    if (burst && !fairness && !model.items.some(({ choices }) => choices.some(({ name }) => /fair/i.test(name)))) {
      const message = 'this card bursts, so fairness should be a choice: the manual requires a fairness bit';
      report({ message, source: burst.promptSource });
    }
    const first = fairness?.choices[0];
    if (first && isNamedOff(first) && !/disab/i.test(fairness.prompt)) {
      const message = `${quote(first.name)} is the default: the manual requires that fairness is on by default`;
      report({ message, source: first.nameSource });
    }
  },
};

/** `arbitrates` is absent where a card may or may not. */
const ID_RANGES: readonly { start: number; end: number; holders: string; arbitrates?: boolean }[] = [
  { start: 0x0001, end: 0x0fff, holders: 'bus masters', arbitrates: true },
  { start: 0x5000, end: 0x5fff, holders: 'DMA devices', arbitrates: true },
  { start: 0x6000, end: 0x6fff, holders: 'cards under direct program control', arbitrates: false },
  { start: 0x7000, end: 0x7fff, holders: 'storage' },
  { start: 0x8000, end: 0x8fff, holders: 'video' },
];

const withId = (id: string): RuleExample =>
  file(`AdapterId ${id}`, 'AdapterName "Example card"', 'NumBytes 1', 'FixedResources pos[0]=0000000Xb int 5');

const idRange: CheckedRule = {
  id: 'id-range',
  severity: 'note',
  summary: 'The ID is not in the range that the manual recommends for such a card.',
  explanation: `Figure 2-86 recommends these IDs to vendors: ${ID_RANGES.map((range) => `${formatRange(range)} for ${range.holders}`).join(', ')}. The Setup program takes any ID, and that of a card that exists cannot be changed. IBM's own cards have IDs outside these ranges, and a file that names IBM is not reported for one.`,
  wrong: withId('5A10h'),
  right: withId('6A10h'),
  adaptersOnly: true,
  check(context, report): void {
    const { text, model } = context.parsed;
    const { id, idSource: source } = model;
    // The IDs that no card can have are errors.
    if (!source || id === 0 || id >= 0xffff) return;
    const range = ID_RANGES.find((candidate) => contains(candidate, id));
    if (!range) {
      const message = `${formatId(id)}h is in none of the ranges that the manual recommends to vendors`;
      if (!text.includes('IBM')) report({ message, source });
      return;
    }
    const arbitrates = context.holders.arb.length > 0;
    if (range.arbitrates !== !arbitrates || (!arbitrates && mayClaimMore(context))) return;
    const claim = arbitrates ? 'an arbitration level, as a DMA device or a bus master does' : 'no arbitration level';
    report({
      message: `the manual recommends ${formatRange(range)} for ${range.holders}, but this card claims ${claim}`,
      source,
    });
  },
};

export const CARD_DESIGN_RULES: readonly CheckedRule[] = [claimsNothing, requiredField, idRange];
