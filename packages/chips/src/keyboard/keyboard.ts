/**
 * The 101-key Enhanced Keyboard: its commands, scan code sets 1 and 2, typematic repeat, LEDs and 16-byte buffer.
 * Not modelled: scan code set 3, and the extra shift codes that it wraps around the grey keys.
 */
import type { Alarm, Clock } from '@mca-kit/sim';
import { ACKNOWLEDGE, RESEND, SELF_TEST_PASSED, SerialInputDevice } from './device.ts';
import { type KeyName, Set1Translator, scanCodes } from './scan-codes.ts';

const SET_LEDS = 0xed;
const ECHO = 0xee;
const SELECT_SCAN_CODES = 0xf0;
export const READ_ID = 0xf2;
const SET_TYPEMATIC = 0xf3;
const ENABLE = 0xf4;
const DEFAULT_DISABLE = 0xf5;
const SET_DEFAULT = 0xf6;
export const RESET = 0xff;

const ID: readonly number[] = [0xab, 0x83];
const BUFFER_BYTES = 16;
const OVERRUN = 0x00;
const DEFAULT_TYPEMATIC = 0x2b;
const SELF_TEST_NS = 300e6;
const TYPEMATIC_DELAY_STEP_NS = 250e6;
const TYPEMATIC_PERIOD_STEP_NS = 4.17e6;

export class Keyboard extends SerialInputDevice {
  /** Bit 0 Scroll Lock, bit 1 Num Lock, bit 2 Caps Lock. */
  leds: number = 0;
  private scanning: boolean = true;
  private scanCodeSet: number = 2;
  private typematic: number = DEFAULT_TYPEMATIC;
  private commandAwaitingOption?: number;
  private repeating?: KeyName;
  private readonly held: Set<KeyName> = new Set();
  private readonly toSet1: Set1Translator = new Set1Translator();
  private readonly repeat: Alarm;
  private readonly selfTest: Alarm;

  constructor(clock: Clock) {
    super();
    this.repeat = clock.alarm(() => this.repeatKey());
    this.selfTest = clock.alarm(() => {
      this.scanning = true;
      this.send(SELF_TEST_PASSED);
    });
  }

  /** Whether a key would be seen, and everything before it has gone to the controller. */
  get idle(): boolean {
    return this.scanning && !this.hasData && this.commandAwaitingOption === undefined;
  }

  /** Starts the self-test, whose result then waits until the controller takes it. */
  powerOn(): void {
    this.typematic = DEFAULT_TYPEMATIC;
    this.scanCodeSet = 2;
    this.leds = 0;
    this.commandAwaitingOption = undefined;
    this.clear(false);
    this.selfTest.fireInNs(SELF_TEST_NS);
  }

  /** The key repeats until it goes up, or another goes down. */
  keyDown(key: KeyName): void {
    if (this.held.has(key)) return;
    this.held.add(key);
    this.sendKey(key, true);
    this.repeating = key === 'Pause' ? undefined : key;
    this.repeat.fireInNs(TYPEMATIC_DELAY_STEP_NS * (1 + ((this.typematic >> 5) & 3)));
  }

  keyUp(key: KeyName): void {
    if (!this.held.delete(key)) return;
    this.sendKey(key, false);
    if (key === this.repeating) this.repeat.cancel();
  }

  receive(byte: number): void {
    const command = this.commandAwaitingOption;
    this.commandAwaitingOption = undefined;
    if (command !== undefined && byte < SET_LEDS) this.takeOption(command, byte);
    else this.execute(byte);
  }

  private execute(command: number): void {
    switch (command) {
      case SET_LEDS:
      case SELECT_SCAN_CODES:
      case SET_TYPEMATIC:
        this.commandAwaitingOption = command;
        this.reply(ACKNOWLEDGE);
        break;
      case ECHO:
        this.reply(ECHO);
        break;
      case READ_ID:
        this.reply(ACKNOWLEDGE, ...ID);
        break;
      case ENABLE:
        this.restart(true);
        break;
      case DEFAULT_DISABLE:
      case SET_DEFAULT:
        this.typematic = DEFAULT_TYPEMATIC;
        this.restart(command === SET_DEFAULT);
        break;
      case RESEND:
        this.resend();
        break;
      case RESET:
        this.powerOn();
        this.reply(ACKNOWLEDGE);
        break;
      default:
        // F7h to FDh set key types, which only matter in set 3.
        this.reply(command > SET_DEFAULT ? ACKNOWLEDGE : RESEND);
    }
  }

  private takeOption(command: number, option: number): void {
    if (command === SELECT_SCAN_CODES) {
      this.selectScanCodes(option);
      return;
    }
    if (command === SET_LEDS) this.leds = option & 7;
    else this.typematic = option;
    this.reply(ACKNOWLEDGE);
  }

  private selectScanCodes(set: number): void {
    if (set === 0) this.reply(ACKNOWLEDGE, this.scanCodeSet);
    else if (set > 2) this.reply(RESEND);
    else {
      this.scanCodeSet = set;
      this.reply(ACKNOWLEDGE);
    }
  }

  private restart(scanning: boolean): void {
    this.clear(scanning);
    this.reply(ACKNOWLEDGE);
  }

  private clear(scanning: boolean): void {
    this.scanning = scanning;
    this.queue = [];
    this.repeat.cancel();
  }

  private repeatKey(): void {
    if (!this.repeating) return;
    // Repeats are never buffered.
    if (!this.hasData) this.sendKey(this.repeating, true);
    const steps = (8 + (this.typematic & 7)) << ((this.typematic >> 3) & 3);
    this.repeat.fireInNs(steps * TYPEMATIC_PERIOD_STEP_NS);
  }

  private sendKey(key: KeyName, down: boolean): void {
    if (!this.scanning) return;
    const bytes = this.inCurrentSet(scanCodes(key, down, this.held));
    const [overrun] = this.inCurrentSet([OVERRUN]);
    if (this.queue.length + bytes.length <= BUFFER_BYTES) this.send(...bytes);
    else if (this.queue.at(-1) !== overrun) this.send(overrun);
  }

  private inCurrentSet(set2: readonly number[]): readonly number[] {
    return this.scanCodeSet === 2 ? set2 : set2.flatMap((byte) => this.toSet1.translate(byte) ?? []);
  }
}
