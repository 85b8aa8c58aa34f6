// What a saved state holds of the parts that every board has. A board extends this with its own parts and its bus.
import {
  INTERRUPT_CONTROLLER_STATE,
  KEYBOARD_CONTROLLER_STATE,
  REAL_TIME_CLOCK_STATE,
  TIMER_STATE,
  TYPIST_STATE,
} from '@mca-kit/chips';
import { ifFitted, Layout, MB, type Saved } from '@mca-kit/sim';
import { PAGE_SIZE, PROCESSOR_STATE, waitStatesOf } from '@mca-kit/x86';
import type { PcBoard } from '../board.ts';
import type { GuestFaults } from '../guest-faults.ts';
import { type MemoryMap, ROM_ADDRESS, ROM_BYTES } from '../memory-map.ts';

/** Firmware may copy the ROM to the RAM at its own place in some megabyte. Gives the pages that hold such a copy. */
function shadowPages(ram: Uint8Array, rom: Uint8Array): number[] {
  const pages: number[] = [];
  for (let start = ROM_ADDRESS; start < ram.length; start += MB) {
    for (let offset = 0; offset < ROM_BYTES; offset += PAGE_SIZE) {
      let likeness = 0;
      for (let at = offset; at < offset + PAGE_SIZE; at++) {
        likeness += Number(ram[start + at] === rom[at]) - Number(ram[start + at] === 0);
      }
      if (likeness > 0) pages.push((start + offset) / PAGE_SIZE);
    }
  }
  return pages;
}

function xorWithRom(ram: Uint8Array, rom: Uint8Array, pages: readonly number[]): Uint8Array {
  for (const page of pages) {
    for (let at = page * PAGE_SIZE; at < (page + 1) * PAGE_SIZE; at++) ram[at] ^= rom[(at % MB) - ROM_ADDRESS];
  }
  return ram;
}

function a20AliasOf(memory: MemoryMap): number {
  return memory.physical.entryAt(memory['addressSpaceBytes'] - MB - PAGE_SIZE);
}

const MEMORY = new Layout<MemoryMap>({
  parts: {
    // The guest holds addresses within our firmware, so a later release's cannot take its place.
    rom: {
      of: (memory) => memory['rom'].subarray(0, ROM_BYTES - memory.ownersRomBytes),
      into: (memory, saved) => memory['rom'].set(saved),
    },
    // A copy of the ROM is saved as its difference from the ROM, which keeps an owner's firmware out of the file.
    ram: {
      of(memory): Saved {
        const romPages = shadowPages(memory['ram'], memory['rom']);
        return { romPages, bytes: xorWithRom(memory['ram'].slice(), memory['rom'], romPages) };
      },
      into: (memory, { romPages, bytes }) => memory['ram'].set(xorWithRom(bytes, memory['rom'], romPages)),
    },
    a20: {
      of: (memory) => ({ on: memory.physical.a20Enabled, aliasWaitStates: waitStatesOf(a20AliasOf(memory)) }),
      into(memory, { on, aliasWaitStates }) {
        const romWaitStates = memory['romWaitStates'];
        memory.gateA20(true);
        memory['romWaitStates'] = aliasWaitStates;
        memory.gateA20(on);
        memory['romWaitStates'] = romWaitStates;
      },
    },
  },
  unsaved: 'physical ownersRomBytes addressSpaceBytes windows roms underRom romWaitStates applied',
});

/** The board must first lay out its memory as its restored registers say. */
export const PC_BOARD_STATE = new Layout<PcBoard>({
  values: 'a20Sources',
  parts: {
    memory: MEMORY,
    nmi: new Layout({ values: 'parityLatched channelCheckLatched inputs active' }),
    interrupts: new Layout({
      values: 'lines unfinished output',
      parts: { master: INTERRUPT_CONTROLLER_STATE, slave: INTERRUPT_CONTROLLER_STATE },
      unsaved: 'pins levelLines heldRequests',
    }),
    timer: TIMER_STATE,
    speaker: new Layout({ values: 'enabled pulsesInSample highPulses offset', unsaved: 'timer' }),
    rtc: REAL_TIME_CLOCK_STATE,
    keyboardController: KEYBOARD_CONTROLLER_STATE,
    typist: TYPIST_STATE,
    portB: new Layout({ values: 'latch', unsaved: 'pins' }),
    coprocessorLatch: ifFitted(new Layout({ values: 'error', unsaved: 'pins' })),
    link: new Layout({
      parts: { processor: PROCESSOR_STATE },
      unsaved:
        'parts portWatchers interposer bus periodClocks periodTicks remainder pages clocksCharged limitTicks stopped',
    }),
  },
  unsaved: 'bus connection design resettable',
});

export const GUEST_FAULTS_STATE = new Layout<GuestFaults>({ values: 'lostWriteAddress tripleFault block writes' });
