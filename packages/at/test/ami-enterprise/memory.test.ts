// Values are from the AMI 486 Enterprise manual, 4.2 to 4.9. Port C90h is our own choice.
import { describe, expect, it } from 'vitest';
import { storageCard, timeOf } from '../../../isa-bus/test/support.ts';
import { enterprise, runOn, startRefresh, write } from './support.ts';

const CONTROL = 0xc90;
const [FAST, CACHE, SYSTEM_SHADOW, VIDEO_SHADOW] = [1, 2, 4, 8];
const CHIP_CACHE_ON = 'mov eax, 0x10\nmov cr0, eax';

describe('RAM', () => {
  it.each([
    [1, 0x9_ffff],
    [2, 0x1f_ffff],
    [32, 0x1ff_ffff],
    [8 + 2 * 16, 0x27f_ffff],
    [32 + 4 * 16, 0x5ff_ffff],
  ])('of %i MB ends where the tables say, without 640 KB to 1 MB', (memoryMb, last) => {
    const { bus } = enterprise({ memoryMb, stockCards: { video: false } });
    const addresses = [0x9_ffff, 0xa_0000, 0xd_0000, 0xe_ffff, last, last + 1];
    for (const address of addresses) bus.writeMemory(address, 0x5a);
    expect(addresses.map((address) => bus.readMemory(address))).toEqual([0x5a, 0xff, 0xff, 0xff, 0x5a, 0xff]);
  });

  it('refuses a size that no banks make', () => {
    expect(() => enterprise({ memoryMb: 128 })).toThrow('cannot hold 128 MB');
  });
});

describe('the ROM', () => {
  const rom = new Uint8Array(0x2_0000).fill(0xe0).fill(0xf4, 0x1_0000);

  it.each([
    [false, 0x11, 0x20],
    [true, 0xe0, 0],
  ])('with the factory test %s leaves E0000h to the slots or not', (factoryTest, atE0000, inputBit5) => {
    const card = storageCard('memory', 0xe_0000);
    card.bytes[0] = 0x11;
    const { bus } = enterprise({ rom, cards: { 1: card }, switches: { factoryTest } });
    const read = [0xe_0000, 0xf_0000, 0xfffe_0000, 0xffff_ffff, 0xff_ffff].map((address) => bus.readMemory(address));
    expect(read).toEqual([atE0000, 0xf4, 0xe0, 0xf4, 0xff]);
    bus.writeIo(0x64, 0xc0);
    expect(bus.readIo(0x60) & 0x20).toBe(inputBit5);
  });

  it('is shadowed, as is the video ROM, which then hides its card; neither shadow can be written', (context) => {
    const card = storageCard('memory', 0xc_0000);
    const source = `
      mov ax, 0xf000
      mov es, ax
      xor si, si
      xor di, di
      mov cx, 0x100
      es rep movsd
      mov byte [fs:dword 0xf8000], 0x22
      mov byte [fs:dword 0xc0000], 0x33
      call show
      OUTB ${CONTROL}, ${FAST | SYSTEM_SHADOW | VIDEO_SHADOW}
      mov byte [fs:dword 0xf8000], 0x44
      mov byte [fs:dword 0xc0000], 0x44
      call show
      OUTB ${CONTROL}, ${FAST}
    show:
      mov al, [fs:dword 0xf8000]
      MARK
      mov al, [fs:dword 0xc0000]
      MARK
      cmp sp, 0x8000
      je $ + 3
      ret`;
    card.bytes[0] = 0x11;
    card.slave.write = () => {};
    const { values } = runOn(context, source, { cards: { 1: card }, stockCards: { video: false } });
    expect(values).toEqual([0xf4, 0x11, 0x22, 0x33, 0xf4, 0x11]);
  });
});

it('leaves a card its RAM at C0000h while that is not shadowed', (context) => {
  const card = storageCard('memory', 0xc_0000);
  runOn(context, 'mov byte [fs:dword 0xc0001], 0x33', { cards: { 1: card }, stockCards: { video: false } });
  expect(card.bytes[1]).toBe(0x33);
});

