// What may differ between a save and a restore, and what is refused.
import { createHash } from 'node:crypto';
import { DisketteMedium } from '@mca-kit/chips';
import { type Card, PosRegisters } from '@mca-kit/mca-bus';
import { readStateFile, writeStateFile } from '@mca-kit/pc';
import { Machine } from '@mca-kit/ps2';
import { CallLog, checksum, StateError } from '@mca-kit/sim';
import { describe, expect, it, type TestContext } from 'vitest';
import { type AdapterContext, defineAdapter, FixedDisk, STOCK_CARDS } from '../../src/index.ts';
import {
  DISK_BYTES,
  differences,
  disketteOf,
  runToHalt,
  stockSystem,
  systemOf,
  tourImage,
  valuesIn,
} from './support.ts';

const ADF = `AdapterId 06A10h AdapterName "Counter" NumBytes 1
  NamedItem Prompt "Port" Choice "300h" pos[0]=XXXXXX0Xb io 300h-301h int 5  Choice "310h" pos[0]=XXXXXX1Xb io 310h-311h int 5 Help ""`;
const blank = () => new DisketteMedium(new Uint8Array(1474560));

describe('a file', () => {
  const state = new Machine().saveState();
  const changed = (at: number, value: number) => state.map((byte, index) => (index === at ? value : byte));

  it.for<[string, Uint8Array]>([
    ['it is empty', new Uint8Array(0)],
    ['it is not a saved state of mca-kit', new TextEncoder().encode('{ "version": 1 }')],
    ['it is cut short: it has 20 bytes', state.subarray(0, 20)],
    [`it is cut short: it has 5000 of ${state.length} bytes`, state.subarray(0, 5000)],
    ['its format is version 2, and this release reads up to 1', changed(16, 2)],
    ['it is damaged: its checksum is wrong', Buffer.concat([state, new Uint8Array(1)])],
    ['it holds no machine', writeStateFile({})],
    [
      'its contents make no sense',
      writeStateFile({ ...readStateFile(state), machine: { board: { rtc: { bytes: [] } } } }),
    ],
  ])('is refused if %s', ([cause, bytes]) => {
    expect(() => new Machine({ state: bytes })).toThrow(cause);
  });

  it('is refused whichever byte is damaged', () => {
    for (let at = 0; at < state.length; at += at < 40 ? 1 : 997) {
      expect(() => readStateFile(changed(at, state[at] ^ 0x10)), `byte ${at}`).toThrow(StateError);
    }
  });

  it('may lack a name that this release has, and have one that it lacks', () => {
    const tree = readStateFile(state);
    tree.machine.board.cmosExtension = { high: 5, colour: 'blue' };
    const values = valuesIn(new Machine({ state: writeStateFile(tree) }).saveState());
    expect(['low', 'high'].map((name) => values.get(`/machine/board/cmosExtension/${name}`))).toEqual([0, 5]);
  });

  it("has MurmurHash3's checksums", () => {
    const sums = ['', 'test', 'The quick brown fox jumps over the lazy dog'].map(
      (text) => checksum(Buffer.from(text)) >>> 0,
    );
    expect(sums).toEqual([0, 0xba6bd213, 0x2e4ff723]);
  });
});

