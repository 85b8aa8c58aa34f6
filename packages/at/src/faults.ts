/** The faults that can be planted in a machine, for its POST and its diagnostics to find. docs/boards.md lists them. */
import type { AtDisketteDrive, FixedDiskDrive, KeyboardLinkFault } from '@mca-kit/chips';
import { AT_CMOS } from '@mca-kit/machines';
import { ROM_BYTES } from '@mca-kit/pc';
import { formatHex, type PortDevice } from '@mca-kit/sim';
import type { AtBoard } from './board.ts';
import type { FittedStockCards } from './cards/stock-cards.ts';

const CONTROL_PORT_B = 0x61;
const MASTER_MASK_PORT = 0x21;
const SLAVE_MASK_PORT = 0xa1;
const RTC_DATA_PORT = 0x71;
const RTC_REGISTER_A = 0x0a;
const DIVIDER_IN_RESET = 0x70;
const DISKETTE_PAGE_PORT = 0x81;
const CHECKPOINT_PORT = 0x80;
const REGISTER_TEST = 0x01;
const PROTECTED_MODE_TEST = 0x31;
/** The access byte of the first descriptor that our POST loads. */
const DESCRIPTOR_ACCESS = 0x080d;
const DESCRIPTOR_PRESENT = 0x80;
const STUCK_BIT = 0x40;
/** Well outside the 1% that a drive is allowed. */
const SLOW_MOTOR = 0.96;

export type NamedFault =
  | 'refresh'
  | 'parity'
  | 'timer0'
  | 'timer1'
  | 'timer2'
  | 'processor'
  | 'a20'
  | 'exception'
  | 'rom-sum'
  | 'cache'
  | 'stray-interrupt'
  | 'second-interrupt-controller'
  | 'dma-page'
  | 'cmos-ram'
  | 'cmos-battery'
  | 'cmos-sum'
  | 'clock-stopped'
  | 'keyboard-controller'
  | 'keyboard-missing'
  | 'keyboard-clock-low'
  | 'keyboard-clock-high'
  | 'keyboard-data-low'
  | 'keyboard-data-high'
  | 'keyboard-time-out'
  | 'keyboard-parity'
  | 'stuck-key'
  | 'display-memory'
  | 'display-sync'
  | 'display-switch'
  | 'diskette-controller'
  | 'diskette-speed'
  | 'change-line'
  | 'disk-controller'
  | 'disk-seek'
  | 'serial-data'
  | 'serial-handshake'
  | 'printer-data'
  | 'printer-paper';

export type HardwareFault =
  | NamedFault
  /** One byte of the board's RAM has a bit stuck high, or always the wrong parity. */
  | { readonly kind: 'ram-bit' | 'parity'; readonly address: number }
  /** A sector that cannot be read. Sectors count from 1. */
  | {
      readonly kind: 'bad-sector';
      readonly drive: 'A' | 'B' | 'C' | 'D';
      readonly cylinder: number;
      readonly head: number;
      readonly sector: number;
    };

type Planter = (board: AtBoard, cards: FittedStockCards) => unknown;