it("keeps the Weitek's window from the slots", () => {
  const [inside, above] = [0xc0ff_f000, 0xc100_0000].map((at) =>
    storageCard('memory', at, { width: 32 }, { memoryAddressBits: 32 }),
  );
  const { bus } = enterprise({ cards: { 1: inside, 2: above } });
  expect([bus.readMemory(0xc0ff_f000), bus.readMemory(0xc100_0000)]).toEqual([0xff, 0]);
});

describe('the caches', () => {
  it.for([
    ['none', '', 0x1000, 4],
    ['the module', `OUTB ${CONTROL}, ${FAST | CACHE}`, 0x9_fffc, 1],
    ['the module', `OUTB ${CONTROL}, ${FAST | CACHE}`, 0x1ff_fffc, 1],
    ['the module, above 32 MB', `OUTB ${CONTROL}, ${FAST | CACHE}`, 0x200_0000, 4],
    ["the 486's", CHIP_CACHE_ON, 0x10_0000, 1],
  ] as const)('%s: the clocks of a read', ([, setup, address, clocks], context) => {
    const read = `MARK
mov ebx, [fs:dword ${address}]
MARK`;
    // The last pair of marks has an instruction of one clock and the same length, which reads nothing.
    const source = `${setup}
${read}
${read}
MARK
lea ebx, [fs:dword ${address}]
MARK`;
    const { timesNs } = runOn(context, source, { memoryMb: 36 });
    expect((timesNs[3] - timesNs[2] - (timesNs[5] - timesNs[4])) / 30 + 1).toBe(clocks);
  });

  it('never hold the RAM of a card, which may change it', (context) => {
    const card = storageCard('memory', 0xd0_0000, { width: 16 }, { memoryAddressBits: 24 });
    card.slave.read = () => ++card.bytes[0];
    const read = 'mov al, [fs:dword 0xd00000]\nMARK';
    const source = `${CHIP_CACHE_ON}\nOUTB ${CONTROL}, ${FAST | CACHE}\n${read}\n${read}`;
    expect(runOn(context, source, { cards: { 1: card } }).values).toEqual([1, 2]);
  });

  it.each([
    [{}, 0x23],
    [{ cache128Kb: false }, 0x13],
    [{ cacheModule: false }, 0x01],
  ])('show their size with %o', (switches, control) => {
    const machine = enterprise({ switches });
    write(machine, [CONTROL, FAST | CACHE]);
    expect(machine.bus.readIo(CONTROL)).toBe(control);
  });
});

describe('speed', () => {
  it.each([
    [false, 30],
    [true, 40],
  ])('with clock25Mhz %s a clock takes %i ns', (clock25Mhz, ns) => {
    const machine = enterprise({ switches: { clock25Mhz } });
    expect(timeOf(machine, () => machine.step()) / machine.processor.clocks).toBe(ns);
  });

  it("is high at power-on; slow holds the processor for counter 2's one-shot at each refresh", () => {
    const machine = enterprise();
    const millisecondsFor1 = () => timeOf(machine, () => machine.bus.spendNs(1e6)) / 1e6;
    startRefresh(machine);
    write(machine, [0x4b, 0x92], [0x4a, 60]);
    expect(machine.turboLight).toBe(true);
    expect(millisecondsFor1()).toBeLessThan(1.05);
    write(machine, [CONTROL, 0]);
    expect(millisecondsFor1()).toBeCloseTo(15.086 / (15.086 - 7.5), 1);
    write(machine, [0x4a, 90]);
    expect(millisecondsFor1()).toBeCloseTo(15.086 / (15.086 - 11.25), 1);
  });

  it('is changed by the turbo switch and by software, and either undoes the other', () => {
    const machine = enterprise();
    const lights = [
      () => machine.pressTurboSwitch(),
      () => write(machine, [CONTROL, FAST]),
      () => write(machine, [CONTROL, 0]),
      () => machine.pressTurboSwitch(),
      () => machine.pressTurboSwitch(),
      () => machine.restart(),
    ].map((action) => {
      action();
      return machine.turboLight;
    });
    expect(lights).toEqual([false, true, false, true, false, true]);
  });
});
