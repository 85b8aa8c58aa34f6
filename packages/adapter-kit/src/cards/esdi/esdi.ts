/**
 * The ESDI Fixed Disk Adapter/A, ID DDFF, with one drive: a 16-bit DMA slave on IRQ 14, and a ROM that adds INT 13h.
 * Not modelled: a second drive, seek and rotation time, defects and ECC, and the format commands.
 */

import { rangeInAdf } from '@mca-kit/adf-parser';
import { binaryDigits, formatHex } from '@mca-kit/sim';
import type { Bench } from '../../bench/api.ts';
import { ESDI_STATE } from '../../state/esdi.ts';
import { defineStockAdapter } from '../../state/stock-card.ts';
import type { VerifyScript } from '../../verify/script.ts';
import type { StockCard } from '../stock-card.ts';
import * as C from './controller.ts';
import { ESDI_ROM } from './esdi.rom.generated.ts';

const PRIMARY_BASE = 0x3510;
const ALTERNATE_BASE = 0x3518;
const PORT_COUNT = 8;
const POS2_ALTERNATE_BASE = 0x02;
const POS3_ROM_OFF = 0x08;
const POS3_ROM_POSITION = 0x07;
const ROM_WINDOW = 0xc0000;

function romChoice(position: number): string {
  const start = ROM_WINDOW + position * ESDI_ROM.length;
  const range = rangeInAdf({ start, end: start + ESDI_ROM.length - 1 });
  return `  Choice "${formatHex(start)}" pos[1]=XXXX${binaryDigits(position, 4)}b mem ${range}`;
}

function levelChoice(level: number): string {
  return `  Choice "Level ${level}" pos[0]=XX${binaryDigits(level, 4)}XXb arb ${level}`;
}

const ADF_TEXT = `AdapterId 0DDFFh
AdapterName "ESDI Fixed Disk Adapter"
NumBytes 2

FixedResources
  pos[0]=XXXXXX0Xb io 3510h-3517h int 14

NamedItem
  Prompt "ROM Address"
${[2, 3, 4, 5, 6, 7].map(romChoice).join('\n')}
  Choice "Off" pos[1]=XXXX1000b
  Help "Where the disk BIOS appears. Without it the machine cannot boot from the disk."

NamedItem
  Prompt "Arbitration Level"
${[5, 6, 7, 0, 1, 3, 4].map(levelChoice).join('\n')}
  Help "The DMA channel that moves the disk's data."

NamedItem
  Prompt "Burst Length"
  Choice "8 words"  pos[1]=XX01XXXXb
  Choice "16 words" pos[1]=XX10XXXXb
  Choice "24 words" pos[1]=XX11XXXXb
  Choice "No burst" pos[1]=XX00XXXXb
  Help "How much the card moves each time that it wins the channel."

NamedItem
  Prompt "Fairness"
  Choice "On"  pos[0]=X1XXXXXXb
  Choice "Off" pos[0]=X0XXXXXXb
  Help "With fairness, a card that was preempted lets the others have their turn first."
`;

const READ_FIRST_BLOCK: readonly number[] = [0x4201, 1, 0, 0];

function resetAdapter(bench: Bench, control: number): void {
  bench.writeIo(bench.ioBase() + C.BASIC_CONTROL, C.CONTROL_RESET | control);
}

const SCRIPT: VerifyScript = {
  interrupt: {
    provoke: (bench) => resetAdapter(bench, C.CONTROL_INTERRUPT_ON),
    pending: (bench) => (bench.readIo(bench.ioBase() + C.BASIC_STATUS) & C.STATUS_INTERRUPT) !== 0,
    clear: (bench) => bench.writeIo(bench.ioBase() + C.ATTENTION, C.REQUEST_END_OF_INTERRUPT),
  },
  arbitration: {
    direction: 'from-card',
    width: 16,
    provoke(bench: Bench): void {
      const base = bench.ioBase();
      bench.writeIo(base + C.ATTENTION, C.REQUEST_END_OF_INTERRUPT);
      bench.writeIo(base + C.ATTENTION, C.REQUEST_COMMAND);
      for (const word of READ_FIRST_BLOCK) bench.writeIo(base + C.INTERFACE, word, 2);
      bench.writeIo(base + C.BASIC_CONTROL, C.CONTROL_DMA_ON);
    },
    clear: (bench) => resetAdapter(bench, 0),
  },
};

export const ESDI: StockCard = {
  adfText: () => ADF_TEXT,
  adapter: ({ disk, rom = ESDI_ROM }) =>
    defineStockAdapter({ kind: 'the ESDI card', own: ESDI_STATE, hasOwnersRom: rom !== ESDI_ROM }, (card) => {
      const controller = new C.EsdiController(card, disk);
      card.ports({
        base: () => (card.pos[0] & POS2_ALTERNATE_BASE ? ALTERNATE_BASE : PRIMARY_BASE),
        size: PORT_COUNT,
        width: 16,
        read(offset: number, bytes: number): number {
          if (offset === C.INTERFACE) return controller.readStatusWord();
          return controller.readRegister(offset) | (bytes > 1 ? controller.readRegister(offset + 1) << 8 : 0);
        },
        write(offset: number, value: number, bytes: number): void {
          if (offset === C.INTERFACE) controller.writeCommandWord(value);
          controller.writeRegister(offset, value & 0xff);
          if (bytes > 1) controller.writeRegister(offset + 1, value >> 8);
        },
      });
      card.rom(rom.subarray(0, ESDI_ROM.length), {
        base: () =>
          card.pos[1] & POS3_ROM_OFF ? undefined : ROM_WINDOW + (card.pos[1] & POS3_ROM_POSITION) * ESDI_ROM.length,
        size: ESDI_ROM.length,
        width: 16,
      });
      return controller;
    }),
  script: SCRIPT,
};