const PLANTERS: Readonly<Record<NamedFault, Planter>> = {
  refresh: (board) => board.stopRefresh(),
  parity: (board) => afterWrite(board, CONTROL_PORT_B, () => board.nmi.reportParityError()),
  timer0: ({ timer }) => timer.stopCounter(0),
  timer1: ({ timer }) => timer.stopCounter(1),
  timer2: ({ timer }) => timer.stopCounter(2),
  // A processor here cannot be faulty, so these two do their harm at the checkpoint of the test that should notice.
  processor: (board) =>
    afterCheckpoint(board, REGISTER_TEST, () => {
      const { processor } = board.link;
      processor.setRegisters({ ebx: processor.registers().ebx ^ STUCK_BIT });
    }),
  exception: (board) =>
    afterCheckpoint(board, PROTECTED_MODE_TEST, () =>
      board.poke(DESCRIPTOR_ACCESS, board.peek(DESCRIPTOR_ACCESS) & ~DESCRIPTOR_PRESENT),
    ),
  a20: (board) => board.jamA20(),
  'rom-sum': ({ memory: { physical, rom } }) => physical.store(rom, ROM_BYTES - 1, rom[ROM_BYTES - 1] ^ STUCK_BIT),
  cache: (board) => board.spoilCache(),
  'stray-interrupt': (board) => afterWrite(board, MASTER_MASK_PORT, () => board.interrupts.glitch()),
  'second-interrupt-controller': (board) => stickBit(board, SLAVE_MASK_PORT, board.interrupts),
  'dma-page': (board) => stickBit(board, DISKETTE_PAGE_PORT, board.bus.dma),
  'cmos-ram': (board) => always(board, () => (board.rtc.bytes[AT_CMOS.shutdown] &= ~STUCK_BIT)),
  'cmos-battery': (board) => always(board, () => (board.rtc.batteryHeld = false)),
  'cmos-sum': ({ rtc }) => (rtc.bytes[AT_CMOS.checksum + 1] ^= STUCK_BIT),
  'clock-stopped': (board) => always(board, () => (board.rtc.bytes[RTC_REGISTER_A] |= DIVIDER_IN_RESET)),
  'keyboard-controller': ({ keyboardController }) => (keyboardController.failsSelfTest = true),
  'keyboard-missing': keyboardLink('unplugged'),
  'keyboard-clock-low': keyboardLink('clockLow'),
  'keyboard-clock-high': keyboardLink('clockHigh'),
  'keyboard-data-low': keyboardLink('dataLow'),
  'keyboard-data-high': keyboardLink('dataHigh'),
  'keyboard-time-out': keyboardLink('cutShort'),
  'keyboard-parity': keyboardLink('wrongParity'),
  'stuck-key': ({ keyboardController }) => (keyboardController.stuckKey = 'KeyQ'),
  'display-memory': (_, { video }) => (video.hasStuckBit = true),
  'display-sync': (_, { video }) => (video.hasNoSync = true),
  'display-switch': ({ keyboardController }) => (keyboardController.isMonochrome = !keyboardController.isMonochrome),
  'diskette-controller': (_, { diskette }) => (diskette.isDead = true),
  'diskette-speed': (_, cards) => (disketteDrive(cards, 'A').speed = SLOW_MOTOR),
  'change-line': (_, cards) => (disketteDrive(cards, 'A').hasChangeLine = false),
  'disk-controller': (_, { fixedDisk }) => (fixedDisk.controller.hasBadBuffer = true),
  'disk-seek': (_, cards) => (diskDrive(cards, 'C').isJammed = true),
  'serial-data': (_, { serial }) => (serial.hasStuckBit = true),
  'serial-handshake': (_, { serial }) => (serial.hasBrokenCts = true),
  'printer-data': (_, { parallel }) => (parallel.hasStuckBit = true),
  'printer-paper': (_, { parallel }) => (parallel.isOutOfPaper = true),
};

/** @throws RangeError for a fault that there is not, or one in a part that the machine lacks. */
export function plantFault(fault: HardwareFault, board: AtBoard, cards: FittedStockCards): void {
  if (typeof fault === 'string') {
    if (!Object.hasOwn(PLANTERS, fault)) throw new RangeError(`there is no fault "${fault}"`);
    PLANTERS[fault](board, cards);
  } else if (fault.kind === 'bad-sector') {
    const drive = fault.drive < 'C' ? disketteDrive(cards, fault.drive) : diskDrive(cards, fault.drive);
    drive.spoilSector(fault.cylinder, fault.head, fault.sector);
  } else if (board.hasRamAt(fault.address)) board.ram.spoil(fault.address, fault.kind);
  else throw new RangeError(`the board has no RAM at ${formatHex(fault.address, 6)}`);
}

function keyboardLink(fault: KeyboardLinkFault): Planter {
  return ({ keyboardController }) => (keyboardController.linkFault = fault);
}

function disketteDrive({ diskette }: FittedStockCards, letter: string): AtDisketteDrive {
  return fitted(diskette.drives['AB'.indexOf(letter)], letter);
}

function diskDrive({ fixedDisk }: FittedStockCards, letter: string): FixedDiskDrive {
  return fitted(fixedDisk.drives['CD'.indexOf(letter)], letter);
}

function fitted<Drive>(drive: Drive | undefined, letter: string): Drive {
  if (!drive) throw new RangeError(`the machine has no drive ${letter}`);
  return drive;
}

function afterWrite({ link }: AtBoard, port: number, action: (value: number) => void): void {
  link.portWatchers.push((at, _size, value, isWrite) => {
    if (isWrite && at === port) action(value & 0xff);
  });
}

function afterCheckpoint(board: AtBoard, checkpoint: number, action: () => void): void {
  afterWrite(board, CHECKPOINT_PORT, (value) => value === checkpoint && action());
}

/** Now, and after each access to the clock chip. */
function always({ link }: AtBoard, action: () => unknown): void {
  action();
  link.portWatchers.push((port) => (port | 1) === RTC_DATA_PORT && action());
}

/** A register loses one bit of what is written to it. */
function stickBit({ bus }: AtBoard, port: number, chip: PortDevice): void {
  bus.board.attachPorts(port, port, {
    read: (at) => chip.read(at),
    write: (at, value) => chip.write(at, value & ~STUCK_BIT),
  });
}
