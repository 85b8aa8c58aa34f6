// The processor and the chips need no Micro Channel: nothing here imports mca-bus or ps2.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { KeyboardController, Timer8254 } from '@mca-kit/chips';
import { Clock, MB, nsToTicks, OPEN_BUS } from '@mca-kit/sim';
import { expect, it } from 'vitest';
import { assembleRom } from '../../../scripts/firmware/rom.ts';
import { needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { PcBoard, ROM_BYTES } from '../src/index.ts';

/** Byte-wide ports, no cards, and no time for a cycle. */
class StandInBus {
  clock = new Clock();
  ports = new Array(0x10000);
  attachPorts = (start, end, device) => this.ports.fill(device, start, end + 1);
  attachRam = () => {};
  irq = (level) => ({ set: (active) => this.onIrq(level, active) });
  readIo = (port) => this.ports[port]?.read(port) ?? OPEN_BUS;
  writeIo = (port, value) => this.ports[port]?.write(port, value);
  spendTicks = (ticks) => this.clock.advanceTicks(ticks);
  processorTicksBefore = (limit) => Math.max(1, Math.min(limit, this.clock.nextAlarmTicks) - this.clock.nowTicks);
  idleUntilTicks = (end) => this.spendTicks(this.processorTicksBefore(end));
}

/** A board like the AT's: edge-triggered interrupts, and OUT 0 straight to IRQ 0. */
function powerOn(image: ArrayLike<number>) {
  const bus = new StandInBus();
  const rom = new Uint8Array(ROM_BYTES);
  rom.set(image, ROM_BYTES - image.length);
  const design = { processor: '386SX', clockNs: 62.5, addressBits: 24, levelTriggeredOnly: false, centuryByte: 0x32 };
  const startTime = new Date('1987-04-02T12:34:56Z');
  const chips = {
    makeKeyboardController: (pins) => new KeyboardController(pins),
    makeTimer: (clock) => new Timer8254(clock),
  };
  const board = new PcBoard(bus, bus, { ...design, ...chips }, { memoryMb: 1, rom, coprocessor: false, startTime });
  board.memory.apply({ windows: [{ address: 0, offset: 0, length: MB / 2 }], ramWaitStates: 0, romWaitStates: 0 });
  board.attach(board.timer, 0x40, [0, 1, 2, 3]);
  board.timer.onOut0 = board.irq(0);
  board.reset();
  return board;
}

const out = (port: number, ...values: number[]) => values.flatMap((value) => [0xb0, value, 0xe6, port]);

it('counts timer interrupts and reads the clock chip', () => {
  // The ROM jumps to 600h, which sets up the 8259A and a 1 kHz tick, stores the century, and halts between ticks.
  const board = powerOn([0xea, 0x00, 0x06, 0x00, 0x00, ...Array(11).fill(0)]);
  const setUp = [
    ...out(0x20, 0x11),
    ...out(0x21, 0x08, 0x04, 0x01, 0xfe),
    ...out(0x43, 0x36),
    ...out(0x40, 0xa9, 0x04),
  ];
  const storeCentury = [...out(0x70, 0x32), 0xe4, 0x71, 0xa2, 0x02, 0x05];
  const countTick = [0xff, 0x06, 0x00, 0x05, ...out(0x20, 0x20), 0xcf];
  const load = (address: number, bytes: number[]) => bytes.map((byte, index) => board.poke(address + index, byte));
  load(0x600, [...setUp, ...storeCentury, 0xfb, 0xf4, 0xeb, 0xfd]);
  load(0x700, countTick);
  load(4 * 0x08, [0x00, 0x07, 0x00, 0x00]);
  board.link.run(nsToTicks(100.5e6));
  expect([board.memory.read(0x500, 2), board.peek(0x502)]).toEqual([100, 0x19]);
});

/** All that the BIOS services ask of a board, and a POST that calls three of them. */
const STAND_IN_FIRMWARE = (includes: string) => `
        cpu 386
        bits 16
MODEL                   equ 0FCh
SUBMODEL                equ 0
REVISION                equ 0
FEATURES                equ 0
DMA_CROSSES_64_KB       equ 0
DMA_SINGLE_MODE         equ 40h
HAS_MOUSE_PORT          equ 1
HAS_AT_DRIVES           equ 0
IRQS_ARE_LEVELS         equ 0
STAGE_PORT              equ 0E0h
STAGE_DETAIL_PORT       equ 0E1h
BOARD_ICW1              equ 11h
A20_ON                  equ 2
CMOS_CENTURY            equ 32h
CMOS_FOUND_EXTENDED_KB  equ 30h
%define read_a20_gate
%define write_a20_gate mov al,
%define jump_if_devices_used jmp
%define board_int15_cases
%define board_int1a_cases
%define board_hot_keys
%define board_signature
${includes}
reset:
post:   mov bx, 0870h
        call initialize_interrupt_controllers
        mov dword [4 * 08h], ROM_SEGMENT << 16 | (entry_int08 - $$)
        mov dword [4 * 1Ah], ROM_SEGMENT << 16 | (entry_int1a - $$)
        mov dword [4 * 1Ch], ROM_SEGMENT << 16 | (entry_iret - $$)
        out_byte TIMER_CONTROL, TIMER0_SQUARE_WAVE
        out_byte TIMER0_COUNT, 0
        out_byte TIMER0_COUNT, 0
        out_byte PIC1_MASK, 0FFh - IRQ_TIMER
.tick:  sleep
        mov ah, 0
        int 1Ah
        cmp dx, 19
        jb .tick
        mov ah, 2
        int 1Ah
nmi:
wait_for_f1:
announce_halt:
        cli
        hlt
%include "bios/fixed-addresses.asm"
`;

it('runs the BIOS services with no POS set-up', (context) => {
  needsProgram(context, 'nasm');
  const files = ['include', 'common', 'services'].flatMap((folder) =>
    readdirSync(new URL(`../src/bios/${folder}`, import.meta.url)).map((name) => `bios/${folder}/${name}`),
  );
  const includes = [...new Set(['bios/include/macros.inc', ...files])].map((file) => `%include "${file}"`);
  const folder = scratch({ 'board.rom.asm': STAND_IN_FIRMWARE(includes.join('\n')) });
  const board = powerOn(assembleRom(join(folder, 'board.rom.asm')));
  board.link.run(nsToTicks(1.5e9));
  // Nineteen ticks are 1.04 s. INT 1Ah then gives the time in CH, CL and DH.
  const { ecx, edx } = board.link.processor.registers();
  expect([ecx.toString(16), (edx >> 8).toString(16)]).toEqual(['1234', '57']);
});
