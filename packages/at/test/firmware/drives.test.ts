// Expected values: Ralf Brown's Interrupt List for INT 13h, and the manual's Appendix B for the drive types.
import { DisketteMedium } from '@mca-kit/chips';
import { describe, expect, it } from 'vitest';
import { numberedImage } from '../../../../test/support/guest.ts';
import { Guest, numberedDisk } from './support.ts';

const BUFFER = 0x20000;
/** What DOS 4 leaves a service, interrupts included. */
const DOS_4_STACK_BYTES = 100;

function place(cylinder: number, head: number, sector: number, drive: number) {
  return { cx: ((cylinder & 0xff) << 8) | ((cylinder >> 8) << 6) | sector, dx: (head << 8) | drive, es: BUFFER >> 4 };
}

describe('the fixed disk service', () => {
  it('reads, writes, verifies and formats a drive of a listed type and one of 64 heads', (context) => {
    const fixedDisks = [numberedDisk(615, 4, 17), numberedDisk(40, 64, 32)];
    fixedDisks[1].bytes.set([0x55, 0xaa], 510);
    const faults = [{ kind: 'bad-sector', drive: 'C', cylinder: 7, head: 1, sector: 3 }] as const;
    const guest = new Guest(context, { fixedDisks, faults });
    const blocksRead = (count: number) =>
      Array.from({ length: count }, (_, index) => guest.words(BUFFER + 512 * index, 2)).map(
        ([low, high]) => low + high * 0x10000,
      );

    const [offset, segment] = guest.words(4 * 0x41, 2);
    const table = Buffer.from(guest.machine.readMemory(segment * 16 + offset, 16));
    expect([table.readUInt16LE(0), table[2], table.readUInt16LE(5), table.readUInt16LE(12), table[14]]).toEqual([
      615, 4, 300, 615, 17,
    ]);
    const type9 = Buffer.from(guest.machine.readMemory(0xfe401 + 8 * 16, 16));
    expect([type9.readUInt16LE(0), type9[2], type9.readUInt16LE(5), type9[8], type9.readUInt16LE(12)]).toEqual([
      900, 15, 0xffff, 8, 901,
    ]);

    for (const [unit, disk] of fixedDisks.entries()) {
      const { cylinders, heads, sectorsPerTrack } = disk;
      const drive = 0x80 + unit;
      const last = place(cylinders - 2, heads - 1, sectorsPerTrack, 2);
      expect(guest.int(0x13, { ax: 0x0800, dx: drive })).toMatchObject({ carry: false, cx: last.cx, dx: last.dx });
      const size = guest.int(0x13, { ax: 0x1500, dx: drive });
      expect([size.ah, size.cx * 0x10000 + size.dx]).toEqual([3, (cylinders - 1) * heads * sectorsPerTrack]);

      // Over the end of a cylinder.
      const at = place(cylinders - 3, heads - 1, sectorsPerTrack - 1, drive);
      const block = (cylinders - 2) * heads * sectorsPerTrack - 2;
      const read = guest.measure(0x13, { ...at, ax: 0x0204 });
      expect(read).toMatchObject({ carry: false, ax: 4 });
      expect(read.stackBytes).toBeLessThan(DOS_4_STACK_BYTES);
      expect(blocksRead(4)).toEqual([block, block + 1, block + 2, block + 3]);
      guest.store(BUFFER + 3 * 512 - 1, [0x77]);
      expect(guest.int(0x13, { ...at, bx: 512, ax: 0x0303 })).toMatchObject({ carry: false, ax: 3 });
      expect([disk.bytes[block * 512], disk.bytes[(block + 2) * 512 - 1]]).toEqual([(block + 1) & 0xff, 0x77]);
      expect(guest.int(0x13, { ...at, ax: 0x0404 })).toMatchObject({ carry: false, ax: 4 });

      for (const outside of [place(cylinders, 0, 1, drive), place(0, heads, 1, drive), place(0, 0, 0, drive)]) {
        expect(guest.int(0x13, { ...outside, ax: 0x0201 })).toMatchObject({ carry: true, ax: 0x0400 });
      }
      expect(guest.int(0x13, { ax: 0x0100, dx: drive }).ah).toBe(4);
      for (const ax of [0x0000, 0x0900, 0x0c00, 0x0d00, 0x1000, 0x1100, 0x1400]) {
        expect(guest.int(0x13, { ...at, ax }), ax.toString(16)).toMatchObject({ carry: false, ah: 0 });
      }

      guest.store(
        BUFFER,
        Array.from({ length: sectorsPerTrack }, (_, index) => [index === 2 ? 0x80 : 0, index + 1]).flat(),
      );
      expect(guest.int(0x13, { ...place(5, 2, 0, drive), ax: 0x0500 }).carry).toBe(false);
      expect(guest.int(0x13, { ...place(5, 2, 1, drive), ax: 0x0205 })).toMatchObject({ carry: true, ax: 0x0a02 });
      expect(blocksRead(2)).toEqual([0, 0]);
    }

    expect(guest.int(0x13, { ...place(7, 1, 1, 0x80), ax: 0x0205 })).toMatchObject({ carry: true, ax: 0x1002 });
    expect(guest.int(0x13, { ...place(1, 0, 1, 0x80), ax: 0x0280 }).ax).toBe(128);
    expect(blocksRead(128).at(-1)).toBe(68 + 127);
    expect(guest.int(0x13, { ...place(1, 0, 1, 0x80), ax: 0x0281 }).ah).toBe(9);

    // A long write with wrong check bytes spoils the sector, as diagnostics do on purpose.
    expect(guest.int(0x13, { ...place(9, 0, 1, 0x80), ax: 0x0a02 }).ax).toBe(2);
    expect(guest.words(BUFFER + 516, 1)).toEqual([9 * 68 + 1]);
    guest.store(BUFFER + 100, [1]);
    expect(guest.int(0x13, { ...place(9, 0, 1, 0x80), ax: 0x0b02 }).ax).toBe(2);
    expect([1, 2].map((sector) => guest.int(0x13, { ...place(9, 0, sector, 0x80), ax: 0x0201 }).ah)).toEqual([0x10, 0]);

    expect(guest.int(0x13, { ax: 0x1500, dx: 0x82 })).toMatchObject({ carry: false, ah: 0 });
    expect(guest.int(0x13, { ax: 0x4100, bx: 0x55aa, dx: 0x80 })).toMatchObject({ carry: true, ah: 1 });
    expect(guest.int(0x13, { ...place(0, 1, 1, 0), ax: 0x0201 }).carry).toBe(false);
    expect(guest.words(BUFFER, 1)).toEqual([18]);
  });
});

