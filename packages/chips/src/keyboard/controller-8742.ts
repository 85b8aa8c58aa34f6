/**
 * The AT's 8742 keyboard controller, at offsets 0 and 4, with a keyboard plugged in. It has no mouse and no password.
 * Source: AMI 486 Enterprise manual, "Keyboard Controller".
 * Models every listed command, translation to set 1, the key lock, and the errors of a bad keyboard with their times.
 * Not modelled: the time that any command but the self-test takes (the input buffer is never seen full, and a pulse of
 * the output port has no length), and the XT keyboard's interface.
 */
import type { Alarm, PortDevice } from '@mca-kit/sim';
import {
  COMMAND_BYTE,
  CONTROLLER_PASSED,
  DISABLE_KEYBOARD,
  ENABLE_KEYBOARD,
  INTERFACE_OK,
  KEYBOARD_DISABLED,
  KEYBOARD_INTERRUPT_ON,
  type KeyboardControllerPins,
  OUTPUT_GATE_A20,
  OUTPUT_LINES_RELEASED,
  OUTPUT_NOT_RESET,
  PULSE_OUTPUT_PORT,
  RAM_ADDRESS,
  READ_INPUT_PORT,
  READ_OUTPUT_PORT,
  READ_RAM,
  READ_TEST_INPUTS,
  SELF_TEST,
  SELF_TEST_NS,
  SERIAL_BYTE_NS,
  STATUS_AND_COMMAND,
  STATUS_NOT_INHIBITED,
  STATUS_OUTPUT_FULL,
  STATUS_WAS_COMMAND,
  SYSTEM_FLAG,
  TEST_KEYBOARD,
  TRANSLATE,
  WRITE_OUTPUT_PORT,
  WRITE_RAM,
} from './controller-codes.ts';
import { RESEND, SELF_TEST_PASSED } from './device.ts';
import { Keyboard, READ_ID, RESET } from './keyboard.ts';
import { type KeyName, Set1Translator } from './scan-codes.ts';

const STATUS_TRANSMIT_TIME_OUT = 0x20;
const STATUS_RECEIVE_TIME_OUT = 0x40;
const STATUS_PARITY_ERROR = 0x80;

const INHIBIT_OVERRIDE = 0x08;

/** AMI's commands for bit 0 of the input port, which the controller can pull low. Source: Ralf Brown's Interrupt List. */
const LIGHT_DIAGNOSTIC_LED = 0xb0;
const DARKEN_DIAGNOSTIC_LED = 0xb8;

const INPUT_LED_OFF = 0x01;
const INPUT_UNDEFINED = 0x0e;
const INPUT_512_KB = 0x10;
const INPUT_NO_FACTORY_TEST = 0x20;
const INPUT_MONOCHROME = 0x40;
const INPUT_NOT_INHIBITED = 0x80;

const TEST_INPUT_CLOCK = 0x01;
const TEST_INPUT_DATA = 0x02;

const RECEIVE_ERROR = 0xff;
const CONTROLLER_FAILED = 0xfc;

const FRAME_LIMIT_NS = 2e6;
const START_LIMIT_NS = 15e6;
const REPLY_LIMIT_NS = 25e6;

/** After a command that has more than one byte for its reply. */
const REPLY_BYTES: Readonly<Record<number, number>> = { [READ_ID]: 3, [RESET]: 2 };

interface LinkError {
  readonly status: number;
  readonly afterNs: number;
}

interface LinkFault {
  /** The interface test's result. */
  readonly test: number;
  /** What comes of a byte to the keyboard. */
  readonly sending: LinkError;
  /** What comes of a byte from it. If absent, nothing arrives. */
  readonly receiving?: LinkError;
}

const NEVER_CLOCKED: LinkError = { status: STATUS_TRANSMIT_TIME_OUT, afterNs: START_LIMIT_NS };

