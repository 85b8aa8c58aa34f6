// A planted driver or card for each porting hazard, and sound ones that do the same work.
import { parse } from '@mca-kit/adf-parser';
import { DisketteMedium } from '@mca-kit/chips';
import { isIsaMachineName } from '@mca-kit/machines';
import type { DmaSlave } from '@mca-kit/mca-bus';
import { MACHINES } from '@mca-kit/pos-sim';
import { formatLocation } from '@mca-kit/sim';
import type { AnyMachineName } from '@mca-kit/system';
import { describe, expect, it, type TestContext } from 'vitest';
import { assemble } from '../../../test/support/nasm.ts';
import { ComparedRun, compareRuns, HAZARDS, type HazardName } from '../src/compare/index.ts';
import { type AdapterContext, type CardModel, defineAdapter } from '../src/index.ts';
import { IsaSystem, JumperedCard, type JumperedDesign } from '../src/isa/index.ts';
import { VirtualSystem } from '../src/system/index.ts';

interface Planted {
  /** After `FixedResources` and its POS bits. */
  claims: string;
  build?: (card: AdapterContext) => void;
  /** Changes the model behind the kit's back. */
  spoil?: (model: CardModel) => void;
  ignoresAen?: boolean;
}

const BOOT_ADDRESS = 0x7c00;

/** The label `here` marks the instruction that a report should name. */
function bootDisk(context: TestContext, code: string) {
  const sector = assemble(
    context,
    `cpu 386
    org ${BOOT_ADDRESS}
    %macro OUTB 2
      mov dx, %1
      mov al, %2
      out dx, al
    %endmacro
    %macro HOOK 0
      mov dword [4 * 0Dh], handler
      in al, 21h
      and al, 0DFh
      out 21h, al
    %endmacro
    %macro PAUSE 1
      mov ah, 86h
      mov cx, %1 * 1000 >> 16
      mov dx, %1 * 1000 & 0FFFFh
      int 15h
    %endmacro
    %macro SHOW 0
      add al, '0'
      mov ah, 0Eh
      int 10h
    %endmacro
    %macro DMA_BLOCK 3 ; mode, address, count
      OUTB 0Bh, %1
      OUTB 0Ch, 0
      OUTB 83h, %2 >> 16
      OUTB 02h, %2 & 0FFh
      mov al, %2 >> 8 & 0FFh
      programmed: out dx, al
      OUTB 03h, %3 - 1
      OUTB 03h, 0
      OUTB 0Ah, 1
    %endmacro
    jmp 0:start
    start: xor ax, ax
    mov ds, ax
    mov es, ax
    mov ss, ax
    mov sp, ${BOOT_ADDRESS}
    sti
    ${code}
    done: cli
    hlt
    times 508-($-$$) db 0
    dw ${/\bhere\b/.test(code) ? 'here' : 0}, 0AA55h`,
  );
  const image = new Uint8Array(1_474_560);
  image.set(sector);
  return { image, here: formatLocation({ cs: 0, eip: sector[508] | (sector[509] << 8) }) };
}

function runOn(name: AnyMachineName, planted: Planted[], image: Uint8Array) {
  const fitted = planted.map(({ claims }, index) => {
    const text = `AdapterId 6A0${index}h AdapterName "Card" NumBytes 1 FixedResources pos[0]=0XXXXXXXb ${claims}`;
    return { slot: index + 1, id: 0x6a00 + index, adf: parse(text).model };
  });
  const cards: Record<number, CardModel> = {};
  const designs: Record<number, JumperedDesign> = {};
  for (const { slot, adf } of fitted) {
    const { build = (card) => void card.ports({ read: () => 0 }), spoil, ignoresAen } = planted[slot - 1];
    cards[slot] = defineAdapter(build).create(adf);
    spoil?.(cards[slot]);
    const create = () => Object.assign(new JumperedCard(cards[slot], adf, []), { ignoresAen });
    if (ignoresAen) designs[slot] = { refusal: () => undefined, create };
  }
  const diskettes = [new DisketteMedium(image.slice())];
  let system: IsaSystem | VirtualSystem;
  if (isIsaMachineName(name)) {
    system = new IsaSystem({ system: { cards: fitted, memoryMb: 2 }, model: name, cards, designs, diskettes });
  } else {
    system = new VirtualSystem({ system: { machine: MACHINES[name], cards: fitted }, cards, diskettes });
  }
  const run = new ComparedRun(system, fitted);
  const { machine } = system;
  system.run(8, () => machine.haltedForGood || system.standstill !== undefined || run.endlessLevel !== undefined);
  run.end();
  return run;
}