describe('the diskette service', () => {
  const MEDIA = { 360: [40, 9], 720: [80, 9], 1200: [80, 15], 1440: [80, 18] } as const;

  // The drive's type, its last cylinder and sector, whether it has a change line, and what it can hold.
  it.for([
    [360, 1, 0x2709, 1, [360]],
    [1200, 2, 0x4f0f, 2, [1200, 360]],
    [720, 3, 0x4f09, 2, [720]],
    [1440, 4, 0x4f12, 2, [1440, 720]],
  ] as const)('knows a drive of %i KB', ([driveKb, bx, cx, kind, media], context) => {
    const guest = new Guest(context, {
      diskettes: [undefined],
      disketteDrivesKb: [1440, driveKb],
      fixedDisks: [numberedDisk(4, 2, 17)],
      memoryMb: 1,
    });
    for (const kb of media) {
      const [cylinders, sectors] = MEDIA[kb];
      const medium = new DisketteMedium(numberedImage(kb));
      guest.machine.drives[1].insert(medium);
      const last = place(cylinders - 1, 1, sectors, 1);
      if (kind === 2) expect(guest.int(0x13, { ...last, ax: 0x0201 }).ah).toBe(6);
      const read = guest.measure(0x13, { ...last, ax: 0x0201 });
      expect(read).toMatchObject({ carry: false, ax: 1 });
      expect(read.stackBytes).toBeLessThan(DOS_4_STACK_BYTES);
      expect(guest.words(BUFFER, 1)).toEqual([2 * kb - 1]);
      expect(guest.int(0x13, { ax: 0x0800, dx: 1 })).toMatchObject({ bx, cx, dx: 0x0102 });

      const track = place(cylinders - 1, 1, 0, 1);
      expect(guest.int(0x13, { ax: 0x1800, cx: ((cylinders - 1) << 8) | sectors, dx: 1 }).ah).toBe(0);
      guest.store(BUFFER, Array.from({ length: sectors }, (_, index) => [cylinders - 1, 1, index + 1, 2]).flat());
      expect(guest.int(0x13, { ...track, ax: 0x0500 }).ah).toBe(0);
      expect(medium.bytes.at(-1)).toBe(0xf6);
    }
    expect(guest.int(0x13, { ax: 0x1500, dx: 1 }).ah).toBe(kind);
    if (driveKb < 1440) expect(guest.int(0x13, { ax: 0x1800, cx: 0x4f12, dx: 1 }).ah).toBe(0x0c);
    // An 8237 cannot carry into its page register.
    expect(guest.int(0x13, { ...place(0, 0, 1, 0), bx: 0xff00, ax: 0x0201 })).toMatchObject({ carry: true, ah: 9 });
  });
});