const LINK_FAULTS = {
  unplugged: { test: INTERFACE_OK, sending: NEVER_CLOCKED },
  clockLow: { test: 1, sending: NEVER_CLOCKED },
  clockHigh: { test: 2, sending: NEVER_CLOCKED },
  dataLow: { test: 3, sending: NEVER_CLOCKED },
  dataHigh: { test: 4, sending: NEVER_CLOCKED },
  /** The keyboard takes bytes, and sends only the start of its own. */
  cutShort: {
    test: INTERFACE_OK,
    sending: { status: STATUS_TRANSMIT_TIME_OUT | STATUS_RECEIVE_TIME_OUT, afterNs: REPLY_LIMIT_NS },
    receiving: { status: STATUS_RECEIVE_TIME_OUT, afterNs: FRAME_LIMIT_NS },
  },
  /** The controller asks for a byte once more before it gives up. */
  wrongParity: {
    test: INTERFACE_OK,
    sending: { status: STATUS_TRANSMIT_TIME_OUT | STATUS_PARITY_ERROR, afterNs: 2 * SERIAL_BYTE_NS },
    receiving: { status: STATUS_PARITY_ERROR, afterNs: 3 * SERIAL_BYTE_NS },
  },
} as const satisfies Record<string, LinkFault>;

export type KeyboardLinkFault = keyof typeof LINK_FAULTS;

export class KeyboardController8742 implements PortDevice {
  readonly keyboard: Keyboard;
  /** The switches on the input port. */
  isLocked: boolean = false;
  isMonochrome: boolean = false;
  isInFactoryTest: boolean = false;
  isDiagnosticLedOn: boolean = false;
  /** Faults. The stuck key is down whenever the keyboard has tested itself. */
  failsSelfTest: boolean = false;
  linkFault: KeyboardLinkFault | undefined;
  stuckKey: KeyName | undefined;

  private readonly ram: Uint8Array = new Uint8Array(RAM_ADDRESS + 1);
  private readonly translator: Set1Translator = new Set1Translator();
  private readonly byteArrives: Alarm;
  private readonly selfTestEnds: Alarm;
  private readonly sendingFails: Alarm;
  private output: number = 0;
  private outputFull: boolean = false;
  /** The lock and the errors, as they were when the output buffer was last filled. */
  private outputStatus: number = STATUS_NOT_INHIBITED;
  private wasCommand: boolean = false;
  private a20: boolean = true;
  private commandAwaitingData: number | undefined;
  private replyBytesDue: number = 0;

  constructor(private readonly pins: KeyboardControllerPins) {
    const { clock } = pins;
    this.keyboard = new Keyboard(clock);
    this.byteArrives = clock.alarm(() => this.receiveFromKeyboard());
    this.selfTestEnds = clock.alarm(() => this.fillOutput(this.failsSelfTest ? CONTROLLER_FAILED : CONTROLLER_PASSED));
    this.sendingFails = clock.alarm(() => this.fillOutput(RESEND, this.fault?.sending.status));
    this.keyboard.onData = () => this.settle();
  }

  /** Power-on, for the keyboard too. The output port starts high, so A20 passes. */
  reset(): void {
    this.ram.fill(0)[COMMAND_BYTE] = KEYBOARD_DISABLED;
    this.outputFull = this.isDiagnosticLedOn = false;
    this.outputStatus = this.isLocked ? 0 : STATUS_NOT_INHIBITED;
    this.commandAwaitingData = undefined;
    this.replyBytesDue = 0;
    this.selfTestEnds.cancel();
    this.sendingFails.cancel();
    this.keyboard.powerOn();
    this.setA20(true);
    this.settle();
  }

  read(offset: number): number {
    if (offset === STATUS_AND_COMMAND) {
      const flags = (this.outputFull ? STATUS_OUTPUT_FULL : 0) | (this.wasCommand ? STATUS_WAS_COMMAND : 0);
      return flags | (this.ram[COMMAND_BYTE] & SYSTEM_FLAG) | this.outputStatus;
    }
    this.outputFull = false;
    this.settle();
    return this.output;
  }

  write(offset: number, value: number): void {
    const command = this.commandAwaitingData;
    this.commandAwaitingData = undefined;
    this.wasCommand = offset === STATUS_AND_COMMAND;
    if (this.wasCommand) this.execute(value);
    else if (command === undefined) this.sendToKeyboard(value);
    else if (command === WRITE_OUTPUT_PORT) this.writeOutputPort(value);
    else this.ram[command & RAM_ADDRESS] = value;
    this.settle();
  }

  private get fault(): LinkFault | undefined {
    return this.linkFault && LINK_FAULTS[this.linkFault];
  }

  private get isEnabled(): boolean {
    return !(this.ram[COMMAND_BYTE] & KEYBOARD_DISABLED);
  }

