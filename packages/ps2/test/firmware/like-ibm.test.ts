// The same calls on our firmware and on IBM's. The figures are records of IBM's ROMs for the 8580-111 and the 8565.
import { readFileSync } from 'node:fs';
import { parse } from '@mca-kit/adf-parser';
import { automaticConfiguration, blankCmos, MACHINES } from '@mca-kit/pos-sim';
import { expect, it } from 'vitest';
import { IBM_ROMS, needsRoms } from '../../../../test/support/needs.ts';
import { joinSystemRom, Machine } from '../../src/index.ts';
import { Guest, type Registers, TestCard } from './support.ts';

const [BUFFER, MOVE_TABLE] = [0xa000, 0xc000];

/** In order: the bytes of stack are the more that either ROM took, with the interrupts that came meanwhile. */
const CALLS: [vector: number, Registers, stackBytes: number, results?: object][] = [
  [0x11, {}, 16, { ax: 0x4225 }],
  [0x12, {}, 16, { ax: 0x027f }],
  [0x13, { ax: 0 }, 48, { ah: 0, carry: false }],
  [0x13, { ax: 0x0100 }, 32, { ah: 0, carry: false }],
  [0x13, { ax: 0x0209, bx: BUFFER, cx: 0x0501 }, 80, { ax: 9, carry: false }],
  [0x13, { ax: 0x0309, bx: BUFFER, cx: 0x0901 }, 70, { ax: 9, carry: false }],
  [0x13, { ax: 0x0409, cx: 0x0101 }, 78, { ax: 9, carry: false }],
  [0x13, { ax: 0x0201, bx: BUFFER, cx: 0x0120 }, 58, { ax: 0x0400, carry: true }],
  [0x13, { ax: 0x0202, bx: 0xff00, cx: 1 }, 70, { ax: 2, carry: false }],
  [0x13, { ax: 0x0201, bx: BUFFER, cx: 1, dx: 1 }, 80, { ax: 0x8000, carry: true }],
  [0x13, { ax: 0x0201, bx: BUFFER, cx: 1, dx: 0x0080 }, 22, { ah: 1, carry: true }],
  [0x13, { ax: 0x0800 }, 32, { bx: 4, cx: 0x4f12, dx: 0x0101 }],
  [0x13, { ax: 0x0800, dx: 1 }, 30, { cx: 0, dx: 1 }],
  [0x13, { ax: 0x0800, dx: 0x0080 }, 22, { ah: 1, carry: true, dx: 0x0080 }],
  [0x13, { ax: 0x1500 }, 34, { ah: 2, carry: false }],
  [0x13, { ax: 0x1500, dx: 1 }, 26, { ah: 0, carry: false }],
  [0x13, { ax: 0x1500, dx: 0x0080 }, 22, { ah: 1, carry: true }],
  [0x13, { ax: 0x1600 }, 66, { ah: 0, carry: false }],
  [0x13, { ax: 0x1704 }, 36, { ah: 0, carry: false }],
  [0x13, { ax: 0x1800, cx: 0x4f12 }, 34, { ah: 0, carry: false }],
  [0x13, { ax: 0x4100, bx: 0x55aa }, 22, { ah: 1, carry: true }],
  [0x14, { ax: 0x00e3 }, 20, { ah: 0x60 }],
  [0x14, { ax: 0x0141 }, 26, { ax: 0x6041 }],
  [0x14, { ax: 0x0200 }, 44, { ah: 0xe0 }],
  [0x14, { ax: 0x0300 }, 20, { ax: 0x60b0 }],
  [0x14, { ax: 0x0400, cx: 0x0307 }, 22, { ax: 0x60b0 }],
  [0x14, { ax: 0x0500 }, 20, { bx: 1 }],
  [0x14, { ax: 0x0300, dx: 1 }, 20, { ax: 0x0300 }],
  [0x15, { ax: 0x4f1e }, 8, { ax: 0x861e, carry: true }],
  [0x15, { ax: 0x8000 }, 8, { ax: 0x8000, carry: true }],
  [0x15, { ax: 0x8100 }, 8, { ax: 0x8100, carry: true }],
  [0x15, { ax: 0x8200 }, 8, { ax: 0x8200, carry: true }],
  [0x15, { ax: 0x8400 }, 10, { ax: 0x00f0, carry: false }],
  [0x15, { ax: 0x8500 }, 8, { ax: 0x8500, carry: true }],
  [0x15, { ax: 0x8800 }, 14, { ax: 0x0500, carry: false }],
  [0x15, { ax: 0x9000 }, 8, { ax: 0x9000, carry: false }],
  [0x15, { ax: 0x9100 }, 8, { ax: 0x9100, carry: false }],
  [0x15, { ax: 0x8301 }, 18, { carry: false }],
  [0x15, { ax: 0xc000 }, 10, { ah: 0, carry: false }],
  [0x15, { ax: 0xc100 }, 12, { es: 0x9fc0 }],
  [0x15, { ax: 0xc205, bx: 0x0300 }, 52, { ah: 0, carry: false, bx: 0x0300 }],
  [0x15, { ax: 0xc201 }, 46, { ah: 0, carry: false, bx: 0x00aa }],
  [0x15, { ax: 0xc204 }, 46, { ah: 0, carry: false, bx: 0 }],
  [0x15, { ax: 0xc206 }, 46, { ah: 0, carry: false, bx: 0, cx: 2, dx: 0x0064 }],
  [0x15, { ax: 0xc300 }, 14, { carry: false }],
  [0x15, { ax: 0xc400 }, 10, { dx: 0x0100 }],
  [0x15, { ax: 0xc402 }, 12, { carry: false }],
  [0x15, { ax: 0xe801 }, 8, { ah: 0x86, carry: true }],
  [0x15, { ax: 0x2401 }, 8, { ah: 0x86, carry: true }],
  [0x15, { ax: 0x8600, cx: 1 }, 36, { carry: false }],
  [0x15, { ax: 0x8700, cx: 8, si: 0xc000 }, 32, { ah: 0, carry: false }],
  [0x16, { ax: 0x0100 }, 28, { zero: true }],
  [0x16, { ax: 0x0500, cx: 0x1e61 }, 22, { al: 0 }],
  [0x16, { ax: 0x1100 }, 28, { ax: 0x1e61, zero: false }],
  [0x16, { ax: 0 }, 28, { ax: 0x1e61 }],
  [0x16, { ax: 0x0200 }, 20, { al: 0x20 }],
  [0x16, { ax: 0x1200 }, 20, { ax: 0x0020 }],
  [0x16, { ax: 0x0305, bx: 0x010c }, 60],
  [0x17, { ax: 0x0041 }, 20],
  [0x17, { ax: 0x0100 }, 22],
  [0x17, { ax: 0x0200 }, 18, { ax: 0x9000 }],
  [0x17, { ax: 0x0200, dx: 1 }, 18, { ax: 0x0200 }],
  [0x17, { ax: 0x0200, dx: 2 }, 18, { ax: 0x0200 }],
  [0x1a, { ax: 0x0100, cx: 1 }, 16],
  [0x1a, { ax: 0 }, 16, { al: 0, cx: 1 }],
  [0x1a, { ax: 0x0300, cx: 0x1200 }, 22, { carry: false }],
  [0x1a, { ax: 0x0200 }, 22, { cx: 0x1200, carry: false }],
  [0x1a, { ax: 0x0500, cx: 0x1991, dx: 0x0101 }, 22, { carry: false }],
  [0x1a, { ax: 0x0400 }, 22, { cx: 0x1991, dx: 0x0101 }],
  [0x1a, { ax: 0x0600, cx: 0x0100 }, 22, { carry: false }],
  [0x1a, { ax: 0x0700 }, 18, { carry: false }],
  [0x1a, { ax: 0xb101 }, 16, { carry: true }],
  [0x05, {}, 78],
  [0x08, {}, 22],
  [0x09, {}, 42],
  [0x0b, {}, 12],
  [0x0e, {}, 18],
  [0x70, {}, 18],
  [0x74, {}, 26],
  [0x10, { ax: 3 }, 60],
  [0x10, { ax: 0x0100, cx: 0x0607 }, 28],
  [0x10, { ax: 0x0200, dx: 0x1800 }, 30],
  [0x10, { ax: 0x0300 }, 24, { cx: 0x0607, dx: 0x1800 }],
  [0x10, { ax: 0x0500 }, 28],
  [0x10, { ax: 0x0601, dx: 0x1010 }, 36],
  [0x10, { ax: 0x0701, dx: 0x1010 }, 36],
  [0x10, { ax: 0x0800 }, 28, { al: 0x20 }],
  [0x10, { ax: 0x0941, bx: 7, cx: 1 }, 32],
  [0x10, { ax: 0x0a41, bx: 7, cx: 1 }, 32],
  [0x10, { ax: 0x0b00, bx: 1 }, 32],
  [0x10, { ax: 0x0c01 }, 24],
  [0x10, { ax: 0x0d00 }, 24],
  [0x10, { ax: 0x0e41, bx: 7 }, 42],
  [0x10, { ax: 0x0e0a }, 44],
  [0x10, { ax: 0x0e07 }, 54],
  [0x10, { ax: 0x0f00 }, 24, { ax: 0x5003 }],
  [0x10, { ax: 0x1000 }, 32],
  [0x10, { ax: 0x1012, cx: 4, dx: BUFFER }, 38],
  [0x10, { ax: 0x101b, cx: 4 }, 38],
  [0x10, { ax: 0x1114 }, 34],
  [0x10, { ax: 0x1130, bx: 0x0600 }, 24, { cx: 0x0010, dx: 0x0018 }],
  [0x10, { ax: 0x1200, bx: 0x0010 }, 24, { bx: 3, cx: 9 }],
  [0x10, { ax: 0x1301, bx: 7, cx: 0x005a, dx: 0x1800, bp: BUFFER }, 62],
  [0x10, { ax: 0x1a00 }, 26, { al: 0x1a, bx: 8 }],
  [0x10, { ax: 0x1b00, di: BUFFER }, 32, { al: 0x1b }],
  [0x10, { ax: 0x1c00, cx: 7 }, 24, { al: 0x1c }],
  [0x10, { ax: 0x1c01, bx: BUFFER, cx: 7 }, 66, { al: 0x1c }],
  [0x10, { ax: 0x1c02, bx: BUFFER, cx: 7 }, 66, { al: 0x1c }],
  [0x10, { ax: 0x0012 }, 62],
  [0x10, { ax: 0x0200, dx: 0x1800 }, 30],
  [0x10, { ax: 0x0601, dx: 0x1010 }, 36],
  [0x10, { ax: 0x0800 }, 48, { al: 0 }],
  [0x10, { ax: 0x0941, bx: 7, cx: 1 }, 36],
  [0x10, { ax: 0x0c01 }, 28],
  [0x10, { ax: 0x0d00 }, 26, { al: 1 }],
  [0x10, { ax: 0x0e41, bx: 7 }, 46],
  [0x10, { ax: 0x0e0a }, 34],
  [0x10, { ax: 0x1301, bx: 7, cx: 0x005a, dx: 0x1800, bp: BUFFER }, 72],
  [0x10, { ax: 0x0013 }, 60],
  [0x10, { ax: 0x0200, dx: 0x1800 }, 30],
  [0x10, { ax: 0x0601, dx: 0x1010 }, 38],
  [0x10, { ax: 0x0800 }, 40, { al: 0 }],
  [0x10, { ax: 0x0941, bx: 7, cx: 1 }, 42],
  [0x10, { ax: 0x0c01 }, 24],
  [0x10, { ax: 0x0d00 }, 24, { al: 1 }],
  [0x10, { ax: 0x0e41, bx: 7 }, 52],
  [0x10, { ax: 0x0e0a }, 46],
  [0x10, { ax: 0x1301, bx: 7, cx: 0x005a, dx: 0x1800, bp: BUFFER }, 86],
];

