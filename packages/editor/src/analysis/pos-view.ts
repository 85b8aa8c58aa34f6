// One card's POS registers, laid out for drawing.
import { type AdfDocument, type ConfiguredSystem, posPort, toRange } from '@mca-kit/adf-language';
import {
  type BitUse,
  type BytePattern,
  describeResources,
  formatBits,
  formatPattern,
  type Item,
  itemMasks,
  mergePos,
  posBitMap,
  resolveConditions,
  type SourceRange,
  unselectedValues,
} from '@mca-kit/adf-parser';
import type { Location } from 'vscode-languageserver-types';

export interface PosView {
  /** The first slot that holds the card. Without one the bits have no values. */
  readonly slot?: number;
  readonly bytes: readonly ByteView[];
  readonly items: readonly ItemView[];
}

export interface ByteView {
  readonly index: number;
  readonly port: string;
  readonly value?: number;
  /** Bit 7 first. */
  readonly fields: readonly FieldView[];
}

/** Neighbouring bits with one owner. */
export interface FieldView {
  readonly bits: readonly number[];
  readonly role: 'item' | 'clash' | 'fixed' | 'system' | 'free';
  readonly items: readonly number[];
  readonly label: string;
  readonly location?: Location;
}

export interface ItemView {
  readonly prompt: string;
  readonly bits: string;
  readonly location: Location;
  readonly choices: readonly ChoiceView[];
  /** The values of its bits that no choice selects. */
  readonly unselected: readonly string[];
}

export interface ChoiceView {
  readonly name: string;
  readonly digits: string;
  readonly resources: string;
  readonly isChosen: boolean;
  readonly location: Location;
}

/** The bits that the architecture defines, by byte and bit. */
const SYSTEM_BITS: Record<string, string | undefined> = {
  '0.0': 'Card enable',
  '3.7': 'Channel check',
  '3.6': 'Check status',
};

const MAX_SHOWN = 64;

export function posView(document: AdfDocument, system: ConfiguredSystem): PosView {
  const [placed] = system.slotsOf(document);
  const adf = placed?.adf ?? resolveConditions(document.model, system.system.machine.symbols);
  const locate = (source: SourceRange): Location => ({ uri: document.uri, range: toRange(source) });

  const owner = ({ items, fixed }: BitUse, place: string): Omit<FieldView, 'bits'> => {
    const location = items.length > 0 ? locate(adf.items[items[0]].promptSource) : undefined;
    const label = items.map((item) => adf.items[item].prompt.trim()).join(' and ');
    if (items.length > 0) return { role: items.length > 1 ? 'clash' : 'item', items, label, location };
    if (SYSTEM_BITS[place]) return { role: 'system', items, label: SYSTEM_BITS[place] };
    if (fixed === undefined) return { role: 'free', items, label: 'unused' };
    return { role: 'fixed', items, label: 'Fixed', location: adf.fixedSource && locate(adf.fixedSource) };
  };
  const bytes = posBitMap(adf)
    .slice(0, MAX_SHOWN)
    .map(({ index, bits }) => {
      const fields = bits.map((use, bit) => ({ ...owner(use, `${index}.${bit}`), bits: [bit] })).reverse();
      return { index, port: posPort(index), value: placed?.pos[index], fields: joinNeighbours(fields) };
    });
  const items = adf.items
    .slice(0, MAX_SHOWN)
    .map((item, index) => itemView(item, placed?.items[index].choiceIndex, locate));
  return { slot: placed?.slot, bytes, items };
}

function joinNeighbours(fields: readonly FieldView[]): FieldView[] {
  const joined: FieldView[] = [];
  for (const field of fields) {
    const last = joined.at(-1);
    if (last?.label === field.label && String(last.items) === String(field.items)) {
      joined[joined.length - 1] = { ...last, bits: [...last.bits, ...field.bits] };
    } else {
      joined.push(field);
    }
  }
  return joined;
}

function itemView(item: Item, chosen: number | undefined, locate: (source: SourceRange) => Location): ItemView {
  const masks = [...itemMasks(item)].filter(([, mask]) => mask !== 0).sort(([a], [b]) => a - b);
  /** Only the item's own bits, from the highest down. */
  const digitsOf = (patterns: readonly BytePattern[]): string =>
    masks
      .map(([index, mask]) => {
        const pattern = formatPattern(patterns.find((other) => other.index === index) ?? { mask: 0, value: 0 });
        return [...pattern.slice(0, -1)].filter((_digit, place) => mask & (0x80 >> place)).join('');
      })
      .join(' ');

  const { values, complete } = unselectedValues(item);
  return {
    prompt: item.prompt,
    bits: masks.map(([index, mask]) => `pos[${index}] ${formatBits(mask)}`).join(', '),
    location: locate(item.promptSource),
    choices: item.choices.slice(0, MAX_SHOWN).map((choice, index) => ({
      name: choice.name,
      digits: digitsOf([...mergePos(choice.pos)].map(([byte, bits]) => ({ ...bits, index: byte }))),
      resources: describeResources(choice).join(', '),
      isChosen: index === chosen,
      location: locate(choice.nameSource),
    })),
    unselected: [...values.map(digitsOf), ...(complete ? [] : ['…'])],
  };
}