  private execute(command: number): void {
    const answer = this.answerTo(command);
    if (answer !== undefined) this.fillOutput(answer);
    else if (command === SELF_TEST) this.selfTestEnds.fireInNs(SELF_TEST_NS);
    else if (command === LIGHT_DIAGNOSTIC_LED) this.isDiagnosticLedOn = true;
    else if (command === DARKEN_DIAGNOSTIC_LED) this.isDiagnosticLedOn = false;
    else if (command === DISABLE_KEYBOARD) this.ram[COMMAND_BYTE] |= KEYBOARD_DISABLED;
    else if (command === ENABLE_KEYBOARD) this.ram[COMMAND_BYTE] &= ~KEYBOARD_DISABLED;
    else if (command >= PULSE_OUTPUT_PORT && !(command & OUTPUT_NOT_RESET)) this.pins.resetProcessor();
    else if (command === WRITE_OUTPUT_PORT || (command & ~RAM_ADDRESS) === WRITE_RAM)
      this.commandAwaitingData = command;
  }

  private answerTo(command: number): number | undefined {
    switch (command) {
      case TEST_KEYBOARD:
        return this.fault?.test ?? INTERFACE_OK;
      case READ_INPUT_PORT:
        return (
          (this.isDiagnosticLedOn ? 0 : INPUT_LED_OFF) |
          INPUT_UNDEFINED |
          INPUT_512_KB |
          (this.isInFactoryTest ? 0 : INPUT_NO_FACTORY_TEST) |
          (this.isMonochrome ? INPUT_MONOCHROME : 0) |
          (this.isLocked ? 0 : INPUT_NOT_INHIBITED)
        );
      case READ_OUTPUT_PORT:
        return OUTPUT_LINES_RELEASED | OUTPUT_NOT_RESET | (this.a20 ? OUTPUT_GATE_A20 : 0);
      case READ_TEST_INPUTS:
        return (
          (this.isEnabled && this.linkFault !== 'clockLow' ? TEST_INPUT_CLOCK : 0) |
          (this.linkFault === 'dataLow' ? 0 : TEST_INPUT_DATA)
        );
      default:
        return (command & ~RAM_ADDRESS) === READ_RAM ? this.ram[command & RAM_ADDRESS] : undefined;
    }
  }

  private writeOutputPort(value: number): void {
    this.setA20((value & OUTPUT_GATE_A20) !== 0);
    if (!(value & OUTPUT_NOT_RESET)) this.pins.resetProcessor();
  }

  private setA20(on: boolean): void {
    this.a20 = on;
    this.pins.gateA20(on);
  }

  /** Sending releases the clock line, or the keyboard could not answer. */
  private sendToKeyboard(byte: number): void {
    this.ram[COMMAND_BYTE] &= ~KEYBOARD_DISABLED;
    if (this.fault) {
      this.sendingFails.fireInNs(this.fault.sending.afterNs);
      return;
    }
    this.replyBytesDue = REPLY_BYTES[byte] ?? 1;
    this.keyboard.receive(byte);
    if (byte === RESET && this.stuckKey) this.keyboard.keyUp(this.stuckKey);
  }

  private receiveFromKeyboard(): void {
    const byte = this.keyboard.takeByte();
    const isReply = this.replyBytesDue > 0;
    if (isReply) this.replyBytesDue--;
    const isInhibited = this.isLocked && !(this.ram[COMMAND_BYTE] & INHIBIT_OVERRIDE);
    const code = this.ram[COMMAND_BYTE] & TRANSLATE ? this.translator.translate(byte) : byte;
    if (this.fault?.receiving) this.fillOutput(RECEIVE_ERROR, this.fault.receiving.status);
    else if (!this.fault && code !== undefined && (isReply || !isInhibited)) this.fillOutput(code);
    if (byte === SELF_TEST_PASSED && this.stuckKey) this.keyboard.keyDown(this.stuckKey);
    this.settle();
  }

  private fillOutput(value: number, errors: number = 0): void {
    this.output = value;
    this.outputFull = true;
    this.outputStatus = errors | (this.isLocked ? 0 : STATUS_NOT_INHIBITED);
    this.settle();
  }

  /** A full output buffer holds the keyboard off. */
  private settle(): void {
    const isBusy = this.outputFull || this.selfTestEnds.pending || this.sendingFails.pending;
    if (isBusy || !this.isEnabled || !this.keyboard.hasData) this.byteArrives.cancel();
    else if (!this.byteArrives.pending) this.byteArrives.fireInNs(this.fault?.receiving?.afterNs ?? SERIAL_BYTE_NS);
    this.pins.keyboardInterrupt(this.outputFull && (this.ram[COMMAND_BYTE] & KEYBOARD_INTERRUPT_ON) !== 0);
  }
}
