import { MACHINE_MODELS } from '@mca-kit/machines';
import type { Clock } from '@mca-kit/sim';
import type { Monitor } from './monitor/monitor.ts';
import type { Observers } from './observer.ts';
export interface SlotSpec {
  readonly width: 16 | 32;
  /** Whether the slot has the matched memory extension. */
  readonly matchedMemory: boolean;
}

/** What differs between system boards. Spread `MODEL_80_CHANNEL` and change what you need. */
export interface ChannelSpec {
  /** Slot 1 first; at most eight. */
  readonly slots: readonly SlotSpec[];
  /** The processor's data bus. A 16-bit processor drives 24 address lines. */
  readonly processorWidth: 16 | 32;
  /** The processor's clock period. Its cycles last a whole number of these. */
  readonly clockNs: number;
  /** The processor's default cycle: 200 or more. */
  readonly defaultCycleNs: number;
  /** The processor's setup cycle, and its shortest extended cycle: 300 or more. */
  readonly extendedCycleNs: number;
  /** The processor's cycle to the board's own ports. */
  readonly boardIoCycleNs: number;
  /** The processor's cycle to the board's RAM and ROM. */
  readonly boardMemoryCycleNs: number;
}

/** The 16 MHz Model 80 (8580-041 and 8580-071). */
export const MODEL_80_CHANNEL: ChannelSpec = {
  slots: MACHINE_MODELS['8580-071'].facts.slots.map(({ width, matchedMemory }) => ({ width, matchedMemory })),
  ...MACHINE_MODELS['8580-071'].hardware.channel,
};

/** What every part of the channel is connected to. */
export interface ChannelContext {
  readonly spec: ChannelSpec;
  readonly clock: Clock;
  readonly monitor: Monitor;
  readonly observers: Observers;
}
