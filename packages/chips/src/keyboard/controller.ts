/**
 * The 8042 keyboard/auxiliary device controller, at offsets 0 and 4, with a keyboard and a mouse plugged in.
 * Source: Model 80 Technical Reference, "Keyboard/Auxiliary Device Controller".
 * Models every listed command, translation to set 1, the password, and the latches that hold IRQ 1 and IRQ 12.
 * A20 is off at power-on, and on after the self-test.
 * Not modelled: the time that any command but the self-test takes (the input buffer is never seen full), parity
 * errors and time-outs.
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
import type { SerialInputDevice } from './device.ts';
import { Keyboard } from './keyboard.ts';
import { Mouse } from './mouse.ts';
import { KeyboardPassword } from './password.ts';
import { Set1Translator } from './scan-codes.ts';

const STATUS_AUXILIARY_FULL = 0x20;

const AUXILIARY_INTERRUPT_ON = 0x02;
const AUXILIARY_DISABLED = 0x20;
const POWER_ON_COMMAND_BYTE = KEYBOARD_DISABLED | AUXILIARY_DISABLED;

/** Both data lines are high, and bit 2 senses that the keyboard's fuse is whole. */
const INPUT_PORT = 0x07;

const TEST_PASSWORD = 0xa4;
const LOAD_SECURITY = 0xa5;
const ENABLE_SECURITY = 0xa6;
const DISABLE_AUXILIARY = 0xa7;
const ENABLE_AUXILIARY = 0xa8;
const TEST_AUXILIARY = 0xa9;
const POLL_INPUT_LOW = 0xc1;
const POLL_INPUT_HIGH = 0xc2;
const WRITE_KEYBOARD_BUFFER = 0xd2;
const WRITE_AUXILIARY_BUFFER = 0xd3;
const WRITE_TO_AUXILIARY = 0xd4;

const PASSWORD_INSTALLED = 0xfa;
const NO_PASSWORD = 0xf1;

export class KeyboardController implements PortDevice {
  readonly keyboard: Keyboard;
  readonly mouse: Mouse;

  private readonly ram: Uint8Array = new Uint8Array(RAM_ADDRESS + 1);
  private password: KeyboardPassword = new KeyboardPassword();
  private readonly translator: Set1Translator = new Set1Translator();
  private readonly byteArrives: Alarm;
  private readonly selfTestEnds: Alarm;
  private output: number = 0;
  private outputFull: boolean = false;
  /** Only the 8042's program changes this status bit, so it outlasts the read of the data. */
  private outputIsAuxiliary: boolean = false;
  private wasCommand: boolean = false;
  private a20: boolean = false;
  private commandAwaitingData?: number;
  private polledInput?: number;

  constructor(private readonly pins: KeyboardControllerPins) {
    this.ram[COMMAND_BYTE] = POWER_ON_COMMAND_BYTE;
    this.keyboard = new Keyboard(pins.clock);
    this.mouse = new Mouse(pins.clock);
    this.byteArrives = pins.clock.alarm(() => this.receiveFromDevice());
    this.selfTestEnds = pins.clock.alarm(() => {
      this.fillOutput(CONTROLLER_PASSED);
      this.updateInterrupts();
    });
    this.keyboard.onData = () => this.listen();
    this.mouse.onData = () => this.listen();
  }

  /** Power-on, for the keyboard too. The mouse keeps its state until firmware resets it. */
  reset(): void {
    this.ram.fill(0)[COMMAND_BYTE] = POWER_ON_COMMAND_BYTE;
    this.password = new KeyboardPassword();
    this.outputFull = this.outputIsAuxiliary = false;
    this.selfTestEnds.cancel();
    this.keyboard.powerOn();
    this.commandAwaitingData = undefined;
    this.polledInput = undefined;
    this.setA20(false);
    this.updateInterrupts();
    this.listen();
  }

  read(offset: number): number {
    if (offset === STATUS_AND_COMMAND) return this.status();
    this.outputFull = false;
    this.updateInterrupts();
    this.listen();
    return this.output;
  }

  write(offset: number, value: number): void {
    if (this.password.locked) return;
    const command = this.commandAwaitingData;
    this.commandAwaitingData = undefined;
    this.polledInput = undefined;
    this.wasCommand = offset === STATUS_AND_COMMAND;
    if (this.wasCommand) this.execute(value);
    else this.takeData(command, value);
    this.updateInterrupts();
    this.listen();
  }

  private status(): number {
    const status =
      (this.outputFull ? STATUS_OUTPUT_FULL : 0) |
      (this.outputIsAuxiliary ? STATUS_AUXILIARY_FULL : 0) |
      (this.ram[COMMAND_BYTE] & SYSTEM_FLAG) |
      (this.wasCommand ? STATUS_WAS_COMMAND : 0) |
      (this.password.locked ? 0 : STATUS_NOT_INHIBITED);
    return this.polledInput === undefined ? status : (status & 0x0f) | (this.polledInput << 4);
  }

