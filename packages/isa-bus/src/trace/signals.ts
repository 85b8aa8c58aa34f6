import type { BusSignal } from '@mca-kit/sim';
import type { IsaLineChange } from '../observer.ts';
import { ISA_DMA_CHANNELS, ISA_IRQS } from '../slot.ts';
import type { IsaBusSpec } from '../spec.ts';

const CONTROLS: readonly string[] = [
  ...['-SBHE', 'BALE', 'AEN', '-IOR', '-IOW', '-MEMR', '-MEMW', '-SMEMR', '-SMEMW', '-MEMCS16', '-IOCS16', '-0WS'],
  ...['IOCHRDY', 'T/C', '-REFRESH', '-MASTER', 'RESET_DRV', '-IOCHCK'],
  ...ISA_DMA_CHANNELS.flatMap((channel) => [`DRQ${channel}`, `-DACK${channel}`]),
  ...ISA_IRQS.map((level) => `IRQ${level}`),
];

/** A VCD file has codes for the lines of this many EISA slots. */
const DRAWN_EISA_SLOTS = 12;

/** Every signal in a waveform. On EISA, `-IRQn` is the pin of `IRQn` as the cards that share it pull it low. */
export function isaSignals({ slots }: Pick<IsaBusSpec, 'slots'>): BusSignal[] {
  const isEisa = slots.includes(32);
  const signals = [
    signal('SA', 20),
    signal('LA23-17', 7),
    signal('SD', isEisa ? 32 : 16),
    ...CONTROLS.map((name) => signal(name)),
  ];
  if (!isEisa) return signals;
  const eisaSlots = slots.slice(0, DRAWN_EISA_SLOTS).flatMap((width, index) => (width === 32 ? [index + 1] : []));
  return [
    ...signals,
    signal('-LA31-24', 8),
    signal('-BE', 4),
    signal('-EX32'),
    ...ISA_IRQS.map((level) => signal(`-IRQ${level}`)),
    ...eisaSlots.flatMap((slot) => ['-MREQ', '-MAK'].map((name) => ({ ...signal(`${name}_${slot}`), slot }))),
  ];
}

export function signalOf({ line, slot, shared }: IsaLineChange): string {
  if (line === 'RESETDRV') return 'RESET_DRV';
  if (line === 'MREQ' || line === 'MAK') return `-${line}_${slot}`;
  return line.startsWith('DRQ') || (line.startsWith('IRQ') && !shared) ? line : `-${line}`;
}

function signal(name: string, bits: number = 1): BusSignal {
  const idle = name.startsWith('-') || name === 'IOCHRDY' ? (1 << bits) - 1 : 0;
  return { name, bits, idle, idleFloating: name === 'SD' ? -1 : 0 };
}
