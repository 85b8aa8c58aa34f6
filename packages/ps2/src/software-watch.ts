/**
 * Tells the channel's monitor of the uses of the board's ports that the manuals warn software of. Source: Model 65 SX
 * Technical Reference, "Programmable Option Select", "Central Arbiter" and "RT/CMOS RAM I/O Operations".
 */
import {
  ADAPTER_SETUP_PORT,
  ARBITRATION_PORT,
  BOARD_SETUP_PORT,
  CARD_SETUP,
  type Channel,
  POS_BASE,
} from '@mca-kit/mca-bus';
import { type Alarm, formatHex } from '@mca-kit/sim';

const RTC_ADDRESS_PORT = 0x70;
const RTC_DATA_PORT = 0x71;
const LAST_POS_PORT = POS_BASE + 7;

const EXTENDED_ARBITRATION = 0x20;
const BOARD_AND_VIDEO_ENABLED = 0xa0;
const SLOT_SELECT = 0x07;

/** A program that waits for a card to be ready keeps reading its ID, so only silence counts. */
const SETUP_IDLE_NS = 100e6;

export interface WatchedBoard {
  readonly channel: Channel;
  readonly hasExtendedArbitration: boolean;
  /** IBM's firmware writes port 70h alone, and leaves the board in setup for a test, and may. */
  isInRom(): boolean;
}

export class SoftwareWatch {
  private readonly setupIdle: Alarm;
  private awaitsRtcData: boolean = false;
  private slotInSetup: number = 0;
  private isBoardInSetup: boolean = false;

  constructor(private readonly board: WatchedBoard) {
    this.setupIdle = board.channel.clock.alarm(() => this.reportSetup());
  }

  reset(): void {
    this.awaitsRtcData = this.isBoardInSetup = false;
    this.slotInSetup = 0;
    this.setupIdle.cancel();
  }

  /** Each of the processor's port accesses. A word at 70h reaches 71h too. */
  see(port: number, bytes: number, value: number, isWrite: boolean): void {
    if (this.awaitsRtcData) this.followRtcAddress(port);
    if (port < RTC_ADDRESS_PORT || port > LAST_POS_PORT) return;
    if (port >= POS_BASE) this.timeSetup();
    else if (!isWrite) return;
    else if (port === RTC_ADDRESS_PORT) this.awaitsRtcData = bytes === 1 && !this.board.isInRom();
    else if (port === ARBITRATION_PORT) this.checkArbitration(value);
    else if (port === BOARD_SETUP_PORT || port === ADAPTER_SETUP_PORT) this.noteSetup(port, value);
  }

  private followRtcAddress(port: number): void {
    this.awaitsRtcData = false;
    if (port === RTC_DATA_PORT) return;
    const message = `a write to port 0070h was followed by an access to port ${formatHex(port, 4)}`;
    this.board.channel.monitor.report('rtc-address-alone', 0, message);
  }

  private checkArbitration(value: number): void {
    if (this.board.hasExtendedArbitration || !(value & EXTENDED_ARBITRATION)) return;
    const message = `${formatHex(value & 0xff)} was written to port 0090h, and this board has no extended arbitration`;
    this.board.channel.monitor.report('extended-arbitration', 0, message);
  }

  private noteSetup(port: number, value: number): void {
    if (port === ADAPTER_SETUP_PORT) this.slotInSetup = value & CARD_SETUP ? (value & SLOT_SELECT) + 1 : 0;
    else this.isBoardInSetup = (~value & BOARD_AND_VIDEO_ENABLED) !== 0 && !this.board.isInRom();
    this.timeSetup();
  }

  private timeSetup(): void {
    if (this.slotInSetup > 0 || this.isBoardInSetup) this.setupIdle.fireInNs(SETUP_IDLE_NS);
    else this.setupIdle.cancel();
  }

  private reportSetup(): void {
    const holder = this.slotInSetup > 0 ? 'port 0096h still selected the slot' : 'port 0094h still selected it';
    const message = `${holder} for setup, ${SETUP_IDLE_NS / 1e6} ms after the last setup access`;
    this.board.channel.monitor.report('left-in-setup', this.slotInSetup, message);
  }
}
