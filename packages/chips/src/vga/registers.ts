// The VGA's registers, by the names of the Model 80 manual. Each register comes first, then its bits.

// Miscellaneous Output
export const MISC_COLOR_PORTS = 0x01;
export const MISC_ENABLE_RAM = 0x02;
export const MISC_28_MHZ = 0x04;
export const MISC_HIGH_PAGE = 0x20;

// Sequencer
export const CLOCKING_MODE = 1;
export const EIGHT_DOT_CLOCKS = 0x01;
export const HALF_DOT_CLOCK = 0x08;
export const SCREEN_OFF = 0x20;
export const MAP_MASK = 2;
export const CHARACTER_MAP_SELECT = 3;
export const MEMORY_MODE = 4;
export const SEQUENTIAL_WRITES = 0x04;
export const CHAIN_4 = 0x08;

// CRT controller
export const HORIZONTAL_TOTAL = 0x00;
export const HORIZONTAL_DISPLAY_END = 0x01;
export const VERTICAL_TOTAL = 0x06;
export const CRTC_OVERFLOW = 0x07;
export const LINE_COMPARE_BIT_8 = 0x10;
export const PRESET_ROW_SCAN = 0x08;
export const MAXIMUM_SCAN_LINE = 0x09;
export const LINE_COMPARE_BIT_9 = 0x40;
export const DOUBLE_SCAN = 0x80;
export const CURSOR_START = 0x0a;
export const CURSOR_OFF = 0x20;
export const CURSOR_END = 0x0b;
export const START_ADDRESS_HIGH = 0x0c;
export const CURSOR_LOCATION_HIGH = 0x0e;
export const VERTICAL_RETRACE_START = 0x10;
export const VERTICAL_RETRACE_END = 0x11;
export const KEEP_VERTICAL_INTERRUPT = 0x10;
export const DISABLE_VERTICAL_INTERRUPT = 0x20;
export const PROTECT_REGISTERS_0_TO_7 = 0x80;
export const VERTICAL_DISPLAY_END = 0x12;
export const OFFSET = 0x13;
export const UNDERLINE_LOCATION = 0x14;
export const DOUBLEWORD_MODE = 0x40;
export const CRTC_MODE_CONTROL = 0x17;
export const KEEP_ADDRESS_BIT_13 = 0x01;
export const KEEP_ADDRESS_BIT_14 = 0x02;
export const ADDRESS_WRAP_AT_15 = 0x20;
export const BYTE_MODE = 0x40;
export const LINE_COMPARE = 0x18;

// Graphics controller
export const SET_RESET = 0;
export const ENABLE_SET_RESET = 1;
export const COLOR_COMPARE = 2;
export const DATA_ROTATE = 3;
export const READ_MAP_SELECT = 4;
export const GRAPHICS_MODE = 5;
export const READ_COLOR_COMPARE = 0x08;
export const ODD_EVEN_READS = 0x10;
export const SHIFT_INTERLEAVED = 0x20;
export const SHIFT_256_COLOR = 0x40;
export const GRAPHICS_MISCELLANEOUS = 6;
export const CHAIN_ODD_EVEN = 0x02;
export const COLOR_DONT_CARE = 7;
export const BIT_MASK = 8;

// Attribute controller
export const PALETTE_ADDRESS_SOURCE = 0x20;
export const ATTRIBUTE_MODE_CONTROL = 0x10;
export const GRAPHICS = 0x01;
export const LINE_GRAPHICS = 0x04;
export const ENABLE_BLINK = 0x08;
export const SPLIT_STOPS_PANNING = 0x20;
export const EIGHT_BIT_PELS = 0x40;
export const P5_P4_SELECT = 0x80;
export const OVERSCAN_COLOR = 0x11;
export const COLOR_PLANE_ENABLE = 0x12;
export const HORIZONTAL_PEL_PANNING = 0x13;
export const COLOR_SELECT = 0x14;

/** An address register, and the data registers that it points to. */
export class RegisterBank {
  address: number = 0;
  readonly data: Uint8Array;
  private readonly addressMask: number;

  constructor(count: number) {
    this.data = new Uint8Array(count);
    this.addressMask = 2 ** Math.ceil(Math.log2(count)) - 1;
  }

  get index(): number {
    return this.address & this.addressMask;
  }

  read(): number {
    return this.data[this.index] ?? 0;
  }

  write(value: number): void {
    this.data[this.index] = value;
  }
}

export class VgaRegisters {
  miscellaneous: number = 0;
  featureControl: number = 0;
  readonly sequencer: RegisterBank = new RegisterBank(5);
  readonly crtc: RegisterBank = new RegisterBank(25);
  readonly graphics: RegisterBank = new RegisterBank(9);
  readonly attribute: RegisterBank = new RegisterBank(21);
}
