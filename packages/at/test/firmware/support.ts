import { DisketteMedium, type RawDisk } from '@mca-kit/chips';
import type { IsaCard, IsaSlave } from '@mca-kit/isa-bus';
import type { IsaMachineName } from '@mca-kit/machines';
import { PlainMemory, WrittenSectors } from '@mca-kit/sim';
import { expect, type TestContext } from 'vitest';
import { CallableGuest, monitorSector, numberedImage } from '../../../../test/support/guest.ts';
import { BOARDS } from '../../src/boards.ts';
import { IsaMachine, type IsaMachineOptions } from '../../src/machine.ts';

export const MODELS = Object.keys(BOARDS) as IsaMachineName[];

const RESTING_STAGES = ['waitingForF1', 'booting', 'nothingToBoot', 'halted', 'setup'];

/** Runs until the firmware boots or waits for someone. */
export function settle(machine: IsaMachine) {
  machine.run(30, () => RESTING_STAGES.includes(machine.post.stage ?? ''));
  return machine;
}

export function powerOn(options: IsaMachineOptions = {}) {
  return settle(new IsaMachine(options));
}

export function runToStage(machine: IsaMachine, stage: string) {
  machine.run(30, () => machine.post.stage === stage);
  expect(machine.post.stage, machine.screenText()).toBe(stage);
}

export function runToText(machine: IsaMachine, text: string, seconds = 10) {
  for (const end = machine.seconds + seconds; machine.seconds < end && !machine.screenText().includes(text); ) {
    machine.run(0.05);
  }
  expect(machine.screenText()).toContain(text);
}

/** A CMOS with some bytes changed, and the sum of 10h to 2Dh, high byte first, made right again. */
export function withBytes(cmos: Uint8Array, changes: Record<number, number>) {
  const bytes = cmos.slice();
  for (const [address, value] of Object.entries(changes)) bytes[Number(address)] = value;
  new DataView(bytes.buffer).setUint16(
    0x2e,
    bytes.subarray(0x10, 0x2e).reduce((sum, byte) => sum + byte),
  );
  return bytes;
}

/** Each sector but the first starts with its own number. */
export function numberedDisk(cylinders: number, heads: number, sectorsPerTrack: number) {
  const bytes = new Uint8Array(cylinders * heads * sectorsPerTrack * 512);
  const view = new DataView(bytes.buffer);
  for (let block = 1; block < bytes.length / 512; block++) view.setUint32(block * 512, block, true);
  return diskOf(bytes, heads, sectorsPerTrack);
}

export function diskOf(bytes: Uint8Array, heads: number, sectorsPerTrack: number): RawDisk {
  const cylinders = bytes.length / 512 / heads / sectorsPerTrack;
  return { bytes, cylinders, heads, sectorsPerTrack, written: new WrittenSectors(bytes), modified: false };
}

/** A card with 8-bit ROM or 16-bit RAM at an address. */
export function memoryCard(start: number, bytes: Uint8Array, isRam = false): IsaCard {
  const storage = new PlainMemory(bytes, !isRam);
  const slave: IsaSlave = {
    width: isRam ? 16 : 8,
    read: (at, count) => storage.read(at - start, count),
    write: (at, value, count) => storage.write(at - start, value, count),
  };
  const end = start + bytes.length - 1;
  return {
    memoryAddressBits: 24,
    connect: (connector) => connector.narrowDecode([], [{ start, end }]),
    reset() {},
    decode: (space, at) => (space === 'memory' && at >= start && at <= end ? slave : undefined),
    storageAt: (at, length) => (at + length - 1 <= end ? { storage, offset: at - start } : undefined),
  };
}

export class Guest extends CallableGuest<IsaMachine> {
  /** `diskettes` are those after the first. */
  constructor(context: TestContext, options: IsaMachineOptions = {}, bootKb = 1440) {
    const diskettes = [new DisketteMedium(numberedImage(bootKb, monitorSector(context))), ...(options.diskettes ?? [])];
    super(context, powerOn({ ...options, diskettes }));
    const { machine } = this;
    expect(machine.post.stage, machine.screenText()).toBe('booting');
    context.onTestFinished(() => expect(machine.bus.monitor.findings).toEqual([]));
  }

  /** Runs IN AL, DX. */
  inByte(dx: number) {
    return this.run([0xec, 0xc3], { dx }).al;
  }

  outByte(dx: number, ax: number) {
    this.run([0xee, 0xc3], { dx, ax });
  }

  press(...keys: Parameters<IsaMachine['typist']['press']>) {
    this.machine.typist.press(...keys);
    this.waitForTypist();
  }
}
