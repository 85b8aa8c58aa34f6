/**
 * The Video Graphics Array with its 256 KB and its DAC. Source: Model 80 manual, "Video Subsystem".
 * Models: all registers, sleep and port 3C3h, retrace timing, the vertical interrupt, the diagnostic bits, and the
 * switch sense of a colour display.
 * It takes whole port numbers, because its own registers choose which ports it decodes.
 * Not modelled: the monochrome display, the auxiliary video connector, and changes in
 * mid-frame (a frame is drawn from the registers as they stand).
 */
import type { Alarm, Clock } from '@mca-kit/sim';
import { Beam } from './beam.ts';
import { CrtController } from './crt-controller.ts';
import { DAC_PORTS, Dac } from './dac.ts';
import { type Frame, renderFrame } from './frame.ts';
import { GraphicsController } from './graphics-controller.ts';
import * as R from './registers.ts';
import { Serializer } from './serializer.ts';
import { readTextScreen, type TextScreen } from './text-screen.ts';

export type { Frame, TextScreen };

const ATTRIBUTE_ADDRESS = 0x3c0;
const ATTRIBUTE_READ = 0x3c1;
const MISCELLANEOUS_WRITE = 0x3c2;
const INPUT_STATUS_0 = 0x3c2;
const SUBSYSTEM_ENABLE = 0x3c3;
const SEQUENCER_ADDRESS = 0x3c4;
const SEQUENCER_DATA = 0x3c5;
const FEATURE_READ = 0x3ca;
const MISCELLANEOUS_READ = 0x3cc;
const GRAPHICS_ADDRESS = 0x3ce;
const GRAPHICS_DATA = 0x3cf;
// These three move down to 3Bxh in monochrome emulation.
const CRTC_ADDRESS = 0x3d4;
const CRTC_DATA = 0x3d5;
const INPUT_STATUS_1 = 0x3da;
const FEATURE_WRITE = 0x3da;
const MONOCHROME_SHIFT = 0x20;

const STATUS_0_SWITCH_SENSE = 0x10;
const STATUS_0_CRT_INTERRUPT = 0x80;
const STATUS_1_NOT_DISPLAYING = 0x01;
const STATUS_1_VERTICAL_RETRACE = 0x08;

/** The colour outputs on bits 5 and 4 of Input Status 1, by bits 5 and 4 of Color Plane Enable (Figure 4-39). */
const DIAGNOSTIC_OUTPUTS: readonly (readonly [number, number])[] = [
  [2, 0],
  [5, 4],
  [3, 1],
  [7, 6],
];
/** Comparators pull the sense line low when a gun passes about half of its full voltage into a display's load. */
const SENSE_LEVEL = 0x1f;

const FIXED_PORTS: readonly number[] = [
  ...[ATTRIBUTE_ADDRESS, ATTRIBUTE_READ, MISCELLANEOUS_WRITE, SUBSYSTEM_ENABLE, SEQUENCER_ADDRESS, SEQUENCER_DATA],
  ...[...DAC_PORTS, FEATURE_READ, MISCELLANEOUS_READ, GRAPHICS_ADDRESS, GRAPHICS_DATA],
];
const COLOR_PORTS: readonly number[] = [CRTC_ADDRESS, CRTC_DATA, INPUT_STATUS_1];
const MONOCHROME_PORTS: readonly number[] = COLOR_PORTS.map((port) => port - MONOCHROME_SHIFT);

/** Every port that the VGA may answer. `decodesPort` says whether it does so now. */
export const VGA_PORTS: readonly number[] = [...MONOCHROME_PORTS, ...FIXED_PORTS, ...COLOR_PORTS];

/** A write to one of these moves or removes the other ports. */
export const DECODE_PORTS: readonly number[] = [MISCELLANEOUS_WRITE, SUBSYSTEM_ENABLE];

export interface VgaPins {
  readonly clock: Clock;
  /** The vertical interrupt. */
  readonly interrupt?: (active: boolean) => void;
}

export class Vga {
  /** Grows with every write, so that a viewer can tell cheaply that nothing but blinking has changed. */
  revision: number = 0;
  /** The inverse of its sleep input. Asleep, it decodes only port 3C3h. */
  awake: boolean = false;

  private readonly registers: R.VgaRegisters = new R.VgaRegisters();
  private readonly memory: GraphicsController = new GraphicsController(this.registers);
  private readonly crt: CrtController = new CrtController(this.registers);
  private readonly serializer: Serializer = new Serializer(this.registers, this.crt, this.memory.maps);
  private readonly beam: Beam = new Beam(this.registers, this.crt, this.serializer);
  private readonly dac: Dac = new Dac();
  private readonly displayEnd: Alarm;
  private enabled: boolean = true;
  private attributeDataIsNext: boolean = false;
  private interruptPending: boolean = false;

  constructor(private readonly pins: VgaPins) {
    this.displayEnd = pins.clock.alarm(() => this.setInterrupt(true));
  }

  decodesMemory(address: number): boolean {
    return this.awake && this.enabled && this.memory.decodes(address);
  }

  readMemory(address: number): number {
    return this.memory.read(address);
  }

  writeMemory(address: number, value: number): void {
    this.revision++;
    this.memory.write(address, value);
  }

  decodesPort(port: number): boolean {
    if (port === SUBSYSTEM_ENABLE) return true;
    const movable = this.registers.miscellaneous & R.MISC_COLOR_PORTS ? COLOR_PORTS : MONOCHROME_PORTS;
    return this.awake && this.enabled && (movable.includes(port) || FIXED_PORTS.includes(port));
  }

