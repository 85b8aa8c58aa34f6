// The translator may change nothing but the host's time. This holds the whole machine to that, POST included.
import { crc32 } from 'node:zlib';
import { expect, it, vi } from 'vitest';
import { parse } from '../api/adf.ts';
import { MACHINES, type MachineName } from '../api/config.ts';
import { defineAdapter } from '../api/index.ts';
import { DisketteMedium, VirtualSystem } from '../api/machine.ts';
import { plainRam } from '../packages/adapter-kit/src/adapter/plain-memory.ts';
import { STOCK_CARDS } from '../packages/adapter-kit/src/index.ts';
import { CodeCache } from '../packages/x86/src/translator/code-cache.ts';
import { assemble } from './support/nasm.ts';

// A routine spends the first third of its calls in the form interpreter, and the rest translated.
vi.mock(import('../packages/x86/src/translator/profile.ts'), async (original) => {
  const { Profile, ...rest } = await original();
  return {
    ...rest,
    Profile: class extends Profile {
      constructor(...[memory, slice]: ConstructorParameters<typeof Profile>) {
        super(memory, slice, 1000);
      }
    },
  };
});

const CALLS = 3000;
const RESULT_PORT = 0x2e0;

const START = `
  ROUTINE equ 0x8000
  %macro HEAT 1
      mov cx, ${CALLS}
    %%again:
      call %1
      loop %%again
      mov ax, si
      mov dx, ${RESULT_PORT}
      out dx, ax
      xor si, si
  %endmacro
  %macro LOAD_SECTOR 1
      mov ax, 0x201
      mov bx, ROUTINE
      mov cx, %1
      xor dx, dx
      int 0x13
  %endmacro
  %macro GATE_A20 1
      mov al, %1
      out 0x92, al
  %endmacro
      org 0x7c00
      xor si, si
      mov ds, si
      mov es, si
      mov al, 0x34            ; a timer tick every 400 us
      out 0x43, al
      mov al, 0xdd
      out 0x40, al
      mov al, 1
      out 0x40, al`;

const ROUTINES = `
      times 510 - ($ - $$) db 0
      dw 0xaa55
      add si, 1
      ret
      align 512, db 0
      add si, 2
      ret
      times 1440 * 1024 - ($ - $$) db 0`;

/** Each routine is called until it is hot, and is then replaced under the translator's feet. */
const GUEST = `${START}
      LOAD_SECTOR 2           ; DMA into code
      HEAT ROUTINE
      LOAD_SECTOR 3
      HEAT ROUTINE
      mov byte [ROUTINE + 2], 3   ; a write by the processor
      HEAT ROUTINE
      mov dword [ROUTINE], 0xcb04c683     ; ADD SI, 4 and RETF, with 5 a megabyte higher
      GATE_A20 2
      push 0xffff
      pop fs
      mov dword [fs:ROUTINE + 16], 0xcb05c683
      HEAT 0xffff:ROUTINE + 16
      mov al, 0xd1            ; the keyboard controller's gate must be shut too
      out 0x64, al
      mov al, 0xdd
      out 0x60, al
      GATE_A20 0
      HEAT 0xffff:ROUTINE + 16
      push 0xb800
      pop es
      xor di, di
      HEAT draw
      cli
      hlt
  draw:                       ; bus cycles in the middle of a block
      in al, 0x61
      stosb
      add si, 6
      ret
  ${ROUTINES}`;

function history(image: Uint8Array, model: MachineName, translate: boolean) {
  const diskettes = [new DisketteMedium(image.slice())];
  const system = new VirtualSystem({ system: { machine: MACHINES[model], cards: [] }, diskettes, translate });
  const { machine } = system;
  const trace: number[] = [];
  const results: number[] = [];
  machine.channel.observe({
    cycle: ({ startTicks, durationTicks, address, data }) => trace.push(startTicks, durationTicks, address, data),
    line: ({ atTicks, active }) => trace.push(atTicks, Number(active)),
    arbitration: ({ grantTicks, level }) => trace.push(grantTicks, level),
  });
  machine.watchPorts((port, _size, value) => port === RESULT_PORT && results.push(value));
  system.run(20, () => results.length === 6);
  machine.run(0.01);
  const memory = Uint8Array.from({ length: 0xa_0000 }, (_, address) => machine.memory.read(address));
  const { clocks } = machine.processor;
  const sums = { trace: crc32(Float64Array.from(trace)), memory: crc32(memory) };
  return { results, clocks, registers: machine.processor.registers(), events: trace.length, ...sums };
}