describe('another system', () => {
  const state = new Machine().saveState();

  it.for<[string, ConstructorParameters<typeof Machine>[0]]>([
    ['the board of the 8580-071, and this one has the board of the 8565', { model: '8565' }],
    ['2 MB on the board, and this one has 1 MB', { memoryMb: 1 }],
    ['no coprocessor, and this one has a coprocessor', { coprocessor: true }],
    ["the built-in firmware, and this one has its owner's ROM", { rom: new Uint8Array(0x10000) }],
    [
      'no card in slot 3, and this one has a card in slot 3',
      { cards: { 3: Object.assign(new PosRegisters(1), { decode: () => undefined }) } },
    ],
    ['no drive B', { diskettes: [undefined, blank()] }],
  ])('is refused: %s', ([cause, options]) => {
    expect(() => new Machine({ ...options, state })).toThrow(cause);
  });

  it('is refused for a card with another ID, another pinned choice, or another address', () => {
    const adapter = defineAdapter((card) => void card.ports({}));
    const first = systemOf([[ADF, adapter]], { savable: true });
    first.run(30, () => first.standstill !== undefined);
    const state = first.saveState();
    expect(() => systemOf([[ADF.replace('6A10', '6A11'), adapter]], { state })).toThrow(
      'had card 6A10 in slot 1, and this one has 6A11',
    );
    expect(() => systemOf([[ADF.replace('300h-301h', '320h-321h'), adapter]], { state })).toThrow(
      /card in slot 1 at .*300h.*it at .*320h/,
    );
    const system = { ...first.system, cards: [{ ...first.system.cards[0], choices: { Port: '310h' } }] };
    expect(() => systemOf([[ADF, adapter]], { state, system })).toThrow(
      'no choice for "Port" in slot 1, and this one has "310h"',
    );
    expect(() => systemOf([[ADF, adapter]], { state, cards: {} })).toThrow(
      'a model in slot 1, and this one has a card with no model',
    );
  });
});

describe('firmware', () => {
  const noise = (bytes: number) =>
    new Uint8Array(createHash('shake128', { outputLength: bytes }).update('rom').digest());
  const holdsPartOf = (state: Uint8Array, rom: Uint8Array) =>
    [...valuesIn(state).values()].some(
      (value) => value instanceof Buffer && value.includes(Buffer.from(rom.subarray(0x2100, 0x2120))),
    );

  it('is the saved one, though the built-in one has changed', () => {
    const tree = readStateFile(new Machine().saveState());
    const earlier = noise(0x20000);
    tree.machine.board.memory = { ...tree.machine.board.memory, rom: earlier };
    const machine = new Machine({ state: writeStateFile(tree) });
    expect(machine.readMemory(0xf1230, 16)).toEqual(earlier.subarray(0x11230, 0x11240));
    expect(holdsPartOf(machine.saveState(), earlier)).toBe(true);
  });

  it("is left out if it is the owner's, and so is its copy in RAM", () => {
    const options = { model: '8580-111', rom: noise(0x20000) } as const;
    const machine = new Machine(options);
    // While the ROM is on, writes to it go to the RAM under it.
    const copy = options.rom.map((byte, at) => (at === 0x2000 ? ~byte : byte));
    for (let at = 0x2000; at < 0x4000; at++) machine.channel.writeMemory(0xe0000 + at, copy[at]);
    machine.channel.writeIo(0xe1, machine.channel.readIo(0xe1) & ~2);
    const state = machine.saveState();
    expect(holdsPartOf(state, options.rom)).toBe(false);
    expect(new Machine({ ...options, state }).readMemory(0xe2000, 0x2000)).toEqual(copy.subarray(0x2000, 0x4000));
    expect(() => new Machine({ ...options, rom: copy, state })).toThrow("its owner's ROM with checksum");
  });

  it("is left out if it is the owner's for the ESDI card", () => {
    const rom = Uint8Array.of(0x55, 0xaa, 0x20, ...noise(0x3ffd));
    const esdi = (rom?: Uint8Array, state?: Uint8Array) =>
      systemOf([[STOCK_CARDS.esdi.adfText({}), STOCK_CARDS.esdi.adapter({ rom })]], { state });
    const state = esdi(rom).saveState();
    expect(holdsPartOf(state, rom)).toBe(false);
    expect(differences(state, esdi(rom, state).saveState())).toEqual([]);
    expect(() => esdi(undefined, state)).toThrow('and this one has the built-in ROM');
  });
});

