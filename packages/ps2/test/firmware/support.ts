import { DisketteMedium } from '@mca-kit/chips';
import { type Card, type Connector, PosRegisters, type Slave } from '@mca-kit/mca-bus';
import { automaticConfiguration, blankCmos, crc16, MACHINES, type ModelName } from '@mca-kit/pos-sim';
import type { Space } from '@mca-kit/sim';
import { expect, type TestContext } from 'vitest';
import { CallableGuest, monitorSector, numberedImage } from '../../../../test/support/guest.ts';
import { Machine, type MachineOptions } from '../../src/machine.ts';

export { numberedImage, optionRom, type Registers } from '../../../../test/support/guest.ts';

export interface Stored {
  /** By slot: the ID, then the POS bytes. */
  slots?: Record<number, number[]>;
  extendedKb?: number;
  drives?: number;
  boardPos?: number;
  coprocessor?: boolean;
}

/** The CMOS as the Reference Diskette leaves it. By default that of an empty 8580-071 with 2 MB. */
export function storedConfiguration(stored: Stored = {}) {
  const { slots = {}, extendedKb = 1408, drives = 1, boardPos = 0x9f, coprocessor } = stored;
  const rtc = new Uint8Array(64);
  rtc.set([0x26, 0x02, 0x00, 0x80], 0x0a);
  rtc.set([drives > 1 ? 0x44 : 0x40, 0, 0, 0, drives > 1 ? 0x41 : 0x01, 0x80, 0x02, extendedKb, extendedKb >> 8], 0x10);
  if (coprocessor) rtc[0x14] |= 0x02;
  rtc[0x31] = boardPos;
  rtc[0x37] = 0x19;
  const extension = new Uint8Array(2048);
  for (let slot = 1; slot <= 8; slot++) {
    const [id, ...pos] = slots[slot] ?? [0xffff];
    extension.set([id, id >> 8, pos.length, ...pos], (slot - 1) * 35);
  }
  new DataView(rtc.buffer).setUint16(0x32, crc16(rtc.subarray(0x10, 0x32)));
  new DataView(extension.buffer).setUint16(0x161, crc16(extension.subarray(0, 0x161)));
  return { rtc, extension };
}

/** A card that logs its setup writes, and may hold ROM or RAM. */
export class TestCard extends PosRegisters implements Card {
  readonly setupWrites: [register: number, value: number][] = [];
  resets = 0;
  connector!: Connector;
  private readonly memory?: Slave & { start: number; end: number };

  constructor(id: number, memory?: { start: number; bytes: Uint8Array; writeMask?: number }) {
    super(id);
    if (!memory) return;
    const { start, bytes, writeMask } = memory;
    this.memory = {
      start,
      end: start + bytes.length,
      width: 8,
      read: (address) => bytes[address - start],
      write: (address, value) => {
        if (writeMask) bytes[address - start] = value & writeMask;
      },
    };
  }

  connect(connector: Connector) {
    this.connector = connector;
  }

  override reset() {
    super.reset();
    this.resets++;
  }

  override writePos(register: number, value: number) {
    this.setupWrites.push([register, value]);
    super.writePos(register, value);
  }

  decode(space: Space, address: number) {
    const { memory } = this;
    const selected = this.enabled && space === 'memory' && memory && address >= memory.start && address < memory.end;
    return selected ? memory : undefined;
  }
}

const RESTING_STAGES = ['password', 'waitingForF1', 'booting', 'nothingToBoot', 'halted'];

/** Runs until the firmware boots or waits for someone. */
export function settle(machine: Machine) {
  machine.run(20, () => RESTING_STAGES.includes(machine.post.stage ?? ''));
  return machine;
}

export function powerOn(options: MachineOptions<ModelName> = {}) {
  return settle(new Machine({ cmos: storedConfiguration(), ...options }));
}

export class Guest extends CallableGuest<Machine> {
  /** What the bus monitor should have found when the test ends. */
  findings: string[] = [];

  constructor(context: TestContext, options: MachineOptions<ModelName> = {}) {
    const diskettes = [new DisketteMedium(numberedImage(1440, monitorSector(context))), ...(options.diskettes ?? [])];
    const { model, coprocessor } = options;
    const cmos = model
      ? automaticConfiguration({ machine: MACHINES[model], cards: [], coprocessor }, blankCmos()).cmos
      : storedConfiguration({ drives: diskettes.length, coprocessor });
    const machine = new Machine({ cmos, ...options, diskettes });
    super(context, machine);
    // IBM's firmware has no checkpoint for the boot sector.
    if (machine.ibmRom) machine.run(30, () => machine.post.hasEnded && machine.processor.location.cs === 0);
    else settle(machine);
    expect(machine.post.stage, machine.screenText()).toBe(machine.ibmRom ? 'postDone' : 'booting');
    context.onTestFinished(() =>
      expect(this.machine.channel.monitor.findings.map(({ rule }) => rule)).toEqual(this.findings),
    );
  }
}