it.for(['8580-071', '8565'] as const)('gives the %s the same trace, time and memory either way', (model, context) => {
  const image = assemble(context, GUEST);
  const compiled = vi.spyOn(CodeCache.prototype, 'add');
  context.onTestFinished(() => compiled.mockRestore());
  const plain = history(image, model, false);
  expect(plain.results).toEqual([1, 2, 3, 5, 4, 6].map((added) => added * CALLS));
  expect(history(image, model, true)).toEqual(plain);
  expect(compiled.mock.calls.length).toBeGreaterThan(6);
});

const CARD_ADF = `AdapterId 6A12h AdapterName "RAM, ROM and a master" NumBytes 2
  FixedResources pos[1]=00000000b io 0300h-0301h mem 0C8000h-0C9FFFh 0CC000h-0CCFFFh arb 5`;
/** RETF, and at offset 4: ADD SI, 7 and RETF. */
const CARD_ROM = Uint8Array.of(0x55, 0xaa, 0, 0xcb, 0x83, 0xc6, 7, 0xcb);

/** The same in a card's RAM, where the stack lies too, and in its ROM. Then data in video memory. */
const CARD_GUEST = `${START}
  %macro WRITE_POS 2
      mov al, 8
      out 0x96, al
      mov al, %2
      mov dx, %1
      out dx, al
      mov al, 0
      out 0x96, al
  %endmacro
      push 0xd000
      pop es
      mov dword [es:ROUTINE - 6], 0xcb0001e8  ; CALL ROUTINE - 2, RETF
      mov word [es:ROUTINE - 2], 0x9090
      push es
      pop ss
      mov sp, 0x1001
      LOAD_SECTOR 2               ; DMA into code
      HEAT 0xd000:ROUTINE - 6
      LOAD_SECTOR 3
      HEAT 0xd000:ROUTINE - 6
      mov byte [es:ROUTINE + 2], 3    ; a write by the processor
      HEAT 0xd000:ROUTINE - 6
      mov dx, 0x300               ; a bus master counts that byte up, once in a millisecond
      out dx, al
      HEAT 0xd000:ROUTINE - 6
      HEAT 0xc800:4
      xor ax, ax
      mov ss, ax
      mov sp, 0x7000
      WRITE_POS 0x103, 1          ; the card moves up by 16 KB
      HEAT 0xd400:ROUTINE - 6
      HEAT touch
      WRITE_POS 0x102, 0          ; and is disabled
      HEAT touch
      mov ax, 0x12                ; video memory, through the latches, and then with its window moved away
      int 0x10
      HEAT paint
      mov dx, 0x3ce
      mov ax, 0x0d06
      out dx, ax
      HEAT paint
      cli
      hlt
  touch:
      in al, 0x91
      push 0xcc00                 ; a region with handlers
      pop fs
      inc word [fs:1]
      in al, 0x91
      movzx ax, byte [es:ROUTINE + 0x4002]
      add si, ax
      in al, 0x91                 ; feedback, and the refresh toggle
      in al, 0x61
      ret
  paint:
      push 0xa000
      pop fs
      mov dword [fs:0xffd], 0x0b0a0908
      inc word [fs:0xffd]
      movzx ax, byte [fs:0xffd]
      add si, ax
      in al, 0x91
      ret
  ${ROUTINES}`;

function cardHistory(image: Uint8Array, model: MachineName, translate: boolean, waitNs: number) {
  const events: number[] = [];
  const adapter = defineAdapter((card) => {
    let constant = 3;
    const master = card.busMaster({
      transfer(bus) {
        bus.writeMemory(0xd_8002, ++constant, 1);
        master.release();
        if (constant < 9) timer.start(1e6);
      },
    });
    const timer = card.timer(() => master.request());
    card.ports({ write: () => timer.start(1e6) });
    card.rom(CARD_ROM);
    card.memory({ index: 1, read: () => events.push(card.nowNs), write: () => events.push(card.nowNs) });
    const place = { base: () => 0xd_0000 + 0x4000 * card.pos[1], size: 0xc000 };
    card.memory({ ...place, width: 32, matchedMemory: true, waitNs, ...plainRam(place.size) });
  });
  const adfs = [CARD_ADF, STOCK_CARDS.memory.adfText({})].map((text) => parse(text).model);
  const system = new VirtualSystem({
    system: { machine: MACHINES[model], cards: adfs.map((adf, index) => ({ slot: index + 1, id: adf.id, adf })) },
    cards: { 1: adapter.create(adfs[0]), 2: STOCK_CARDS.memory.adapter({}).create(adfs[1]) },
    diskettes: [new DisketteMedium(image.slice())],
    translate,
  });
  const { machine } = system;
  const { channel, clock } = machine;
  const skipped = vi.spyOn(channel.direct, 'countCycles');
  const results: number[] = [];
  machine.watchPorts((port, _size, value) => {
    events.push(clock.nowNs, port, value);
    if (port === RESULT_PORT) results.push(value);
  });
  // A trace that begins and ends while the card's code is hot.
  system.run(20, () => results.length === 2);
  machine.run(0.002);
  const stopTrace = channel.observe({ cycle: ({ startNs, address, data }) => events.push(startNs, address, data) });
  machine.run(0.002);
  stopTrace();
  system.run(20, () => results.length === 10);
  const { seconds } = machine;
  const seen = { results, seconds, events: crc32(Float64Array.from(events)), registers: machine.registers() };
  const skippedCycles = skipped.mock.calls.reduce((sum, [cycles]) => sum + cycles, 0);
  return { skippedCycles, seen: { ...seen, utilisation: channel.utilisation(), findings: channel.monitor.findings } };
}

