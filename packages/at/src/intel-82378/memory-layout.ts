/**
 * The processor's view of the board's memory: the 82424's DRAM and shadows, and the ROM where the SIO selects it.
 * Source for the ROM: 82378IB data sheet, 5.5.1.2. The chip holds 128 KB, so it repeats in the optional 384 KB.
 */
import { type RamWindow, ROM_ADDRESS, ROM_BYTES } from '@mca-kit/pc';
import { MB } from '@mca-kit/sim';
import type { BoardRam } from '../board-ram.ts';
import type { HostBridge } from './host-bridge.ts';
import { type SioRegisters, UBCSA } from './sio-registers.ts';

const HIGH_ROM: number = 2 ** 32 - ROM_BYTES;
const DRAM_WAIT_STATES = 3;
/** The most that the processor takes. A real 8-bit ROM on ISA is slower. */
const ROM_WAIT_STATES = 15;

export function mapMemory(ram: BoardRam, { windows, shadows }: HostBridge, sio: SioRegisters): void {
  const offset = sio.has(UBCSA.at, UBCSA.lowerBios) ? 0 : ROM_BYTES / 2;
  const romAt = (address: number, length: number): RamWindow => ({ address, offset: address % ROM_BYTES, length });
  const repeats = sio.has(UBCSA.at, UBCSA.extendedBios) ? [1, 2, 3] : [];
  const roms = [
    ...shadows.flatMap((one) =>
      one.takesReads || one.address < ROM_ADDRESS + offset ? [] : romAt(one.address, one.length),
    ),
    ...[HIGH_ROM - MB, HIGH_ROM].map((address) => romAt(address + offset, ROM_BYTES - offset)),
    ...repeats.map((repeat) => romAt(HIGH_ROM - repeat * ROM_BYTES, ROM_BYTES)),
  ];
  const shown = shadows.flatMap(({ address, length, takesReads, takesWrites, cacheable }) =>
    takesReads ? { address, offset: address, length, cacheable, readOnly: !takesWrites } : [],
  );
  ram.writeOnly = shadows.flatMap((one) => (one.takesWrites && !one.takesReads ? { ...one, offset: one.address } : []));
  ram.apply({
    windows: [...windows.map((window) => ({ ...window, cacheable: true })), ...shown],
    roms,
    ramWaitStates: DRAM_WAIT_STATES,
    romWaitStates: ROM_WAIT_STATES,
  });
}
