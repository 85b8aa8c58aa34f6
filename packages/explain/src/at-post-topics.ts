// The errors of the ISA boards' POST.

import { AT_POST_ERRORS } from '@mca-kit/at';
import { capitalised } from '@mca-kit/sim';
import type { Topic } from './topic.ts';

const SETUP = 'POST waits for F1, or for Del, which starts set-up.';
const WAITS = 'POST waits for F1.';
const BOARD = 'Suspect the system board, or a card that answers at its ports.';

function beeps(count: number, advice: string): string {
  return `POST beeps ${count === 1 ? 'once' : `${count} times`} and halts, with nothing on the screen. ${advice}`;
}

const ADVICE: Readonly<Record<number, string>> = {
  9001: beeps(1, 'Bit 4 of port 61h does not change. Look for a card that keeps the bus, or suspect the board.'),
  9002: beeps(2, 'Reseat or replace the first bank of memory.'),
  9003: beeps(3, 'Reseat or replace the first bank of memory.'),
  9004: beeps(4, BOARD),
  9005: beeps(5, 'Reseat or replace the processor.'),
  9006: beeps(6, 'Reseat or replace the keyboard controller.'),
  9007: beeps(7, 'Suspect the processor, or the first bank of memory.'),
  9008: 'POST beeps 8 times and goes on. Check the video card, its ROM at C0000h, and that no other card answers at B8000h.',
  9009: beeps(9, 'Reseat or replace the ROM chips.'),
  9101: `POST halts. ${BOARD}`,
  9102: `POST halts. ${BOARD}`,
  9103: `POST halts. ${BOARD}`,
  9201: `${WAITS} Check the keyboard, and that nothing lies on it.`,
  9202: `${WAITS} Check the keyboard's cable, and then the controller.`,
  9203: `${SETUP} Replace the battery first. Until set-up has been run, there is no fixed disk.`,
  9204: `${SETUP} A blank CMOS gives this, and so does a diskette drive that was added or removed.`,
  9205: `${SETUP} Bytes 10h to 2Dh must add up to the word at 2Eh, high byte first. Until then there is no fixed disk.`,
  9206: `${SETUP} Memory was added or removed, or a card's RAM adjoins the board's and was counted with it.`,
  9207: `${SETUP} It mostly follows a failed battery.`,
  9208: `${SETUP} For a card with its own ROM, bits 5 and 4 of CMOS byte 14h must be zero.`,
  9209: `${WAITS} Set the board's display switch to colour for a colour display.`,
  9210: `${WAITS} No key reaches it until the lock is opened.`,
  9211: `${WAITS} Check the controller, and that no other card uses IRQ 6 or ports 3F0h to 3F7h.`,
  9212: `${SETUP} The heads did not find track 0, or the drive lacks the last track of its type.`,
  9213: `${SETUP} The heads did not find track 0, or the drive lacks the last track of its type.`,
  9214: `${SETUP} Check the drive, and that no other card uses IRQ 14 or ports 1F0h to 1F7h. With no drive, give C no type.`,
  9215: `${SETUP} Check the drive. With no drive, give D no type.`,
  9216: `${SETUP} Give the drive its type there.`,
  9217: `${WAITS} The cache stays off, and the hot key does not turn it on.`,
  9218: `${WAITS} ${BOARD}`,
  9219: `${WAITS} ${BOARD}`,
  9220: `${WAITS} The count ends at the 64 KB block that is named. Look for bad memory, or for a card that answers there.`,
  9221: `The ROM is not run. ${WAITS} The bytes that its header counts must sum to zero.`,
  9222: `The card stays disabled. ${WAITS} Store a new configuration, through INT 15h function D8h.`,
  9223: `All EISA cards stay disabled. ${WAITS} Store a new configuration, through INT 15h function D8h.`,
  9301: 'This NMI halts the machine. In a real machine, reseat or replace the memory.',
  9302: 'This NMI halts the machine. ISA cannot tell which card it was. On a memory card it mostly means a parity error.',
  9303: 'This NMI halts the machine. A program had started the timer at port 48h, and then did not load it again in time.',
  9304: 'This NMI halts the machine, and names the slot. An EISA master must let go within 64 BCLKs of being preempted.',
};

export const AT_POST_ERROR_TOPICS: readonly Topic[] = Object.entries(AT_POST_ERRORS).map(([id, cause]) => ({
  id,
  kind: 'POST error',
  summary: `${capitalised(cause)}.`,
  explanation: ADVICE[Number(id)],
}));
