import type { BusSignal } from '@mca-kit/sim';
import { MASTER_PINS } from '../cycles/edges.ts';
import { CHANNEL_IRQS } from '../slot.ts';

export const SLOT_SIGNALS = ['-CD_SETUP', '-CD_SFDBK', '-CD_DS_16', '-CD_DS_32', 'CD_CHRDY'] as const;

const SLOTS: readonly number[] = [1, 2, 3, 4, 5, 6, 7, 8];
const LOW_AT_REST: readonly string[] = ['A', 'D', 'TR32', 'ARB/-GNT', 'CHRESET'];

const COMMON_SIGNALS: readonly (readonly [string, number])[] = [
  ...Object.entries(MASTER_PINS).filter(([name]) => name !== '-CD_SETUP'),
  ['-MMCR', 1],
  ['-DS_16_RTN', 1],
  ['-DS_32_RTN', 1],
  ['CHRDYRTN', 1],
  ['-PREEMPT', 1],
  ['ARB/-GNT', 1],
  ['ARB', 4],
  ['-BURST', 1],
  ['CHRESET', 1],
  ['-CHCK', 1],
  ...CHANNEL_IRQS.map((level) => [`-IRQ${level}`, 1] as const),
];

export function idleLevel(name: string, bits: number): Pick<BusSignal, 'idle' | 'idleFloating'> {
  return { idle: LOW_AT_REST.includes(name) ? 0 : (1 << bits) - 1, idleFloating: name === 'D' ? -1 : 0 };
}

/** Every signal in a waveform. An edge names one by its place in this list. */
export const SIGNALS: readonly BusSignal[] = [
  ...COMMON_SIGNALS.map(([name, bits]) => ({ name, bits, ...idleLevel(name, bits) })),
  ...SLOTS.flatMap((slot) =>
    SLOT_SIGNALS.map((name) => ({ name: `${name}_${slot}`, bits: 1, slot, ...idleLevel(name, 1) })),
  ),
];