it.for([
  ['8580-071', 0],
  ['8580-071', 100],
  ['8565', 0],
] as const)(
  'gives the %s the same time and cycles with code in a card that waits %i ns',
  ([model, waitNs], context) => {
    const image = assemble(context, CARD_GUEST);
    const [plain, fast] = [false, true].map((translate) => cardHistory(image, model, translate, waitNs));
    const { results } = plain.seen;
    expect(results.toSpliced(3, 1)).toEqual([1, 2, 3, 7, 9, 9, 0xff, 9, 0xff].map((added) => (added * CALLS) & 0xffff));
    expect(results[3], 'while the master writes').toBeGreaterThan(3 * CALLS);
    expect(fast.seen).toEqual(plain.seen);
    expect(plain.skippedCycles).toBe(0);
    expect(fast.skippedCycles).toBeGreaterThan(25 * CALLS);
  },
);

/** Copies track after track to the other side, with each setting of port 90h, under a timer tick every 8.6 ms. */
const COPYING_GUEST = `
      org 0x7c00
      xor si, si
      mov es, si
      mov al, 0x34
      out 0x43, al
      mov al, 0xef
      out 0x40, al
      mov al, 0x27
      out 0x40, al
  again:
      mov al, [cs:settings + si]
      out 0x90, al
      mov bx, 0x8001
      mov cx, si
      xchg ch, cl
      inc cx
      mov ax, 0x205
      xor dx, dx
      int 0x13
      mov ax, 0x305
      inc dh
      int 0x13
      mov dx, ${RESULT_PORT}
      out dx, ax
      inc si
      cmp si, 4
      jb again
      cli
      hlt
  settings: db 0x00, 0x20, 0x80, 0xa0
      times 510 - ($ - $$) db 0
      dw 0xaa55`;

function copyingHistory(sector: Uint8Array, sizeKb: number, translate: boolean) {
  const image = Uint8Array.from({ length: sizeKb * 1024 }, (_, at) => sector[at] ?? at % 251);
  const medium = new DisketteMedium(image);
  const system = new VirtualSystem({
    system: { machine: MACHINES['8580-071'], cards: [] },
    diskettes: [medium],
    translate,
  });
  const { channel, clock } = system.machine;
  const transfers = vi.spyOn(channel.dma, 'transfer');
  const results: number[] = [];
  const events: number[] = [];
  system.machine.watchPorts((port, _size, value) => {
    events.push(clock.nowNs, port, value);
    if (port === RESULT_PORT) results.push(value);
  });
  system.run(20, () => {
    const { elapsedNs, cycles, refreshNs, arbitrationNs, levels } = channel.utilisation();
    events.push(elapsedNs, cycles, refreshNs, arbitrationNs, crc32(JSON.stringify(levels)));
    return results.length === 4;
  });
  const seen = { results, events: crc32(Float64Array.from(events)), utilisation: channel.utilisation() };
  return { seen, image: medium.bytes, transfers: transfers.mock.calls.length };
}

it.for([720, 1440])(
  'gives a %i KB diskette the same time and use of the channel at every instant',
  (sizeKb, context) => {
    const sector = assemble(context, COPYING_GUEST);
    const [plain, fast] = [false, true].map((translate) => copyingHistory(sector, sizeKb, translate));
    expect(plain.seen.results).toEqual([5, 5, 5, 5]);
    expect(fast.seen).toEqual(plain.seen);
    const trackBytes = (sizeKb * 1024) / 160;
    expect(fast.image.slice(7 * trackBytes, 7 * trackBytes + 2560)).toEqual(
      plain.image.slice(6 * trackBytes, 6 * trackBytes + 2560),
    );
    expect(crc32(fast.image)).toBe(crc32(plain.image));
    expect(fast.transfers).toBeLessThan(plain.transfers / 2);
  },
);
