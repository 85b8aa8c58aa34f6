import type { PcMachine } from '@mca-kit/pc';
import { expect, type TestContext } from 'vitest';
import { assemble } from './nasm.ts';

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

/** The boot sector that a `CallableGuest` needs. */
export function monitorSector(context: TestContext) {
  monitor ??= assemble(context, MONITOR);
  return monitor;
}

/** A machine that has booted `monitorSector`, whose guest calls, on request, a routine at 0:8000h with given registers. */
export class CallableGuest<Machine extends PcMachine> {
  constructor(
    private readonly context: TestContext,
    readonly machine: Machine,
  ) {}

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