/** Ours saves every register on entry, where IBM's saves those that a function changes. */
const SLACK_BYTES = 20;
/** A timer tick may come at the deepest point, or not. */
const TICK_BYTES = 22;

function callAll(guest: Guest) {
  guest.machine.run(3);
  guest.storeWords(MOVE_TABLE + 0x10, [0xffff, BUFFER, 0x9300, 0, 0xffff, 0, 0x9310, 0]);
  const calls = CALLS.map(([vector, registers, ibmBytes, expected = {}]) => {
    const name = `${vector.toString(16)}:${(registers.ax ?? 0).toString(16)}`;
    const result = guest.measure(vector, registers);
    expect.soft(result, name).toMatchObject(expected);
    return { name, ibmBytes, bytes: result.stackBytes };
  });
  // The read to FF00h went on into the next 64 KB.
  expect(guest.words(0x10100, 1)).toEqual([1]);
  return calls;
}

it("gives IBM's results, on about as much of the caller's stack", (context) => {
  const calls = callAll(new Guest(context, { model: '8580-111' }));
  expect(calls.filter(({ bytes, ibmBytes }) => bytes > ibmBytes + SLACK_BYTES)).toEqual([]);
});

it.for(['8580-111', '8565'] as const)("has true records of IBM's ROM for the %s", (model, context) => {
  const rom = joinSystemRom(needsRoms(context, ...IBM_ROMS[model]).map((path) => readFileSync(path)));
  const calls = callAll(new Guest(context, { model, rom }));
  expect(calls.filter(({ bytes, ibmBytes }) => bytes > ibmBytes + TICK_BYTES)).toEqual([]);
});