function compare(context: TestContext, planted: Planted | Planted[], code: string, other: AnyMachineName = '8580-071') {
  const { image, here } = bootDisk(context, code);
  const runs = [runOn('ami-386xt', [planted].flat(), image), runOn(other, [planted].flat(), image)] as const;
  return { ...compareRuns(runs), here, runs };
}

const PORTS = 'io 300h-303h';

/** A write to 300h brings an interrupt in 100 us, and one to 301h clears it. 302h reads the latch. */
function interrupter(claims = `${PORTS} int 5`, pulseNs?: number): Planted {
  const build = (card: AdapterContext) => {
    const irq = card.interrupt();
    const fall = card.timer(() => irq.clear());
    const rise = card.timer(() => {
      irq.raise();
      if (pulseNs) fall.start(pulseNs);
    });
    card.ports({
      read: () => Number(irq.pending),
      write: (offset) => (offset === 0 ? rise.start(100_000) : irq.clear()),
    });
  };
  return { claims, build };
}

/** A write to 300h asks for transfers until terminal count. */
function dmaCard(claims = `${PORTS} arb 1`, more: Partial<Planted> = {}): Planted {
  const build = (card: AdapterContext) => {
    const dma = card.dma({ read: () => 0x55 });
    card.ports({ write: (offset) => offset === 0 && dma.request() });
  };
  return { claims, build, ...more };
}

function master(itemsAtOnce: number): Planted {
  const build = (card: AdapterContext) => {
    let left = 64;
    const requester = card.busMaster({
      burst: true,
      transfer(bus) {
        for (let item = 0; item < itemsAtOnce; item++) bus.writeMemory(0x20000 + 2 * --left, left, 2);
        if (left === 0) requester.release();
      },
    });
    card.ports({ write: () => requester.request() });
  };
  return { claims: `${PORTS} arb 5`, build };
}

/** It misses a write that comes within 1.2 us of the last. */
const SLOW_CHIP: Planted = {
  claims: PORTS,
  build(card) {
    let [sum, lastNs] = [0, 0];
    const write = (_: number, value: number) => {
      if (card.nowNs - lastNs > 1200) sum += value;
      lastNs = card.nowNs;
    };
    card.ports({ write, read: () => sum });
  },
};

/** A write to 300h changes the first byte of its RAM. */
function mailbox(claims: string): Planted {
  const build = (card: AdapterContext) => {
    let byte = 1;
    card.ports({ write: () => void byte++ });
    card.memory({ read: () => byte });
  };
  return { claims: `${PORTS} ${claims}`, build };
}

/** It enables itself, and interrupts. */
const LIVE_AT_RESET: Planted = {
  claims: `${PORTS} int 10`,
  build(card) {
    const irq = card.interrupt();
    card.onConfigure(() => irq.raise());
  },
  spoil(model) {
    const reset = model.reset.bind(model);
    model.reset = () => {
      reset();
      model.writePos(2, 1);
    };
  },
};

/** Its slave has no handlers of its own, so it waits for a port address that a driver for ISA never programs. */
const SELECTED_BY_ADDRESS = dmaCard(undefined, {
  spoil(model) {
    const connect = model.connect?.bind(model);
    model.connect = (slot) => {
      const dmaSlave = ({ width, terminalCount }: DmaSlave) => slot.dmaSlave({ width, terminalCount });
      connect?.(Object.assign(Object.create(slot), { dmaSlave }));
    };
  },
});

const FLAT_FS = `
  cli
  lgdt [gdt]
  mov eax, cr0
  inc ax
  mov cr0, eax
  mov bx, 8
  mov fs, bx
  dec ax
  mov cr0, eax
  OUTB 64h, 0D1h
  PAUSE 2
  OUTB 60h, 0DFh
  PAUSE 2
  jmp flat
  gdt: dw 15
  dd gdt
  dw 0, 0FFFFh, 0, 9200h, 8Fh
  flat:`;
const EOI = 'mov al, 20h\nhere: out 20h, al\niret';
const CASCADE_5 = 'OUTB 0D6h, 0C1h\nOUTB 0D4h, 1';
const memoryCard = (claims: string, width: 8 | 16): Planted => ({
  claims,
  build: (card) => void card.memory({ width, read: () => 0x1111 }),
});

