import type { Adf, AdfRange, Conditional, Item, PosSetting, Settings } from './types.ts';

/** Bits of one POS byte and their values. */
export interface BytePattern {
  readonly index: number;
  readonly mask: number;
  readonly value: number;
}

/** Bits of the POS bytes, by the index of the byte. */
export type PosBits = ReadonlyMap<number, Pick<PosSetting, 'mask' | 'value'>>;

/** The bits that settings write together. Where two write one bit, the earlier wins, as in IBM's program. */
export function mergePos(settings: readonly PosSetting[]): PosBits {
  const bytes = new Map<number, Pick<PosSetting, 'mask' | 'value'>>();
  for (const { index, mask, value } of settings) {
    const earlier = bytes.get(index);
    if (mask === 0) continue;
    const taken = earlier?.mask ?? 0;
    bytes.set(index, { mask: taken | mask, value: (earlier?.value ?? 0) | (value & ~taken) });
  }
  return bytes;
}

/** The bits that any choice of an item writes, by the index of the byte. */
export function itemMasks(item: Item): ReadonlyMap<number, number> {
  const masks = new Map<number, number>();
  for (const choice of item.choices) {
    for (const { index, mask } of choice.pos) if (mask !== 0) masks.set(index, (masks.get(index) ?? 0) | mask);
  }
  return masks;
}

/** What a configuration takes one of each from: FixedResources, then the choices of each item. */
export function alternativesOf({ fixed, items }: Adf): (readonly Settings[])[] {
  return [[fixed], ...items.map(({ choices }) => choices)];
}

/** FixedResources, then every choice. */
export function allSettings(adf: Adf): Settings[] {
  return alternativesOf(adf).flat();
}

export function hasResources({ io, mem, irq, arb }: Settings): boolean {
  return io.length + mem.length + irq.length + arb.length > 0;
}

export function isUnconditional({ conditions }: Conditional): boolean {
  return conditions.length === 0;
}

export function sizeOf({ start, end }: Pick<AdfRange, 'start' | 'end'>): number {
  return end - start + 1;
}

/** The bits that one pattern sets and the other clears. */
export function differingBits(a: BytePattern, b: BytePattern): number {
  return a.index === b.index ? (a.value ^ b.value) & a.mask & b.mask : 0;
}

/** A text that is the same for two models exactly if they mean the same, however they are laid out. */
export function meaningOf(adf: Adf): string {
  // All that an If covers shares its condition, which is written out only once.
  const conditions = new Map<unknown, number>();
  return JSON.stringify(adf, (key, value) => {
    if (key === 'source' || key.endsWith('Source')) return undefined;
    // A pattern of eight X sets nothing.
    if (key === 'pos') return (value as PosSetting[]).filter(({ mask }) => mask !== 0);
    if (key !== 'expression') return value;
    if (conditions.has(value)) return conditions.get(value);
    conditions.set(value, conditions.size);
    return value;
  });
}
