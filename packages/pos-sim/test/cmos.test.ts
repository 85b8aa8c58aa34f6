import {
  automaticConfiguration,
  blankCmos,
  type CmosImage,
  crc16,
  formatStateFile,
  parseStateFile,
  readBack,
  type System,
} from '@mca-kit/pos-sim';
import { describe, expect, it } from 'vitest';
import { card, fixed, inOrder, item, PORTS, summary, system } from './support/cards.ts';
import { itemAt, range, seeded, systemOf, times } from './support/systems.ts';

const saved = (machine: System) => automaticConfiguration(machine, blankCmos()).cmos;
const bytes = (memory: Uint8Array, from: number, to: number) => [...memory.subarray(from, to + 1)];

function after(cmos: CmosImage, machine: System, options = {}) {
  const { mismatches, configuration } = automaticConfiguration(machine, cmos, options);
  return { codes: mismatches.map(({ code }) => code), choices: summary(configuration) };
}

describe('the layout', () => {
  it('uses the CRC of CCITT-FALSE', () => {
    expect(crc16(new TextEncoder().encode('123456789'))).toBe(0x29b1);
  });

  it("gives the bytes of a Model 80 that IBM's own programs configured, CRC included", () => {
    const cmos = blankCmos();
    cmos.rtc.fill(0xff, 0x19, 0x31).set([0x00, 0x0d], 0x35);
    const { rtc } = automaticConfiguration(inOrder(), cmos, { afterPost: true }).cmos;
    expect(bytes(rtc, 0x10, 0x33)).toEqual([
      0x40,
      0,
      0,
      0,
      0x01,
      0x80,
      0x02,
      0x00,
      0x0d,
      ...times(24, () => 0xff),
      0x9f,
      0xc1,
      0xa6,
    ]);
  });

  it('has a record of 35 bytes for each slot, and a CRC over 000h to 160h', () => {
    const { extension } = saved(system([card(8, 0xddff, 'FixedResources pos[0]=0101010Xb pos[1]=00010111b')]));
    expect(bytes(extension, 0xf5, 0x117)).toEqual([0xff, 0xdd, 0x02, 0x55, 0x17, ...times(30, () => 0)]);
    expect(bytes(extension, 0x23, 0x29)).toEqual([0xff, 0xff, 0x00, 0x01, 0, 0, 0]);
    expect(crc16(extension.subarray(0, 0x163))).toBe(0);
  });

  it.each([0x00, 0x5a])("leaves the bytes that IBM's program does not touch at %i", (value) => {
    const cmos = blankCmos();
    cmos.rtc.fill(value, 0x19, 0x31);
    cmos.extension.fill(value, 0x118, 0x161);
    const { rtc, extension } = automaticConfiguration(inOrder(PORTS), cmos).cmos;
    expect(new Set([...bytes(rtc, 0x19, 0x30), ...bytes(extension, 0x118, 0x160)])).toEqual(new Set([value]));
  });

  it('stores bytes beyond NumBytes, and keeps them', () => {
    const machine = inOrder(item('P', '"a" pos[3]=00000001b', '"b" pos[3]=00000010b pos[31]=10000000b'));
    const cmos = saved({ ...machine, cards: [{ ...machine.cards[0], choices: { P: 'b' } }] });
    expect([...bytes(cmos.extension, 2, 6), cmos.extension[34]]).toEqual([2, 1, 0, 0, 2, 0x80]);
    expect(automaticConfiguration(machine, cmos)).toMatchObject({ mismatches: [], cmos });
  });

  it('forgets a second drive and a coprocessor that were removed', () => {
    const cmos = saved({ ...inOrder(), disketteDrives: 2, coprocessor: true });
    const { rtc } = automaticConfiguration(inOrder(), cmos).cmos;
    expect([rtc[0x10], rtc[0x14]]).toEqual([0x40, 0x01]);
  });

  it('counts a memory card as it comes and goes, but not memory beyond a gap', () => {
    const extendedKb = ({ rtc }: CmosImage) => rtc[0x17] + 256 * rtc[0x18];
    const withCard = automaticConfiguration(inOrder(fixed('mem 200000h-5FFFFFh')), saved(inOrder())).cmos;
    expect(extendedKb(withCard)).toBe(1024 + 4096 + 384);
    expect(extendedKb(automaticConfiguration(inOrder(), withCard).cmos)).toBe(1024 + 384);
    expect(extendedKb(saved(inOrder(fixed('mem 300000h-5FFFFFh'))))).toBe(1024 + 384);
  });

  it('records two drives, a coprocessor and the split memory of each board', () => {
    const { rtc } = saved({ ...system([], '8565'), disketteDrives: 2, coprocessor: true, memoryMb: 4 });
    expect([rtc[0x10], rtc[0x14], rtc[0x17] + 256 * rtc[0x18]]).toEqual([0x44, 0x43, 3 * 1024 + 256]);
    expect(bytes(saved(system([], '8580-041')).rtc, 0x17, 0x18)).toEqual([0x80, 0x01]);
  });
});