  readPort(port: number): number {
    const { registers } = this;
    switch (asColorPort(port)) {
      case ATTRIBUTE_ADDRESS:
        return registers.attribute.address;
      case ATTRIBUTE_READ:
        return registers.attribute.read();
      case INPUT_STATUS_0:
        return this.readInputStatus0();
      case SUBSYSTEM_ENABLE:
        return Number(this.enabled);
      case SEQUENCER_ADDRESS:
        return registers.sequencer.index;
      case SEQUENCER_DATA:
        return registers.sequencer.read();
      case FEATURE_READ:
        return registers.featureControl;
      case MISCELLANEOUS_READ:
        return registers.miscellaneous;
      case GRAPHICS_ADDRESS:
        return registers.graphics.index;
      case GRAPHICS_DATA:
        return registers.graphics.read();
      case CRTC_ADDRESS:
        return registers.crtc.address;
      case CRTC_DATA:
        return registers.crtc.read();
      case INPUT_STATUS_1:
        return this.readInputStatus1();
      default:
        return this.dac.read(port);
    }
  }

  writePort(port: number, value: number): void {
    const { registers } = this;
    this.revision++;
    this.beam.registersChanged();
    switch (asColorPort(port)) {
      case ATTRIBUTE_ADDRESS:
        this.writeAttribute(value);
        break;
      case MISCELLANEOUS_WRITE:
        registers.miscellaneous = value;
        break;
      case SUBSYSTEM_ENABLE:
        this.enabled = (value & 1) !== 0;
        break;
      case SEQUENCER_ADDRESS:
        registers.sequencer.address = value;
        break;
      case SEQUENCER_DATA:
        registers.sequencer.write(value);
        break;
      case GRAPHICS_ADDRESS:
        registers.graphics.address = value;
        break;
      case GRAPHICS_DATA:
        registers.graphics.write(value);
        break;
      case CRTC_ADDRESS:
        registers.crtc.address = value;
        break;
      case CRTC_DATA:
        this.writeCrtc(value);
        break;
      case FEATURE_WRITE:
        registers.featureControl = value;
        break;
      default:
        if (DAC_PORTS.includes(port)) this.dac.write(port, value);
    }
  }

  /** The characters on display, or nothing in a graphics mode. */
  textScreen(): TextScreen | undefined {
    const isGraphics = this.registers.attribute.data[R.ATTRIBUTE_MODE_CONTROL] & R.GRAPHICS;
    return isGraphics ? undefined : readTextScreen(this.crt, this.memory.maps);
  }

  frame(): Frame {
    this.serializer.startFrame(this.pins.clock.nowNs / this.crt.frameNs);
    return renderFrame(this.registers, this.crt, this.serializer, this.dac.colors());
  }

  private readInputStatus0(): number {
    const { beam } = this;
    beam.moveTo(this.pins.clock.nowNs);
    const isBlanked = !beam.isDisplaying || this.registers.sequencer.data[R.CLOCKING_MODE] & R.SCREEN_OFF;
    const isBright = !isBlanked && this.dac.highestLevel(beam.pel) >= SENSE_LEVEL;
    return (isBright ? 0 : STATUS_0_SWITCH_SENSE) | (this.interruptPending ? STATUS_0_CRT_INTERRUPT : 0);
  }

  private readInputStatus1(): number {
    const { beam } = this;
    this.attributeDataIsNext = false;
    beam.moveTo(this.pins.clock.nowNs);
    const { pel } = beam;
    const outputs = DIAGNOSTIC_OUTPUTS[(this.registers.attribute.data[R.COLOR_PLANE_ENABLE] >> 4) & 3];
    return (
      (((pel >> outputs[0]) & 1) << 5) |
      (((pel >> outputs[1]) & 1) << 4) |
      (beam.isInVerticalRetrace ? STATUS_1_VERTICAL_RETRACE : 0) |
      (beam.isDisplaying ? 0 : STATUS_1_NOT_DISPLAYING)
    );
  }

  private writeAttribute(value: number): void {
    const { attribute } = this.registers;
    const displayOwnsRegister = attribute.address & R.PALETTE_ADDRESS_SOURCE && attribute.index < 16;
    if (!this.attributeDataIsNext) attribute.address = value & 0x3f;
    else if (!displayOwnsRegister) attribute.write(value);
    this.attributeDataIsNext = !this.attributeDataIsNext;
  }

  private writeCrtc(value: number): void {
    const { crtc } = this.registers;
    if (crtc.index > R.CRTC_OVERFLOW || !(crtc.data[R.VERTICAL_RETRACE_END] & R.PROTECT_REGISTERS_0_TO_7)) {
      crtc.write(value);
    } else if (crtc.index === R.CRTC_OVERFLOW) {
      crtc.write((crtc.read() & ~R.LINE_COMPARE_BIT_8) | (value & R.LINE_COMPARE_BIT_8));
    }
    if (crtc.index === R.VERTICAL_RETRACE_END) this.armInterrupt(value);
  }

  private armInterrupt(control: number): void {
    this.displayEnd.cancel();
    if (!(control & R.KEEP_VERTICAL_INTERRUPT)) {
      this.setInterrupt(false);
    } else if (!(control & R.DISABLE_VERTICAL_INTERRUPT)) {
      this.displayEnd.fireInNs(Math.ceil(this.crt.untilDisplayEndNs(this.pins.clock.nowNs)));
    }
  }

  private setInterrupt(pending: boolean): void {
    if (pending === this.interruptPending) return;
    this.interruptPending = pending;
    this.pins.interrupt?.(pending);
  }
}

function asColorPort(port: number): number {
  return port < ATTRIBUTE_ADDRESS ? port + MONOCHROME_SHIFT : port;
}
