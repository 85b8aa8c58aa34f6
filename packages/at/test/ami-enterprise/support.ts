import type { TestContext } from 'vitest';
import { assemble } from '../../../../test/support/nasm.ts';
import { IsaMachine, type IsaMachineOptions } from '../../src/index.ts';

const HLT = 0xf4;

/** An Enterprise whose firmware only halts, for a test that drives the bus itself. */
export function enterprise(options: IsaMachineOptions = {}): IsaMachine {
  return new IsaMachine({ model: 'ami-enterprise', rom: new Uint8Array(0x1_0000).fill(HLT), ...options });
}

const FRAME = `
  bits 16
  %macro OUTB 2
    mov dx, %1
    mov al, %2
    out dx, al
  %endmacro
  %macro MARK 0
    out 0x80, al
  %endmacro
  mov sp, 0x8000
  lgdt [cs:gdtr]          ; FS reaches all 4 GB
  mov eax, cr0
  inc ax
  mov cr0, eax
  mov bx, 8
  mov fs, bx
  dec ax
  mov cr0, eax
  jmp main
gdtr: dw 15
  dd 0xf0000 + gdt
gdt: dq 0, 0x008f93000000ffff
main:`;

/** Runs `source` from the ROM for 10 ms. Each MARK gives AL and the time. */
export function runOn(context: TestContext, source: string, options?: IsaMachineOptions) {
  const end = 'hlt\ntimes 0xfff0 - ($ - $$) db 0xf4\njmp 0xf000:0\ntimes 0x10000 - ($ - $$) db 0xf4';
  const machine = enterprise({ rom: assemble(context, `${FRAME}\n${source}\n${end}\n`), ...options });
  const values: number[] = [];
  const timesNs: number[] = [];
  machine.watchPorts((port, _size, value) => {
    if (port !== 0x80) return;
    values.push(value);
    timesNs.push(machine.clock.nowNs);
  });
  machine.run(0.01);
  return { machine, values, timesNs };
}

export function write(machine: IsaMachine, ...pairs: [port: number, value: number][]): void {
  for (const [port, value] of pairs) machine.bus.writeIo(port, value);
}

/** Counter 1 as POST leaves it: a request every 15.09 us. */
export function startRefresh(machine: IsaMachine): void {
  write(machine, [0x43, 0x54], [0x41, 18]);
}