describe('Automatic Configuration', () => {
  // The owner moved slot 2 to 320h by hand; the pin is gone when the machine next starts.
  const owned = () => saved(system([card(2, 0x6002, PORTS, { choices: { Ports: '320h' } })]));
  const unpinned = system([card(2, 0x6002, PORTS)]);

  it('changes nothing when nothing changed', () => {
    expect(automaticConfiguration(unpinned, owned())).toMatchObject({ mismatches: [], cmos: owned() });
  });

  it.each([
    [161, 'rtc', 0x0e, 0x80],
    [162, 'rtc', 0x31, 0x01],
    [162, 'extension', 0x160, 0x01],
  ] as const)('starts afresh after error %i (%s)', (code, store, offset, flipped) => {
    const cmos = owned();
    cmos[store][offset] ^= flipped;
    expect(after(cmos, unpinned)).toEqual({ codes: [code], choices: ['300h'] });
  });

  it('configures only the new card after 165, and round the old one though its slot is higher', () => {
    const cmos = saved(unpinned);
    expect(after(cmos, inOrder(PORTS, PORTS))).toEqual({ codes: [165], choices: ['310h', '300h'] });
  });

  it('configures a moved card afresh', () => {
    expect(after(owned(), system([card(3, 0x6002, PORTS)]))).toEqual({ codes: [165, 165], choices: ['300h'] });
  });

  it("takes POST's count after 164, and keeps the choices", () => {
    const cmos = owned();
    cmos.rtc.set([0x80, 0x15], 0x35);
    expect(after(cmos, unpinned, { afterPost: true })).toEqual({ codes: [164], choices: ['320h'] });
    expect(bytes(automaticConfiguration(unpinned, cmos, { afterPost: true }).cmos.rtc, 0x17, 0x18)).toEqual([
      0x80, 0x15,
    ]);
  });

  it('keeps the choices when only the equipment changed', () => {
    expect(after(owned(), { ...unpinned, coprocessor: true })).toEqual({ codes: [162], choices: ['320h'] });
  });

  it('lets a new pin win over the saved choice', () => {
    expect(after(owned(), system([card(2, 0x6002, PORTS, { choices: { Ports: '310h' } })])).choices).toEqual(['310h']);
  });

  it("keeps the slot's other choices beside a new pin", () => {
    const body = PORTS + item('Mode', '"a" pos[1]=XXXXXXX0b', '"b" pos[1]=XXXXXXX1b');
    const pinning = (choices: Record<string, string>) => system([card(1, 0x6001, body, { choices })]);
    expect(after(saved(pinning({ Mode: 'b' })), pinning({ Ports: '320h' })).choices).toEqual(['320h,b']);
  });

  it('enables a disabled card once a new pin makes room for it', () => {
    const cards = (choices = {}) => system([card(1, 1, PORTS, { choices }), card(2, 2, fixed('io 300h-300h'))]);
    expect(after(saved(cards()), cards()).choices).toEqual(['300h', 'disabled']);
    expect(after(saved(cards()), cards({ Ports: '310h' })).choices).toEqual(['310h', '']);
  });

  it('leaves saved cards enabled when their ADFs come to conflict, and does not pass them', () => {
    const cmos = saved(inOrder(fixed('arb 5'), fixed('arb 6')));
    const result = automaticConfiguration(inOrder(fixed('arb 5'), fixed('arb 5')), cmos);
    expect(result).toMatchObject({ cmos, configuration: { ok: false, conflicts: [{ wanted: { slot: 2 } }] } });
  });

  it('keeps the record of a card whose ADF has gone missing', () => {
    expect(automaticConfiguration(system([{ slot: 2, id: 0x6002 }]), owned()).cmos).toEqual(owned());
  });

  it('configures a card once its missing ADF turns up', () => {
    expect(after(saved(system([{ slot: 2, id: 0x6002 }])), unpinned).choices).toEqual(['300h']);
  });

  it('enables a disabled card when its rival goes, though by the manual only the solver does', () => {
    const cmos = saved(inOrder(fixed('io 300h-32Fh'), PORTS));
    expect(after(cmos, unpinned).choices).toEqual(['300h']);
    expect(after(cmos, unpinned, { setup: '1987' }).choices).toEqual(['disabled']);
    expect(after(cmos, unpinned, { setup: '1987', solve: true }).choices).toEqual(['300h']);
  });

  describe('with the solver, a saved Off', () => {
    const GAME = item('Game', '"On" pos[1]=XXXXXXX1b io 300h-300h', '"Off" pos[1]=XXXXXXX0b');

    it('stays if the owner chose it', () => {
      const cmos = saved(system([card(1, 0x6001, GAME, { choices: { Game: 'Off' } })]));
      expect(after(cmos, inOrder(GAME), { solve: true }).choices).toEqual(['Off']);
    });

    it('is turned on if a conflict caused it', () => {
      const cmos = saved(inOrder(PORTS, GAME));
      expect(after(cmos, inOrder(PORTS, GAME)).choices).toEqual(['300h', 'Off']);
      expect(after(cmos, inOrder(PORTS, GAME), { solve: true }).choices).toEqual(['310h', 'On']);
    });
  });
});