// biome-ignore format: one case to a line
const PLANTED: [HazardName, Planted | Planted[], code: string, other?: AnyMachineName][] = [
  ['interrupt-not-cleared', interrupter(), `HOOK\nOUTB 300h, 0\nPAUSE 5\nOUTB 301h, 0\njmp done\nhandler: ${EOI}`],
  ['interrupt-pulse', interrupter(undefined, 1000), 'HOOK\nmov dx, 300h\nmov al, 0\nhere: out dx, al\nPAUSE 5\njmp done\nhandler: OUTB 20h, 20h\niret'],
  ['interrupt-shared', [interrupter(), interrupter('io 310h-313h int 5')], ''],
  ['port-image', { claims: PORTS }, 'mov dx, 700h\nhere: in al, dx'],
  ['choices-alias', { claims: 'NamedItem Prompt "Port" Choice "A" pos[0]=XXXXXX0Xb io 220h-227h Choice "B" pos[0]=XXXXXX1Xb io 620h-627h Help ""' }, ''],
  ['choices-alias', [{ claims: PORTS }, { claims: 'io 1300h-1303h' }], ''],
  ['aen-decode', dmaCard(undefined, { ignoresAen: true }), 'DMA_BLOCK 45h, 20301h, 2\nOUTB 300h, 0\nPAUSE 2'],
  ['dma-select', SELECTED_BY_ADDRESS, 'DMA_BLOCK 45h, 20000h, 2\nhere equ programmed\nOUTB 300h, 0\nPAUSE 2'],
  ['dma-8237-mode', dmaCard(), 'mov al, 55h\nhere: out 0Bh, al'],
  ['dma-8237-mode', dmaCard(), 'mov al, 85h\nhere: out 0Bh, al'],
  ['dma-8237-mode', dmaCard(), 'mov al, 0\nhere: out 08h, al'],
  ['dma-boundary', dmaCard(), 'DMA_BLOCK 45h, 2FFFEh, 4\nhere equ programmed\nOUTB 300h, 0\nPAUSE 2'],
  ['dma-channel-width', dmaCard(`${PORTS} arb 5`), 'OUTB 0D6h, 45h\nOUTB 8Bh, 2\nOUTB 0D8h, 0\nOUTB 0C6h, 0\nout dx, al\nOUTB 0D4h, 1\nOUTB 300h, 0\nPAUSE 2'],
  ['io-delay', { claims: PORTS }, 'OUTB 300h, 1\nmov cx, 35\nhere: in al, dx\nloop here\nOUTB 301h, 1'],
  ['io-delay', { claims: PORTS }, 'OUTB 300h, 1\nhere: out 80h, al\nOUTB 301h, 1'],
  ['io-delay', { claims: PORTS }, 'OUTB 300h, 1\nmov cx, 6\nagain: call inp\nloop again\nOUTB 301h, 1\njmp done\ninp:\nhere: in al, dx\nxor ah, ah\nret'],
  ['recovery-time', SLOW_CHIP, 'OUTB 300h, 1\nhere: out dx, al\nPAUSE 1\nmov dx, 300h\nin al, dx\nSHOW'],
  ['wait-limit', { claims: PORTS, build: (card) => void card.ports({ waitNs: 2800 }) }, 'mov dx, 300h\nhere: in al, dx'],
  ['tenure-limit', master(64), `${CASCADE_5}\nOUTB 300h, 0\nPAUSE 2`],
  ['memory-width', [memoryCard('mem 0C00000h-0C0FFFFh', 16), memoryCard('mem 0C10000h-0C1FFFFh', 8)], `${FLAT_FS}\nmov ax, [fs:dword 0C10000h]`],
  ['no-adapter-id', { claims: PORTS, build: (card) => { card.id = 0xffff; } }, ''],
  ['no-card-enable', LIVE_AT_RESET, ''],
  ['fixed-resources', { claims: 'NamedItem Prompt "Port" Choice "A" pos[0]=XXXXXX0Xb io 300h-303h Choice "B" pos[0]=XXXXXX1Xb io 310h-313h Help ""' }, 'mov dx, 310h\nhere: in al, dx'],
  ['fixed-resources', { claims: PORTS, build: (card) => void card.ports({ base: 0x310, size: 4 }) }, 'mov dx, 310h\nhere: in al, dx'],
  ['bus-probe', { claims: PORTS }, 'here: in al, 96h'],
  ['speed-port', { claims: PORTS }, 'mov dx, 461h\nmov al, 1\nhere: out dx, al'],
  ['speed-port', { claims: PORTS }, 'mov dx, 461h\nmov al, 1\nhere: out dx, al', 'ami-enterprise'],
  ['stale-cache', mailbox('mem 0C00000h-0C0FFFFh'), `${FLAT_FS}\nmov al, [fs:dword 0C00000h]\nOUTB 300h, 0\nhere: mov al, [fs:dword 0C00000h]\nSHOW`],
];

