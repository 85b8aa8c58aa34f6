// The numbers and sounds of POST. mca config uses the same numbers for what POST would find.

import { CHECKPOINTS, type CheckpointName } from '@mca-kit/pc';
import { IBM_POST_ERRORS, POST_ERRORS } from '@mca-kit/ps2';
import { capitalised, hexDigits, joined } from '@mca-kit/sim';
import { entriesOf, type Topic } from './topic.ts';

const BOARD_FAULT = 'POST halts. In a real machine suspect the system board, or a card that answers at its ports.';
const DEVICE_FAULT = 'POST waits for F1. Check the device and its cable, and that no card answers at its ports.';
const IBM_ONLY =
  "Only IBM's firmware shows this. Check that the ROM is this machine's, and that no card answers at the device's ports.";
const CONFIGURE = 'Run Automatic Configuration from the Reference Diskette; mca config shows what it would store.';

const ERROR_ADVICE: Readonly<Record<number, string>> = {
  101: BOARD_FAULT,
  102: BOARD_FAULT,
  105: BOARD_FAULT,
  110: 'This NMI halts the machine. In a real machine, reseat or replace the memory of the system board.',
  111: 'This NMI halts the machine, and names each slot whose port 105h has a 0 in bit 7. On a memory card it mostly means a parity error.',
  112: 'This NMI halts the machine. A program had started the watchdog, and then IRQ 0 went unserviced.',
  113: 'This NMI halts the machine, and names the arbitration level. See burst-timeout and grant-timeout.',
  114: 'The ROM is not run, and POST waits for F1. The bytes that its header counts must sum to zero; mca verify checks that.',
  161: `A blank CMOS gives the same error, and all cards stay disabled. In a real machine, replace the battery first. ${CONFIGURE}`,
  162: `A CRC of the CMOS is wrong, or the diskette drives or the coprocessor have changed. ${CONFIGURE}`,
  163: 'It mostly follows a 161. Set the clock from the Reference Diskette.',
  164: `Memory was added or removed, or a memory card is disabled or has failed. ${CONFIGURE}`,
  165: `The ID in some slot is not the stored one, so that card stays disabled. Its ADF must be on the diskette. ${CONFIGURE}`,
  166: 'A card may give the ID 0000h while it starts, but for one second at most. It stays disabled; mca verify checks that.',
  201: 'The count ends at the 64 KB block that is named. Look for bad memory, or for a card that answers at that address.',
  301: DEVICE_FAULT,
  601: DEVICE_FAULT,
};

export const POST_ERROR_TOPICS: readonly Topic[] = [
  ...Object.entries({ ...POST_ERRORS, ...IBM_POST_ERRORS }).map(([id, cause]) => ({
    id,
    kind: 'POST error',
    summary: `${capitalised(cause)}.`,
    explanation: ERROR_ADVICE[Number(id)] ?? IBM_ONLY,
  })),
  {
    id: 'beeps',
    kind: 'POST signal',
    summary: 'One beep ends a clean POST, and two mean an error.',
    explanation:
      'After two beeps the number of the error is on the screen, and POST waits for F1. On an ISA board, 1 to 9 beeps with nothing on the screen are errors 9001 to 9009.',
  },
];

const STEPS: Record<CheckpointName, string> = {
  start: 'POST has started.',
  baseMemory: 'POST tests the first 64 KB.',
  systemBoard: 'POST sets up the interrupt controllers, the timers, DMA and base memory.',
  video: 'POST calls the video BIOS.',
  cmos: 'POST checks the battery, the CMOS and the clock.',
  slot: "POST reads a slot's ID and programs its card; port 681h has the slot.",
  memoryCount: 'POST counts extended memory.',
  keyboard: 'POST tests the keyboard and the mouse.',
  diskette: 'POST tests the diskette drives.',
  ports: 'POST looks for serial and parallel ports and the coprocessor.',
  optionRom: 'POST calls an option ROM; port 681h has the high byte of its segment.',
  password: 'POST waits for the power-on password.',
  waitingForF1: 'POST has shown an error, and waits for F1.',
  postDone: 'POST is done, and the boot follows.',
  booting: 'A boot sector was started; port 681h has its drive.',
  nothingToBoot: 'No drive holds a boot sector.',
  halted: 'The firmware has halted, after a fatal POST error, an NMI or an invalid opcode.',
};

function checkpoint(value: number, summary: string): Topic {
  const explanation =
    "The built-in firmware writes this to port 680h as the step begins, so the last checkpoint shows where a run stopped. IBM's ROMs use other values.";
  return { id: `${hexDigits(value, 2)}h`, kind: 'POST checkpoint', summary, explanation };
}

const ERROR_CODES: readonly number[] = Object.keys(POST_ERRORS).map(Number);
const hundredsOf = (code: number): number => Math.floor(code / 100);

export const CHECKPOINT_TOPICS: readonly Topic[] = [
  ...entriesOf(STEPS).map(([name, summary]) => checkpoint(CHECKPOINTS[name], summary)),
  ...[...new Set(ERROR_CODES.map(hundredsOf))].map((hundreds) => {
    const codes = ERROR_CODES.filter((code) => hundredsOf(code) === hundreds);
    const which = codes.length > 2 ? `an error from ${codes[0]} to ${codes.at(-1)}` : `error ${joined(codes, 'or')}`;
    return checkpoint(CHECKPOINTS.error + hundreds, `POST reports ${which}; port 681h has the rest of the number.`);
  }),
];
