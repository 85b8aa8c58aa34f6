// A planted driver or card for each porting hazard, and sound ones that do the same work.
import type { DmaSlave } from '@mca-kit/mca-bus';
import type { PcMachine } from '@mca-kit/pc';
import { formatLocation } from '@mca-kit/sim';
import type { AnyMachineName } from '@mca-kit/system';
import { describe, expect, it } from 'vitest';
import { HAZARDS, type HazardName, type Pair } from '../src/compare/index.ts';
import { Scrollback } from '../src/compare/scrollback.ts';
import type { AdapterContext } from '../src/index.ts';
import { compare, type Planted } from './compare-guest.ts';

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
  return { claims: 'io 310h-313h arb 5', build };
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

/** A write to a port changes the first byte of its RAM. */
function mailbox(claims: string): Planted {
  const build = (card: AdapterContext) => {
    let byte = 1;
    card.ports({ write: () => void byte++ });
    card.memory({ read: () => byte });
  };
  return { claims, build };
}

/** It enables itself, and interrupts. */
const LIVE_AT_RESET: Planted = {
  claims: 'io 310h-313h int 10',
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

/** It never lets card enable fall again, and drives no line that would show it. */
const NEVER_DISABLED: Planted = {
  claims: 'io 320h-323h',
  spoil(model) {
    const writePos = model.writePos.bind(model);
    model.writePos = (register, value) => writePos(register, register === 2 ? value | 1 : value);
  },
};

/** Its slave has no handlers of its own, so it waits for a port address that a driver for ISA never programs. */
const SELECTED_BY_ADDRESS = dmaCard('io 310h-313h arb 3', {
  spoil(model) {
    const connect = model.connect?.bind(model);
    model.connect = (slot) => {
      const dmaSlave = ({ width, terminalCount }: DmaSlave) => slot.dmaSlave({ width, terminalCount });
      connect?.(Object.assign(Object.create(slot), { dmaSlave }));
    };
  },
});

/** A write makes it busy for a while, which its first port shows. Its third counts its reads. */
function busyCard(claims: string, busyNs: number): Planted {
  const build = (card: AdapterContext) => {
    const busy = card.timer(() => {});
    let reads = 0;
    const read = (offset: number) => (offset === 0 ? Number(busy.running) : offset === 2 ? reads++ : 0);
    card.ports({ write: () => busy.start(busyNs), read });
  };
  return { claims, build };
}

function memoryCard(claims: string, width: 8 | 16): Planted {
  return { claims, build: (card) => void card.memory({ width, read: () => 0x1111 }) };
}

/** push dx; mov dx, 300h; out dx, al; push ax; in al, 61h; pop ax; pop dx; retf. The IN is at offset 9. */
const DELAYING_ROM = Uint8Array.of(0x55, 0xaa, 0, 0x52, 0xba, 0, 3, 0xee, 0x50, 0xe4, 0x61, 0x58, 0x5a, 0xcb);

const ROM_CARD: Planted = {
  claims: `${PORTS} mem 0C8000h-0C9FFFh mem 0D0000h-0D1FFFh`,
  build(card) {
    card.ports({ read: () => 0 });
    card.rom(DELAYING_ROM);
    card.memory({ index: 1 });
  },
};

function item(prompt: string, bit: number, first: string, second: string): string {
  const pos = (value: number) => `pos[0]=${'X'.repeat(7 - bit)}${value}${'X'.repeat(bit)}b`;
  return `NamedItem Prompt "${prompt}" Choice "A" ${pos(0)} ${first} Choice "B" ${pos(1)} ${second} Help "" `;
}

/** Set to IRQ 3, level 3 and D0000h. */
const MOVABLE =
  item('IRQ', 1, 'int 3', 'int 5') +
  item('DMA', 2, 'arb 3', 'arb 1') +
  item('RAM', 3, 'mem 0D0000h-0D1FFFh', 'mem 0D8000h-0D9FFFh');

const FLAT_FS = `
  cli
  lgdt [.gdt]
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
  jmp .next
  .gdt: dw 15
  dd .gdt
  dw 0, 0FFFFh, 0, 9200h, 8Fh`;
const EOI = 'mov al, 20h\nhere: out 20h, al\niret';
const CASCADE_5 = 'OUTB 0D6h, 0C1h\nOUTB 0D4h, 1';
const NEW_LINE = 'mov ax, 0E0Dh\nint 10h\nmov al, 10\nint 10h';
const BLOCK_MOVE = `jmp .start
  .gdt: times 16 db 0
  dw 0FFFFh, 0, 93C2h, 0, 0FFFFh, 9000h, 9300h, 0
  times 16 db 0
  .move: mov si, .gdt
  mov cx, 1
  mov ah, 87h
  here: int 15h
  ret
  .start:`;

/** What should be reported, if anything; the card's slot; the driver; and the place, if the driver has no `here`. */
type Part = [hazard: HazardName | undefined, slot: number | undefined, code: string, place?: string];

interface Scene {
  title: string;
  cards: Planted[];
  /** One that stops a machine comes last. */
  parts: Part[];
  machines?: Pair<AnyMachineName>;
}

// biome-ignore format: one case to a line
const PORT_SCENE: Scene = {
  title: 'ports and delays',
  cards: [ROM_CARD, { claims: 'io 1320h-1323h', build: (card) => void card.ports({ waitNs: 2800 }) }, { claims: item('Port', 1, 'io 340h-343h', 'io 350h-353h') }],
  parts: [
    ['port-image', 1, 'mov dx, 700h\nhere: in al, dx'],
    ['wait-limit', 2, 'mov dx, 1320h\nhere: in al, dx'],
    ['port-image', 2, 'mov dx, 320h\nmov cx, 2\nhere: rep outsb'],
    ['fixed-resources', 3, 'mov dx, 350h\nhere: in al, dx'],
    ['bus-probe', undefined, 'here: in al, 96h'],
    ['io-delay', 1, '', 'C800:0009'],
    ['io-delay', 1, 'OUTB 300h, 1\nmov cx, 35\nhere: in al, dx\nloop here'],
    ['io-delay', 1, 'OUTB 300h, 1\nhere: out 80h, al'],
    ['io-delay', 1, 'OUTB 300h, 1\nmov cx, 6\n.again: call .inp\nloop .again\njmp .next\n.inp:\nhere: in al, dx\nxor ah, ah\nret'],
    ['io-delay', 1, 'OUTB 300h, 1\npush ax\nhere: in al, 61h\npop ax'],
    ['io-delay', 1, 'OUTB 300h, 1\nhere: in al, 80h'],
    ['io-delay', 1, 'OUTB 300h, 1\nxor al, al\nhere: out 0EDh, al'],
    ['io-delay', 1, 'OUTB 300h, 1\nmov cx, 20\nxor ax, ax\nhere: out 80h, al\nloop here'],
    ['io-delay', 1, 'push 0D000h\npop fs\nmov [fs:0], al\nmov cx, 20\nhere: in al, 61h\nloop here'],
    ['io-delay', 1, 'OUTB 300h, 1\nmov word [500h], 0\n.again: mov dx, 300h\nhere: in al, dx\ninc word [500h]\ncmp word [500h], 35\njl .again'],
    ['speed-port', undefined, 'mov dx, 461h\nmov al, 1\nhere: out dx, al'],
  ],
};

// biome-ignore format: one case to a line
const SCENES: Scene[] = [
  PORT_SCENE,
  { title: 'a speed utility on EISA', cards: [], parts: PORT_SCENE.parts.slice(-1), machines: ['ami-enterprise', 'ami-386xt'] },
  {
    title: 'interrupts, and a fixed decode',
    cards: [interrupter(), interrupter('io 310h-313h int 3', 1000), interrupter('io 320h-323h int 4', 30_000), { claims: 'io 340h-343h', build: (card) => void card.ports({ base: 0x330, size: 4 }) }],
    machines: ['8580-071', 'intel-82378'],
    parts: [
      ['fixed-resources', 4, 'mov dx, 330h\nhere: in al, dx'],
      ['interrupt-pulse', 2, 'HOOK 3, .handler\nmov dx, 310h\nhere: out dx, al\nPAUSE 2\njmp .next\n.handler: OUTB 20h, 20h\niret'],
      ['interrupt-pulse', 3, 'HOOK 4, .handler\nmov dx, 320h\nhere: out dx, al\nPAUSE 2\njmp .next\n.handler: mov dx, 322h\n.held: in al, dx\ntest al, 1\njnz .held\nOUTB 20h, 20h\niret'],
      ['interrupt-not-cleared', 1, `HOOK 5, .handler\nOUTB 300h, 0\nPAUSE 5\nOUTB 301h, 0\njmp .next\n.handler: ${EOI}`],
    ],
  },
  {
    title: 'what the ADFs show',
    cards: [interrupter(), interrupter('io 1300h-1303h int 5'), { claims: item('Port', 1, 'io 220h-227h', 'io 620h-627h') }],
    parts: [['interrupt-shared', 2, ''], ['choices-alias', 2, ''], ['choices-alias', 3, '']],
  },
  {
    title: 'cards that start as on ISA',
    cards: [{ claims: PORTS, build: (card) => { card.id = 0xffff; } }, LIVE_AT_RESET, NEVER_DISABLED],
    parts: [['no-adapter-id', 1, ''], ['no-card-enable', 2, ''], ['no-card-enable', 3, '']],
  },
  {
    title: 'DMA',
    cards: [dmaCard(undefined, { ignoresAen: true }), SELECTED_BY_ADDRESS, dmaCard('io 320h-323h arb 5')],
    parts: [
      ['dma-8237-mode', undefined, 'mov al, 55h\nhere: out 0Bh, al'],
      ['dma-8237-mode', undefined, 'mov al, 85h\nhere: out 0Bh, al'],
      ['dma-8237-mode', undefined, 'mov al, 06h\nhere: out 0D6h, al'],
      ['dma-8237-mode', undefined, 'mov al, 0\nhere: out 08h, al'],
      ['aen-decode', 1, 'DMA_BLOCK 45h, 20301h, 2\nOUTB 300h, 0\nPAUSE 2'],
      ['dma-boundary', 1, 'DMA_BLOCK 45h, 2FFFEh, 4, here:'],
      ['dma-select', 2, 'DMA_BLOCK 47h, 20000h, 2, here:\nOUTB 300h, 0\nPAUSE 2\nOUTB 310h, 0\nPAUSE 2'],
      ['dma-channel-width', 3, 'OUTB 0D6h, 45h\nOUTB 8Bh, 2\nOUTB 0D8h, 0\nOUTB 0C6h, 0\nout dx, al\nOUTB 0D4h, 1\nOUTB 320h, 0\nPAUSE 2'],
    ],
  },
  {
    title: 'memory widths and a master',
    cards: [memoryCard('mem 0C00000h-0C0FFFFh', 16), memoryCard('mem 0C10000h-0C1FFFFh', 8), master(64)],
    parts: [
      [undefined, undefined, FLAT_FS],
      ['memory-width', 1, 'here: mov ax, [fs:dword 0C10000h]'],
      ['tenure-limit', 3, `${CASCADE_5}\nOUTB 310h, 0\nPAUSE 2`],
    ],
  },
  {
    title: 'wrong data',
    cards: [SLOW_CHIP, mailbox('io 310h-313h mem 0C00000h-0C0FFFFh'), mailbox('io 320h-323h mem 0C20000h-0C20FFFh')],
    parts: [
      ['recovery-time', 1, 'OUTB 300h, 1\nhere: out dx, al\nPAUSE 1\nmov dx, 300h\nin al, dx\nSHOW'],
      ['stale-cache', 3, `${BLOCK_MOVE} call .move\nOUTB 320h, 0\ncall .move`],
      [undefined, undefined, FLAT_FS],
      ['stale-cache', 2, 'mov al, [fs:dword 0C00000h]\nOUTB 310h, 0\nhere: mov al, [fs:dword 0C00000h]'],
    ],
  },
  {
    title: 'what a driver takes for granted',
    cards: [interrupter(`${PORTS} ${MOVABLE}`), busyCard('io 310h-313h', 200_000), interrupter('io 320h-323h int 4')],
    parts: [
      ['fixed-resources', 1, 'HOOK 5, 0, here:\nOUTB 300h, 0\nPAUSE 2\nOUTB 301h, 0'],
      ['fixed-resources', 1, 'mov al, 1\nhere: out 0Ah, al'],
      ['fixed-resources', 1, 'push 0D800h\npop fs\nhere: mov al, [fs:0]'],
      ['io-delay', 2, 'OUTB 310h, 1\nmov cx, 80\nhere: in al, dx\ntest al, 1\nloopnz here'],
      ['interrupt-not-cleared', 3, 'cli\nOUTB 20h, 11h\nOUTB 21h, 8\nOUTB 21h, 4\nmov al, 3\nhere: out 21h, al\nOUTB 21h, 0B8h\nsti\nHOOK 4, .handler\nOUTB 320h, 0\nPAUSE 5\nOUTB 321h, 0\njmp .next\n.handler: iret'],
    ],
  },
];

describe('a planted hazard', () => {
  it.for(SCENES)('is reported, with its instruction, and nothing else is: $title', (scene, context) => {
    const { cards, parts, machines } = scene;
    const codes = parts.map(([, , code]) => code);
    const { hazards, marks } = compare(context, cards, codes, machines);
    const planted = parts.flatMap(([name, slot, , place], index) =>
      name ? { name, slot, at: place ?? marks[index] } : [],
    );
    const seen = hazards.flatMap(({ name, slot, sightings }) => {
      const isMarked = planted.some((each) => each.name === name && each.at);
      return sightings.map(({ location }) => ({
        name,
        slot,
        at: isMarked && location ? formatLocation(location) : undefined,
      }));
    });
    const lines = (list: typeof seen) =>
      [...new Set(list.map(({ name, slot, at }) => `${name}, slot ${slot}, at ${at}`))].sort();
    expect(lines(seen)).toEqual(lines(planted));
  });

  it('interrupt-never-falls: a handler that serves one of two causes loses the other on ISA alone', (context) => {
    const build = (card: AdapterContext) => {
      const causes = [card.interrupt(), card.interrupt()];
      const write = (offset: number) => {
        if (offset === 0) for (const cause of causes) cause.raise();
        else causes.find(({ pending }) => pending)?.clear();
      };
      card.ports({ write });
    };
    const code = `HOOK 5, .handler\nxor si, si\nOUTB 300h, 0\nPAUSE 5\nmov ax, si\nSHOW\njmp .next\n.handler: inc si\nOUTB 301h, 0\n${EOI}`;
    const scrollAway = `mov si, 40\n.line: ${NEW_LINE}\nmov ax, si\nSHOW\ndec si\njnz .line`;
    const { hazards, text, marks, runs } = compare(context, [{ claims: `${PORTS} int 5`, build }], [code, scrollAway]);
    const [{ machine, location }] = hazards.find(({ name }) => name === 'interrupt-never-falls')?.sightings ?? [];
    expect([machine, location && formatLocation(location)]).toEqual(['ami-386xt', marks[0]]);
    // The count of interrupts has left both screens, and is still the first difference.
    expect(runs[0].machine.screenText()).toBe(runs[1].machine.screenText());
    expect(text).toMatchObject([{ source: 'screen', lines: ['1', '2'] }]);
  });

  it('there is one for every hazard', () => {
    const planted = SCENES.flatMap(({ parts }) => parts.flatMap(([name]) => name ?? []));
    expect([...new Set([...planted, 'interrupt-never-falls'])].sort()).toEqual(Object.keys(HAZARDS).sort());
  });
});

describe('sound work gives no hazard and no difference', () => {
  // biome-ignore format: one case to a line
  it.for<[string, Planted[], Record<string, string>]>([
    ['interrupts, DMA and a master', [interrupter('io 320h-323h int 5'), dmaCard(), master(1)], {
      'an interrupt that is cleared': 'HOOK 5, .handler\nOUTB 320h, 0\nPAUSE 5\njmp .next\n.handler: OUTB 321h, 0\nOUTB 20h, 20h\niret',
      'one that is masked, and cleared later': 'HOOK 5, .handler\nOUTB 320h, 0\nPAUSE 5\nOUTB 321h, 0\njmp .next\n.handler: in al, 21h\nor al, 20h\nout 21h, al\nOUTB 20h, 20h\niret',
      'one that is polled while masked': 'OUTB 320h, 0\n.poll: in al, dx\ntest al, 1\njz .poll\nOUTB 321h, 0',
      'a block that ends at a boundary': 'DMA_BLOCK 45h, 2FFFCh, 4\nOUTB 300h, 0\nPAUSE 2',
      'demand mode on ISA alone': 'DMA_BLOCK 45h, 20000h, 4\nIF_MICRO_CHANNEL .go\nOUTB 0Bh, 5\n.go: OUTB 300h, 0\nPAUSE 2',
      'a master that yields': `${CASCADE_5}\nOUTB 310h, 0\nPAUSE 2`,
    }],
    ['ports and memory', [busyCard(PORTS, 50_000), { claims: item('Port', 1, 'io 340h-343h', 'io 350h-353h'), build: (card) => void card.ports({ waitNs: 2500, read: () => 7 }) }, mailbox(`io 320h-323h ${MOVABLE}`)], {
      'a poll': 'OUTB 300h, 1\n.poll: in al, dx\ntest al, 1\njnz .poll',
      'one with time to spare': 'OUTB 300h, 1\nmov cx, 999\n.poll: in al, dx\ntest al, 1\nloopnz .poll',
      'a FIFO of zeros': 'mov dx, 301h\nmov di, 9000h\nmov cx, 16\n.fifo: in al, dx\nstosb\nloop .fifo',
      'one that is emptied into nothing': 'mov dx, 302h\nmov cx, 16\n.fifo: in al, dx\nloop .fifo',
      'a checkpoint': 'OUTB 300h, 1\nOUTB 80h, 42h',
      'a timed delay': 'OUTB 300h, 1\nmov cx, 8\n.tick: in al, 61h\nand al, 10h\ncmp al, ah\nje .tick\nmov ah, al\nloop .tick',
      "a counter's high byte": 'OUTB 300h, 1\nin al, 40h\nin al, 40h\nmov [500h], al',
      "a UART's latches emptied": 'OUTB 300h, 1\nmov dx, 3F8h\nin al, dx\nin al, dx\nxor al, al',
      'a look at the slots, after asking the BIOS': 'IF_MICRO_CHANNEL .look\njmp .next\n.look: in al, 96h',
      'a probe that finds the card': 'mov dx, 350h\nin al, dx\nmov dx, 340h\nin al, dx\nSHOW',
      'one that finds its dual-ported RAM below 1 MB': 'push 0D800h\npop fs\nmov al, [fs:0]\npush 0D000h\npop fs\nmov al, [fs:0]\nOUTB 320h, 0\nmov al, [fs:0]\nSHOW',
      'more lines than the screen holds': `mov si, 30\n.line: ${NEW_LINE}\nmov ax, si\nSHOW\ndec si\njnz .line`,
    }],
  ])('%s', ([, cards, parts], context) => {
    const { hazards, text, traffic, runs } = compare(context, cards, Object.values(parts));
    expect([hazards, text, traffic.flatMap(({ difference }) => difference ?? [])]).toEqual([[], [], []]);
    expect(new Set(traffic.map(({ slot }) => slot)).size).toBe(cards.length);
    expect(runs.map((run) => [run.machine.haltedForGood, run.otherFindings])).toEqual([[true, []], [true, []]]);
  });
});

it('a guest that prints without end is compared as far as both have come', (context) => {
  const code = 'OUTB 300h, 0\n.more: mov al, 7\nSHOW\nmov cx, 0\nloop $\njmp .more';
  const { text, runs } = compare(context, [{ claims: PORTS }], [code], ['8580-071', '8580-111'], '77');
  expect(text).toEqual([]);
  expect(runs[0].screens[0].ofGuest).not.toEqual(runs[1].screens[0].ofGuest);
});

it('a screen that is caught in mid-scroll shows no line twice', () => {
  let lines = [...'abcde'];
  const machine = { watchPorts() {}, vga: { textScreen: () => ({ lines }) } };
  const scrollback = new Scrollback(machine as unknown as PcMachine);
  const seen = ['abcde', 'bccde', 'bcde ', 'xyz  '].map((rows) => {
    lines = [...rows];
    return scrollback.lines().join('');
  });
  expect(seen).toEqual(['abcde', 'abcde', 'abcde', 'xyz']);
});
