// What differs between the system boards, beyond the descriptions that the configurator shares.
import { type ChannelSpec, MODEL_80_CHANNEL } from '@mca-kit/mca-bus';
import { MACHINES, type MachineDescription, type MachineName } from '@mca-kit/pos-sim';
import { MODEL65_ROM } from './firmware/model65.rom.generated.ts';
import { MODEL80_ROM } from './firmware/model80.rom.generated.ts';
import type { MemoryController } from './logic/memory-controller.ts';
import { Model65MemoryController } from './logic/memory-controller-65.ts';
import { Model80MemoryController } from './logic/memory-controller-80.ts';

export interface Board {
  readonly description: MachineDescription;
  readonly processor: '386DX' | '386SX';
  readonly channel: ChannelSpec;
  readonly memoryController: new (installedMb: number, changed: () => void) => MemoryController;
  readonly serialType: 1 | 2;
  /** Our firmware for F0000h. */
  readonly systemRom: Uint8Array;
}

const MODEL_80: Omit<Board, 'description'> = {
  processor: '386DX',
  channel: MODEL_80_CHANNEL,
  memoryController: Model80MemoryController,
  serialType: 1,
  systemRom: MODEL80_ROM,
};

export const BOARDS: Readonly<Record<MachineName, Board>> = {
  '8580-041': { ...MODEL_80, description: MACHINES['8580-041'] },
  '8580-071': { ...MODEL_80, description: MACHINES['8580-071'] },
  '8565': {
    description: MACHINES['8565'],
    processor: '386SX',
    channel: { ...MODEL_80_CHANNEL, slots: MACHINES['8565'].slots, processorWidth: 16, extendedCycleNs: 375 },
    memoryController: Model65MemoryController,
    serialType: 2,
    systemRom: MODEL65_ROM,
  },
};