describe('what the guest wrote', () => {
  let tour: { image: Uint8Array; diskette: DisketteMedium; disk: FixedDisk; state: Uint8Array } | undefined;
  function afterTour(context: TestContext) {
    if (tour) return tour;
    const image = tourImage(context);
    const [diskette, disk] = [disketteOf(image), new FixedDisk(new Uint8Array(DISK_BYTES))];
    const system = stockSystem({ diskettes: [diskette] }, undefined, disk);
    system.machine.watchPorts((port) => port === 0x2fb && system.machine.typist.type('ok'));
    tour = { image, diskette, disk, state: runToHalt(system).saveState() };
    expect([diskette.modified, disk.modified]).toEqual([true, true]);
    return tour;
  }
  const same = (one?: Uint8Array, other?: Uint8Array) => Buffer.from(one ?? []).equals(other as Uint8Array);
  const hasChanged = ({ drives }: Machine) => Reflect.get(drives[0], 'changed');

  it('comes back into the images as they were given', (context) => {
    const { image, state, ...written } = afterTour(context);
    const [diskette, disk] = [disketteOf(image), new FixedDisk(new Uint8Array(DISK_BYTES))];
    const { machine } = stockSystem({ state, diskettes: [diskette] }, undefined, disk);
    expect([same(diskette.bytes, written.diskette.bytes), same(disk.bytes, written.disk.bytes)]).toEqual([true, true]);
    expect([diskette.modified, disk.modified, hasChanged(machine), machine.state.notes]).toEqual([
      true,
      true,
      false,
      [],
    ]);
  });

  it('is there already in images that were saved with it', (context) => {
    const { state, ...written } = afterTour(context);
    const [diskette, disk] = [disketteOf(written.diskette.bytes), new FixedDisk(written.disk.bytes.slice())];
    const { machine } = stockSystem({ state, diskettes: [diskette] }, undefined, disk);
    expect([diskette.modified, disk.modified, hasChanged(machine)]).toEqual([false, false, false]);
  });

  it('stays in a drive that is given no diskette, and in the next state', (context) => {
    const { image, state, diskette } = afterTour(context);
    const system = stockSystem({ state });
    expect([same(system.machine.drives[0].medium?.bytes, diskette.bytes), hasChanged(system.machine)]).toEqual([
      true,
      false,
    ]);
    const { machine } = stockSystem({ state: system.saveState(), diskettes: [disketteOf(image)] });
    expect([same(machine.drives[0].medium?.bytes, diskette.bytes), hasChanged(machine)]).toEqual([true, false]);
  });

  it('is not put on another diskette, even one that differs only where the guest wrote', (context) => {
    const { image, state } = afterTour(context);
    const other = image.slice().fill(7, 3 * 36 * 512, 3 * 36 * 512 + 1);
    const diskette = disketteOf(other);
    const { machine } = stockSystem({ state, diskettes: [diskette] });
    expect([same(diskette.bytes, other), hasChanged(machine)]).toEqual([true, true]);
    expect(machine.state.notes).toEqual([
      'Drive A has another diskette now, without what the guest wrote to the last.',
    ]);
  });

  it('does not reach a new diskette if it was on its way', (context) => {
    const system = stockSystem({ diskettes: [disketteOf(tourImage(context))] });
    let bytes = 0;
    // The format takes 72 bytes.
    system.machine.channel.observe({
      cycle: ({ master, space, write }) =>
        master.level === 2 && space === 'io' && write && ++bytes === 300 && system.machine.stop(),
    });
    system.run(30);
    const [kept, other] = [undefined, blank()].map((diskette) => {
      const restored = stockSystem({ state: system.saveState(), diskettes: [diskette] });
      restored.run(0.006);
      return restored.machine.drives[0].medium?.modified;
    });
    expect([kept, other]).toEqual([true, false]);
  });

  it('rules out another fixed disk', (context) => {
    const other = new FixedDisk(new Uint8Array(DISK_BYTES).fill(1, 9000, 9001));
    expect(() => stockSystem({ state: afterTour(context).state }, undefined, other)).toThrow(
      'the fixed disk has changed',
    );
  });
});