it('keeps the upper halves of the registers in the services that use them', (context) => {
  const guest = new Guest(context);
  guest.storeWords(MOVE_TABLE + 0x10, [0xffff, BUFFER, 0x9300, 0, 0xffff, 0, 0x9310, 0]);
  const names = ['ax', 'bx', 'cx', 'dx', 'si', 'di', 'bp'];
  const mark = names.map((name, index) => `or e${name}, ${(index + 1) << 16}`).join('\n');
  const show = names.map((name) => `shr e${name}, 16`).join('\n');
  for (const [vector, registers] of [
    [0x15, { ax: 0x8700, cx: 8, si: MOVE_TABLE }],
    [0x15, { ax: 0x8600, dx: 2000 }],
    [0x13, { ax: 0x0201, cx: 0x0101, bx: BUFFER }],
    [0x14, { ax: 0x0141 }],
  ] as const) {
    const result = guest.run(`${mark}\nint ${vector}\n${show}\nret`, registers);
    expect(names.map((name) => result[name])).toEqual([1, 2, 3, 4, 5, 6, 7]);
  }
});

it("times a game adapter's sticks, and gives 0 for an axis with none", (context) => {
  const guest = new Guest(context);
  const { clock } = guest.machine;
  const lengthsNs = [670e3, 1340e3, Number.POSITIVE_INFINITY, 335e3];
  let startNs = Number.NEGATIVE_INFINITY;
  guest.machine.channel.board.attachPorts(0x201, 0x201, {
    read: () => lengthsNs.reduce((bits, ns, axis) => bits | (Number(!(clock.nowNs - startNs > ns)) << axis), 0xe0),
    write: () => {
      startNs = clock.nowNs;
    },
  });
  expect(guest.int(0x15, { ax: 0x8400 }).al).toBe(0xe0);
  const { ax, bx, cx, dx } = guest.int(0x15, { ax: 0x8400, dx: 1 });
  // A unit is eight periods of 1.193 MHz.
  expect([ax, bx, cx, dx]).toEqual([100, 200, 0, 50].map((units) => expect.closeTo(units, -1)));
});