describe('a planted hazard', () => {
  it.for(PLANTED)(
    '%s is reported, with its instruction, and nothing else is',
    ([name, planted, code, other], context) => {
      const { hazards, here } = compare(context, planted, code, other);
      expect(hazards.map((hazard) => hazard.name)).toEqual([name]);
      const places = hazards[0].sightings.map(({ location }) => location && formatLocation(location));
      if (/\bhere\b/.test(code)) expect(new Set(places)).toEqual(new Set([here]));
    },
  );

  it('interrupt-never-falls: a handler that serves one of two causes loses the other on ISA alone', (context) => {
    const build = (card: AdapterContext) => {
      const causes = [card.interrupt(), card.interrupt()];
      const write = (offset: number) => {
        if (offset === 0) for (const cause of causes) cause.raise();
        else causes.find(({ pending }) => pending)?.clear();
      };
      card.ports({ write });
    };
    const code = `HOOK\nxor si, si\nOUTB 300h, 0\nPAUSE 5\nmov ax, si\nSHOW\njmp done\nhandler: inc si\nOUTB 301h, 0\n${EOI}`;
    const { hazards, text, here } = compare(context, { claims: `${PORTS} int 5`, build }, code);
    const [{ machine, location }] = hazards.find(({ name }) => name === 'interrupt-never-falls')?.sightings ?? [];
    expect([machine, location && formatLocation(location)]).toEqual(['ami-386xt', here]);
    expect(text).toMatchObject([{ source: 'screen', lines: ['1', '2'] }]);
  });

  it('there is one for every hazard', () => {
    const planted = new Set([...PLANTED.map(([name]) => name), 'interrupt-never-falls']);
    expect([...planted].sort()).toEqual(Object.keys(HAZARDS).sort());
  });
});

describe('sound work gives no hazard and no difference', () => {
  const polled = (card: AdapterContext) => {
    const busy = card.timer(() => {});
    card.ports({ write: () => busy.start(50_000), read: (offset) => (offset === 0 ? Number(busy.running) : 0) });
  };
  const BY_TOGGLE = 'mov cx, 8\ntick: in al, 61h\nand al, 10h\ncmp al, ah\nje tick\nmov ah, al\nloop tick';

  // biome-ignore format: one case to a line
  it.for<[string, Planted | Planted[], string]>([
    ['an interrupt that is cleared, then one that is polled while masked', interrupter(), `HOOK\nOUTB 300h, 0\nPAUSE 5\nin al, 21h\nor al, 20h\nout 21h, al\nOUTB 300h, 0\npoll: in al, dx\ntest al, 1\njz poll\nOUTB 301h, 0\njmp done\nhandler: OUTB 301h, 0\n${EOI}`],
    ['a DMA block that ends at a boundary, and a master that yields', [dmaCard(), { ...master(1), claims: 'io 310h-313h arb 5' }], `DMA_BLOCK 45h, 2FFFCh, 4\nOUTB 300h, 0\nPAUSE 2\n${CASCADE_5}\nOUTB 310h, 0\nPAUSE 2`],
    ['a poll, a FIFO of zeros, a checkpoint and a timed delay', { claims: PORTS, build: polled }, `OUTB 300h, 1\npoll: in al, dx\ntest al, 1\njnz poll\ninc dx\nmov di, 9000h\nmov cx, 16\nfifo: in al, dx\nstosb\nloop fifo\nOUTB 300h, 1\nOUTB 80h, 42h\nOUTB 300h, 1\n${BY_TOGGLE}\nOUTB 300h, 2`],
    ['a probe that finds the card, after asking the BIOS', { claims: 'NamedItem Prompt "Port" Choice "A" pos[0]=XXXXXX0Xb io 300h-303h Choice "B" pos[0]=XXXXXX1Xb io 310h-313h Help ""', build: (card) => void card.ports({ waitNs: 2500, read: () => 7 }) }, 'mov ah, 0C0h\nint 15h\ntest byte [es:bx+5], 2\njz isa\nin al, 96h\nisa: mov dx, 310h\nin al, dx\nmov dx, 300h\nin al, dx\nSHOW'],
    ['dual-ported RAM below 1 MB', mailbox('mem 0D0000h-0D1FFFh'), 'push 0D000h\npop fs\nmov al, [fs:0]\nOUTB 300h, 0\nmov al, [fs:0]\nSHOW'],
  ])('%s', ([, planted, code], context) => {
    const { hazards, text, traffic, runs } = compare(context, planted, code);
    expect([hazards, text, traffic.flatMap(({ difference }) => difference ?? [])]).toEqual([[], [], []]);
    expect(traffic.length).toBeGreaterThan(0);
    expect(runs.map((run) => [run.machine.haltedForGood, run.otherFindings])).toEqual([[true, []], [true, []]]);
  });
});