describe("a user's model", () => {
  interface Quirks {
    step?: number;
    delayNs?: number;
    interrupts?: boolean;
    waitNs?: number;
    romByte?: number;
  }
  const counter = ({ step = 1, delayNs = 5000, interrupts = true, waitNs = 0, romByte = 1 }: Quirks) =>
    defineAdapter((card: AdapterContext) => {
      let count = 0;
      const irq = card.interrupt();
      const timer = card.timer(() => interrupts && irq.raise());
      card.ports({ read: () => (count += step), write: () => timer.start(delayNs), waitNs });
      card.rom(Uint8Array.of(0x55, 0xaa, 1, romByte), { base: 0xd0000, size: 512 });
    });
  const machineWith = (quirks: Quirks, state?: Uint8Array) =>
    systemOf([[ADF, counter(quirks)]], { savable: !state, state, autoconfigure: false }).machine;

  function used() {
    const machine = machineWith({});
    const { channel } = machine;
    for (const [port, value] of [
      [0x96, 8],
      [0x102, 1],
      [0x96, 0],
      [0x300, 0],
    ])
      channel.writeIo(port, value);
    channel.readMemory(0xd0000);
    channel.idleNs(10_000);
    expect([channel.readIo(0x300), channel.readIo(0x300), channel.irqLines]).toEqual([1, 2, 1 << 5]);
    return machine;
  }

  it('comes back with its own variables', () => {
    const { channel } = machineWith({}, used().saveState());
    expect([channel.readIo(0x300), channel.irqLines]).toEqual([3, 1 << 5]);
  });

  it.for<[string, Quirks]>([
    ['gave 2h, not 1h', { step: 2 }],
    ['its timer was not due', { delayNs: 6000 }],
    ['its interrupts or requests were others', { interrupts: false }],
    ['it held CD CHRDY for another time', { waitNs: 200 }],
    ['its ROM at D0000h held other bytes', { romByte: 2 }],
  ])('is refused if it replays differently: %s', ([how, quirks]) => {
    expect(() => machineWith(quirks, used().saveState())).toThrow(
      new RegExp(`^the model in slot 1 does not repeat .* s .*${how}`),
    );
  });

  it('comes back from transfers in which it answered itself, its timer fired, and the channel was taken away', () => {
    const master = defineAdapter((card) => {
      const seen = [0, 0, 0];
      const timer = card.timer(() => seen[1]++);
      const requester = card.busMaster({
        level: 7,
        transfer(bus) {
          requester.release();
          timer.start(1000);
          for (;;) seen[2] += bus.readIo(0x300, 1) > 0 ? 1 : 0;
        },
      });
      card.ports({ size: 3, read: (offset) => (offset === 0 ? ++seen[0] : seen[offset]), write: requester.request });
    });
    const make = (state?: Uint8Array) =>
      systemOf([[ADF, master]], { savable: true, state, autoconfigure: false }).machine;
    const first = make();
    const { channel } = first;
    for (const [port, value] of [
      [0x96, 8],
      [0x102, 1],
      [0x96, 0],
      [0x300, 0],
    ])
      channel.writeIo(port, value);
    channel.idleNs(50_000);
    expect(channel.monitor.findings.map(({ rule }) => rule)).toContain('burst-timeout');
    const counts = [make(first.saveState()), first].map((machine) =>
      [0, 1, 2].map((at) => machine.channel.readIo(0x300 + at)),
    );
    expect(counts[0]).toEqual(counts[1]);
    expect([counts[0][1], counts[0][2] > 20]).toEqual([1, true]);
  });

  it('is not logged unless a save is wanted', () => {
    const card: Card = counter({}).create(systemOf([[ADF, counter({})]]).system.cards[0].adf!);
    const machine = new Machine({ cards: { 1: card } });
    expect(machine.state.cards[0][1]).toBe(card);
    expect(() => machine.saveState()).toThrow('was not recorded; make the machine with "savable: true"');
  });

  it('has a log that stops at its limit', () => {
    const log = new CallLog(undefined, 0, 1);
    for (let call = 0; call < 300_000; call++) log.begin(1, call).add(1);
    expect(log.contents('it').length).toBe(900_000);
    for (let call = 300_000; call < 400_000; call++) log.begin(1, call).add(1);
    expect(() => log.contents('the model')).toThrow('the model has been asked more than its log of 1 MB holds');
  });
});

it('is not saved in the middle of an instruction', () => {
  const machine = new Machine();
  machine.watchPorts(() => machine.saveState());
  expect(() => machine.run(1)).toThrow('in the middle of a cycle');
});