  private execute(command: number): void {
    const answer = this.answerTo(command);
    if (answer !== undefined) this.fillOutput(answer);
    else if (command === SELF_TEST) this.startSelfTest();
    else if (command === DISABLE_KEYBOARD) this.ram[COMMAND_BYTE] |= KEYBOARD_DISABLED;
    else if (command === ENABLE_KEYBOARD) this.ram[COMMAND_BYTE] &= ~KEYBOARD_DISABLED;
    else if (command === DISABLE_AUXILIARY) this.ram[COMMAND_BYTE] |= AUXILIARY_DISABLED;
    else if (command === ENABLE_AUXILIARY) this.ram[COMMAND_BYTE] &= ~AUXILIARY_DISABLED;
    else if (command === ENABLE_SECURITY) this.password.lock();
    else if (command === POLL_INPUT_LOW) this.polledInput = INPUT_PORT & 0x0f;
    else if (command === POLL_INPUT_HIGH) this.polledInput = INPUT_PORT >> 4;
    else if (command >= PULSE_OUTPUT_PORT && !(command & OUTPUT_NOT_RESET)) this.pins.resetProcessor();
    else if (takesData(command)) this.commandAwaitingData = command;
    if (command === LOAD_SECURITY) this.password.clear();
  }

  private startSelfTest(): void {
    this.setA20(true);
    this.selfTestEnds.fireInNs(SELF_TEST_NS);
  }

  private answerTo(command: number): number | undefined {
    switch (command) {
      case TEST_PASSWORD:
        return this.password.installed ? PASSWORD_INSTALLED : NO_PASSWORD;
      case TEST_KEYBOARD:
      case TEST_AUXILIARY:
        return INTERFACE_OK;
      case READ_INPUT_PORT:
        return INPUT_PORT;
      case READ_OUTPUT_PORT:
        return OUTPUT_LINES_RELEASED | OUTPUT_NOT_RESET | (this.a20 ? OUTPUT_GATE_A20 : 0);
      case READ_TEST_INPUTS:
        // T0 and T1 are the two clock lines, which a disabled interface holds low.
        return (~this.ram[COMMAND_BYTE] & (KEYBOARD_DISABLED | AUXILIARY_DISABLED)) >> 4;
      default:
        return (command & ~RAM_ADDRESS) === READ_RAM ? this.ram[command & RAM_ADDRESS] : undefined;
    }
  }

  private takeData(command: number | undefined, value: number): void {
    switch (command) {
      case undefined:
        // Sending to a device releases its clock line, or it could not answer.
        this.ram[COMMAND_BYTE] &= ~KEYBOARD_DISABLED;
        this.keyboard.receive(value);
        break;
      case WRITE_TO_AUXILIARY:
        this.ram[COMMAND_BYTE] &= ~AUXILIARY_DISABLED;
        this.mouse.receive(value);
        break;
      case WRITE_KEYBOARD_BUFFER:
      case WRITE_AUXILIARY_BUFFER:
        this.fillOutput(value, command === WRITE_AUXILIARY_BUFFER);
        break;
      case WRITE_OUTPUT_PORT:
        this.setA20((value & OUTPUT_GATE_A20) !== 0);
        if (!(value & OUTPUT_NOT_RESET)) this.pins.resetProcessor();
        break;
      case LOAD_SECURITY:
        if (value === 0) break;
        this.password.append(value);
        this.commandAwaitingData = command;
        break;
      default:
        this.ram[command & RAM_ADDRESS] = value;
    }
  }

  private setA20(on: boolean): void {
    this.a20 = on;
    this.pins.gateA20(on);
  }

  /** The device that may send now. A full output buffer holds both off. */
  private sender(): SerialInputDevice | undefined {
    if (this.outputFull || this.selfTestEnds.pending) return undefined;
    const keyboardMaySend = this.password.locked || !(this.ram[COMMAND_BYTE] & KEYBOARD_DISABLED);
    if (keyboardMaySend && this.keyboard.hasData) return this.keyboard;
    return !(this.ram[COMMAND_BYTE] & AUXILIARY_DISABLED) && this.mouse.hasData ? this.mouse : undefined;
  }

  private listen(): void {
    if (!this.sender()) this.byteArrives.cancel();
    else if (!this.byteArrives.pending) this.byteArrives.fireInNs(SERIAL_BYTE_NS);
  }

  private receiveFromDevice(): void {
    const device = this.sender();
    if (device === this.keyboard) this.receiveKeyboardByte(device.takeByte());
    else if (device) {
      const byte = device.takeByte();
      if (!this.password.locked) this.fillOutput(byte, true);
    }
    this.updateInterrupts();
    this.listen();
  }

  private receiveKeyboardByte(byte: number): void {
    const code = this.ram[COMMAND_BYTE] & TRANSLATE ? this.translator.translate(byte) : byte;
    if (code === undefined) return;
    if (this.password.locked) this.password.compare(code);
    else this.fillOutput(code);
  }

  private fillOutput(value: number, auxiliary: boolean = false): void {
    this.output = value;
    this.outputFull = true;
    this.outputIsAuxiliary = auxiliary;
  }

  private updateInterrupts(): void {
    const fromKeyboard = this.outputFull && !this.outputIsAuxiliary;
    const fromAuxiliary = this.outputFull && this.outputIsAuxiliary;
    this.pins.keyboardInterrupt(fromKeyboard && (this.ram[COMMAND_BYTE] & KEYBOARD_INTERRUPT_ON) !== 0);
    this.pins.auxiliaryInterrupt(fromAuxiliary && (this.ram[COMMAND_BYTE] & AUXILIARY_INTERRUPT_ON) !== 0);
  }
}

function takesData(command: number): boolean {
  return (
    (command & ~RAM_ADDRESS) === WRITE_RAM ||
    command === LOAD_SECURITY ||
    (command >= WRITE_OUTPUT_PORT && command <= WRITE_TO_AUXILIARY)
  );
}
