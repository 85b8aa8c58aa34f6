// What an ADF's claims become on ISA, and which of them the bus or its board cannot give.
import { ISA_SLOT_LINES, type IsaMachineDescription, type IsaSlot } from '@mca-kit/machines';
import { type AddressRange, formatRange, joined, MB, overlaps } from '@mca-kit/sim';
import type { Resource } from '../claims.ts';
import { describeResource } from '../describe.ts';

/** An ISA card decodes SA0 to SA9 of a port. */
export const ISA_PORT_MASK = 0x3ff;
const FIRST_CARD_PORT = 0x100;

/** A claim without its place in a file. The level of an `arb` is a DMA channel. */
export type IsaResource = Pick<Resource, 'kind' | 'start' | 'end'>;

/** A part of the machine that the user did not put there. */
export type StockFunction = 'memory' | 'ROM' | 'video' | 'diskette' | 'fixed disk' | 'serial port' | 'parallel port';

export interface StockClaim extends IsaResource {
  readonly holder: StockFunction;
}

/** The ports as ten address lines see them. It holds for a range that `whyNotOnIsa` lets pass. */
export function tenBitPorts({ start, end }: AddressRange): AddressRange {
  return { start: start & ISA_PORT_MASK, end: end & ISA_PORT_MASK };
}

/** An IRQ has one owner, and so has a DMA channel, even one that the ADF calls shared. */
export function collideOnIsa(a: IsaResource, b: IsaResource): boolean {
  return a.kind === b.kind && (a.kind === 'io' ? overlaps(tenBitPorts(a), tenBitPorts(b)) : overlaps(a, b));
}

/** `I/O 300h-307h`, `DMA channel 1` */
export function describeOnIsa({ kind, start, end }: IsaResource): string {
  return kind === 'arb' ? `DMA channel ${start}` : describeResource({ kind, start, end, shared: false });
}

/** A cause that follows "needs", if a card in such a slot cannot have the resource at all. */
export function whyNotOnIsa(
  resource: IsaResource,
  machine: IsaMachineDescription,
  slotWidth: IsaSlot['width'],
): string | undefined {
  const { kind, start, end } = resource;
  const { irqs, dmaChannels } = ISA_SLOT_LINES[slotWidth];
  const slot = slotWidth === 8 ? 'an 8-bit slot' : `a slot of the ${machine.name}`;
  if (kind === 'irq') return irqs.includes(start) ? undefined : `IRQ ${start}, and ${slot} has IRQ ${joined(irqs)}`;
  if (kind === 'arb') {
    if (dmaChannels.includes(start)) return undefined;
    return `arbitration level ${start}, which would be DMA channel ${start}, and ${slot} has channels ${joined(dmaChannels)}`;
  }
  if (kind === 'mem') {
    const reachMb = { 8: 1, 16: 16, 32: 4096 }[slotWidth];
    return end < reachMb * MB
      ? undefined
      : `${describeOnIsa(resource)}, and ${slot} reaches only the first ${reachMb} MB`;
  }
  const isInOneImage = (start ^ end) <= ISA_PORT_MASK;
  if (isInOneImage && (start & ISA_PORT_MASK) >= FIRST_CARD_PORT) return undefined;
  const seen =
    isInOneImage && start > ISA_PORT_MASK
      ? `, which ten address lines see as ${formatRange(tenBitPorts(resource))}`
      : '';
  return `${describeOnIsa(resource)}${seen}, and the system board has the first 100h of every 400h ports`;
}

/** Whether a finding of the linter's does. What a PS/2 has on its system board, such as video, is on cards there. */
export function holdsOnIsa({ rule, message }: { readonly rule: string; readonly message: string }): boolean {
  return rule !== 'board-ports' && !(rule === 'board-memory' && message.includes('video memory'));
}

/** The machine moves these aside by itself, or leaves them out. */
export function givesWay(held: IsaResource | StockClaim): boolean {
  return 'holder' in held && (held.holder === 'serial port' || held.holder === 'parallel port');
}

/** The serial and parallel ports drive their IRQ lines only when software asks, so they do not claim them. */
export function stockClaims(memoryMb: number, hasFixedDisk: boolean): StockClaim[] {
  const claims: readonly (readonly [StockFunction, IsaResource['kind'], start: number, end?: number])[] = [
    ['memory', 'mem', 0, 0x9ffff],
    ['memory', 'mem', MB, memoryMb * MB - 1],
    ['ROM', 'mem', 0xe0000, 0xfffff],
    ['video', 'mem', 0xa0000, 0xc7fff],
    ['video', 'io', 0x3b4, 0x3b5],
    ['video', 'io', 0x3ba],
    ['video', 'io', 0x3c0, 0x3cf],
    ['video', 'io', 0x3d4, 0x3d5],
    ['video', 'io', 0x3da],
    ['diskette', 'io', 0x3f0, 0x3f7],
    ['diskette', 'irq', 6],
    ['diskette', 'arb', 2],
    ['fixed disk', 'io', 0x1f0, 0x1f7],
    ['fixed disk', 'irq', 14],
    ['serial port', 'io', 0x3f8, 0x3ff],
    ['parallel port', 'io', 0x378, 0x37a],
  ];
  return claims
    .map(([holder, kind, start, end = start]) => ({ holder, kind, start, end }))
    .filter(({ holder, start, end }) => start <= end && (hasFixedDisk || holder !== 'fixed disk'));
}
