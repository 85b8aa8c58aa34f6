// The registers and commands that the AT's 8742 and the PS/2's 8042 have in common.
import type { Clock } from '@mca-kit/sim';

/** Data is at offset 0. */
export const STATUS_AND_COMMAND = 4;

export const STATUS_OUTPUT_FULL = 0x01;
export const STATUS_WAS_COMMAND = 0x08;
export const STATUS_NOT_INHIBITED = 0x10;

/** In the controller's RAM. Its bits follow. */
export const COMMAND_BYTE = 0;
export const KEYBOARD_INTERRUPT_ON = 0x01;
export const SYSTEM_FLAG = 0x04;
export const KEYBOARD_DISABLED = 0x10;
export const TRANSLATE = 0x40;

export const OUTPUT_NOT_RESET = 0x01;
export const OUTPUT_GATE_A20 = 0x02;
export const OUTPUT_LINES_RELEASED = 0xcc;

export const READ_RAM = 0x20;
export const WRITE_RAM = 0x60;
export const RAM_ADDRESS = 0x1f;
export const SELF_TEST = 0xaa;
export const TEST_KEYBOARD = 0xab;
export const DISABLE_KEYBOARD = 0xad;
export const ENABLE_KEYBOARD = 0xae;
export const READ_INPUT_PORT = 0xc0;
export const READ_OUTPUT_PORT = 0xd0;
export const WRITE_OUTPUT_PORT = 0xd1;
export const READ_TEST_INPUTS = 0xe0;
export const PULSE_OUTPUT_PORT = 0xf0;

export const CONTROLLER_PASSED = 0x55;
export const INTERFACE_OK = 0x00;

/** Eleven bits at about 12 kHz. */
export const SERIAL_BYTE_NS = 900_000;
export const SELF_TEST_NS = 1e6;

export interface KeyboardControllerPins {
  readonly clock: Clock;
  /** IRQ 1. It stays active until the data is read. */
  keyboardInterrupt(active: boolean): void;
  /** IRQ 12, likewise. */
  auxiliaryInterrupt(active: boolean): void;
  gateA20(on: boolean): void;
  resetProcessor(): void;
}