it.for(['8580-111', '8565'] as const)(
  "gives a card the setup writes that IBM's POST for the %s does",
  (model, context) => {
    const rom = joinSystemRom(needsRoms(context, ...IBM_ROMS[model]).map((path) => readFileSync(path)));
    const adf = parse('AdapterId 6A10h AdapterName "A" NumBytes 2 FixedResources pos[1]=00010010b').model;
    const { cmos } = automaticConfiguration(
      { machine: MACHINES[model], cards: [{ slot: 3, id: adf.id, adf }] },
      blankCmos(),
    );
    const [ours, ibms] = [undefined, rom].map((firmware) => {
      const card = new TestCard(adf.id);
      const machine = new Machine({ model, rom: firmware, cmos, cards: { 3: card } });
      machine.run(30, () => machine.post.hasEnded);
      // The Type 2 repeats a write for each block of memory.
      return card.setupWrites.map(String).filter((write, index, all) => write !== all[index - 1]);
    });
    expect([ours.length, ours]).toEqual([model === '8565' ? 7 : 9, ibms]);
  },
);

it('notes that a program asked for Advanced BIOS, and refuses', (context) => {
  const guest = new Guest(context);
  const { post } = guest.machine;
  expect(post.wasAskedForAbios).toBe(false);
  expect(guest.int(0x15, { ax: 0x0400 })).toMatchObject({ ah: 0x86, carry: true });
  expect([post.wasAskedForAbios, post.stage]).toEqual([true, 'booting']);
});
