import { DisketteMedium } from '@mca-kit/chips';
import { type Card, type Connector, PosRegisters, type Slave } from '@mca-kit/mca-bus';
import { automaticConfiguration, blankCmos, crc16, MACHINES, type ModelName } from '@mca-kit/pos-sim';
import type { Space } from '@mca-kit/sim';
import { expect, type TestContext } from 'vitest';
import { assemble } from '../../../../test/support/nasm.ts';
import { Machine, type MachineOptions } from '../../src/machine.ts';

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

/** An option ROM of 512 bytes whose entry runs `source`. */
export function optionRom(context: TestContext, source: string) {
  const rom = assemble(context, `db 55h, 0AAh, 1\n${source}\ntimes 512-($-$$) db 0`);
  rom[511] = -rom.reduce((sum, byte) => sum + byte, 0);
  return rom;
}

/** An image in which each sector but the first starts with its own number. */
export function numberedImage(sizeKb: number, bootSector: Uint8Array = new Uint8Array()) {
  const image = new Uint8Array(sizeKb * 1024);
  for (let sector = 1; sector < sizeKb * 2; sector++) image.set([sector, sector >> 8], sector * 512);
  image.set(bootSector);
  return image;
}

const [BUSY, REGISTERS, CODE] = [0x600, 0x610, 0x8000];
const [STACK_TOP, STACK_BYTES, UNTOUCHED] = [0x7000, 0x200, 0xa5];
const REGISTER_ORDER = ['di', 'si', 'bp', 'sp', 'bx', 'dx', 'cx', 'ax', 'ds', 'es', 'flags'] as const;
export type Registers = Partial<Record<(typeof REGISTER_ORDER)[number], number>>;

const MONITOR = `
        org 7C00h
idle:   mov sp, 7C00h
        sti
        hlt
        cmp byte [cs:${BUSY}], 0
        je idle
        cli
        mov sp, ${REGISTERS}
        popa
        pop ds
        pop es
        mov sp, 7C00h
        sti
        call ${CODE}
        cli
        mov sp, ${REGISTERS + 2 * REGISTER_ORDER.length}
        pushf
        push es
        push ds
        pusha
        mov byte [cs:${BUSY}], 0
        jmp idle`;

let monitor: Uint8Array | undefined;

/** A booted machine whose guest calls, on request, a routine at 0:8000h with given registers. */
export class Guest {
  readonly machine: Machine;

  constructor(
    private readonly context: TestContext,
    options: MachineOptions<ModelName> = {},
  ) {
    monitor ??= assemble(context, MONITOR);
    const diskettes = [new DisketteMedium(numberedImage(1440, monitor)), ...(options.diskettes ?? [])];
    const { model, coprocessor } = options;
    const cmos = model
      ? automaticConfiguration({ machine: MACHINES[model], cards: [], coprocessor }, blankCmos()).cmos
      : storedConfiguration({ drives: diskettes.length, coprocessor });
    const machine = new Machine({ cmos, ...options, diskettes });
    this.machine = machine;
    // IBM's firmware has no checkpoint for the boot sector.
    if (machine.ibmRom) machine.run(30, () => machine.post.hasEnded && machine.processor.location.cs === 0);
    else settle(machine);
    expect(machine.post.stage, machine.screenText()).toBe(machine.ibmRom ? 'postDone' : 'booting');
    context.onTestFinished(() =>
      expect(this.machine.channel.monitor.findings.map(({ rule }) => rule)).toEqual(this.findings),
    );
  }

  /** What the bus monitor should have found when the test ends. */
  findings: string[] = [];

  bytes(address: number, count: number) {
    return Array.from({ length: count }, (_, index) => this.machine.memory.read(address + index));
  }

  words(address: number, count: number) {
    return [...new Uint16Array(Uint8Array.from(this.bytes(address, 2 * count)).buffer)];
  }

  store(address: number, bytes: ArrayLike<number>) {
    for (let index = 0; index < bytes.length; index++) this.machine.memory.write(address + index, bytes[index]);
  }

  storeWords(address: number, words: number[]) {
    this.store(address, new Uint8Array(Uint16Array.from(words).buffer));
  }

  /** Assembles a handler, with its own data after it, and points a vector to it. */
  hook(vector: number, source: string, address = 0x9000) {
    this.store(address, assemble(this.context, `org ${address}\n${source}`));
    this.storeWords(4 * vector, [address, 0]);
  }

  /** Starts a routine, and does not wait for it. */
  start(code: string | number[], registers: Registers = {}) {
    this.store(CODE, typeof code === 'string' ? assemble(this.context, `org ${CODE}\n${code}`) : code);
    this.storeWords(
      REGISTERS,
      REGISTER_ORDER.map((name) => registers[name] ?? 0),
    );
    this.store(BUSY, [1]);
  }

  get busy() {
    return this.machine.memory.read(BUSY) !== 0;
  }

  /** Waits for the routine, and gives the registers that it left. */
  finish() {
    this.machine.run(30, () => !this.busy);
    expect(this.busy, `the routine never returned:\n${this.machine.screenText()}`).toBe(false);
    const [di, si, bp, , bx, dx, cx, ax, ds, es, flags] = this.words(REGISTERS, REGISTER_ORDER.length);
    return {
      ax,
      ah: ax >> 8,
      al: ax & 0xff,
      bx,
      cx,
      dx,
      si,
      di,
      bp,
      ds,
      es,
      carry: !!(flags & 1),
      zero: !!(flags & 0x40),
    };
  }

  run(code: string | number[], registers: Registers = {}) {
    this.start(code, registers);
    return this.finish();
  }

  int(vector: number, registers: Registers = {}) {
    return this.run([0xcd, vector, 0xc3], registers);
  }

  /** Calls a service on a stack of its own, and also gives how many bytes of that it took, with any interrupts. */
  measure(vector: number, registers: Registers = {}) {
    this.store(STACK_TOP - STACK_BYTES, new Array(STACK_BYTES).fill(UNTOUCHED));
    const [movSp, callerSp] = [0xbc, [0xfe, 0x7b]];
    const code = [movSp, STACK_TOP & 0xff, STACK_TOP >> 8, 0xcd, vector, movSp, ...callerSp, 0xc3];
    const result = this.run(code, registers);
    const untouched = this.bytes(STACK_TOP - STACK_BYTES, STACK_BYTES).findIndex((byte) => byte !== UNTOUCHED);
    return { ...result, stackBytes: STACK_BYTES - untouched };
  }

  /** Lets the typist finish. */
  waitForTypist() {
    this.machine.run(10, () => !this.machine.typist.pending);
    this.machine.run(0.02);
  }
}