describe('reading back', () => {
  it.each([0b1001_0011, 0b1001_1011])('knows a disabled serial port, whichever one is selected (%i)', (byte) => {
    const cmos = saved(inOrder());
    cmos.rtc[0x31] = byte;
    expect(readBack(inOrder(), cmos).board.items.map(({ choice }) => choice)).toEqual(['Disabled', 'PARALLEL_1']);
  });

  it('gives the choices that were written, through the state file', () => {
    for (let seed = 0; seed < 30; seed++) {
      const random = seeded(seed);
      const choices = () => times(1 + random(16), () => [range('io', 0x1000 + 8 * random(60), 8)]);
      const machine = systemOf(
        times(1 + random(8), () => ({ fixed: [], items: times(random(14), (field) => itemAt(field, choices())) })),
      );
      const { configuration, cmos } = automaticConfiguration(machine, blankCmos());
      const read = readBack(machine, parseStateFile(formatStateFile(cmos)));
      const essence = ({ slots }: typeof read) =>
        slots.map(({ id, enabled, pos, items }) => [id, enabled, pos, items.map(({ choice }) => choice)]);
      expect(essence(read)).toEqual(essence(configuration));
    }
  });

  it.each([
    [(text: string) => text.slice(0, 900), 'truncated or damaged'],
    [(text: string) => text.replace('"version": 1', '"version": 2'), 'format version 2, from a newer mca-kit'],
    [(text: string) => text.replace('00 ', ''), 'its "rtc" holds 63 bytes; it needs 64'],
    [(text: string) => text.replace('00 ', 'GG '), 'row 1 of its "rtc"'],
    [() => 'null', 'not a state file'],
  ])('refuses a damaged state file (%#)', (damage, cause) => {
    expect(() => parseStateFile(damage(formatStateFile(blankCmos())))).toThrow(cause);
  });
});
