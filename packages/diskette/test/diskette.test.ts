import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { Diskette, DisketteError, isDisketteImage, toDosName } from '../src/index.ts';

const SIZES_KB = [360, 720, 1200, 1440, 2880];
const pattern = (length, step = 7) => Uint8Array.from({ length }, (_, index) => index * step + (index >> 9));
const same = (a, b) => Buffer.from(a).equals(b);

function tool(context, name, args, cwd) {
  const program = needsProgram(context, name, name === 'fsck.fat' ? 'dosfstools' : 'mtools');
  return execFileSync(program, args, { cwd, maxBuffer: 1 << 24 });
}

describe.each(SIZES_KB)('a diskette of %i KB', (sizeKb) => {
  it('passes fsck.fat, and mtools reads it', (context) => {
    const diskette = Diskette.create({ sizeKb, label: 'option 1' });
    diskette.write('@6a10.adf', pattern(70_000));
    diskette.write('empty', pattern(0));
    for (let n = 0; n < 40; n++) diskette.write(`dos/drivers/file${n}.sys`, pattern(n * 100));
    diskette.write('@6A10.ADF', pattern(90_001, 3), new Date(1991, 5, 17, 9, 30));
    const folder = scratch({ 'a.img': diskette.bytes });

    expect(tool(context, 'fsck.fat', ['-n', 'a.img'], folder).toString()).toMatch(/^fsck.*\na\.img: 45 files, .*\n$/);
    expect(same(tool(context, 'mtype', ['-i', 'a.img', '::@6A10.ADF'], folder), pattern(90_001, 3))).toBe(true);
    expect(same(tool(context, 'mtype', ['-i', 'a.img', '::DOS/DRIVERS/FILE39.SYS'], folder), pattern(3900))).toBe(true);
    const listing = tool(context, 'mdir', ['-i', 'a.img'], folder).toString();
    expect(listing).toContain('is OPTION 1');
    expect(listing).toMatch(/@6A10 +ADF +90001 1991-06-17 +9:30/);
    expect(Number(listing.match(/([\d ]+) bytes free/)[1].replaceAll(' ', ''))).toBe(diskette.freeBytes);
  });

  it('reads what mtools wrote, and adds to it', (context) => {
    const folder = scratch({ 'gap.bin': pattern(3000), 'a long name.txt': pattern(5), 'sc.exe': pattern(20_000) });
    const mtools = (name, ...args) => tool(context, name, ['-i', 'a.img', ...args], folder);
    mtools('mformat', '-C', '-f', String(sizeKb), '-v', 'REFDISK', '::');
    mtools('mcopy', 'gap.bin', 'a long name.txt', '::');
    mtools('mmd', '::SUB');
    mtools('mdel', '::gap.bin');
    mtools('mcopy', 'sc.exe', '::SUB');

    const diskette = Diskette.open(readFileSync(join(folder, 'a.img')));
    expect(diskette.label).toBe('REFDISK');
    expect(diskette.list().map((file) => file.path)).toEqual(['ALONGN~1.TXT', 'SUB/SC.EXE']);
    expect(same(diskette.read('sub/sc.exe'), pattern(20_000))).toBe(true);

    diskette.write('NEW.ADF', pattern(5000));
    const after = scratch({ 'a.img': diskette.bytes });
    tool(context, 'fsck.fat', ['-n', 'a.img'], after);
    expect(same(tool(context, 'mtype', ['-i', 'a.img', '::a long name.txt'], after), pattern(5))).toBe(true);
  });
});

it('reads back every file that was written, whatever was replaced', () => {
  const write = fc.tuple(fc.stringMatching(/^([AB]\/)?[C-E@]\.(ADF|DGS)$/), fc.nat(9000), fc.nat(255));
  fc.assert(
    fc.property(fc.constantFrom(360, 1440), fc.array(write, { maxLength: 12 }), (sizeKb, writes) => {
      const diskette = Diskette.create({ sizeKb });
      const wanted = new Map(writes.map(([path, length, step]) => [path, pattern(length, step)]));
      for (const [path, length, step] of writes) diskette.write(path, pattern(length, step));
      const reopened = Diskette.open(diskette.bytes);
      expect(new Set(reopened.list().map((file) => file.path))).toEqual(new Set(wanted.keys()));
      for (const [path, content] of wanted) expect(same(reopened.read(path), content)).toBe(true);
    }),
    { seed: 1987 },
  );
});

describe('a write that cannot succeed', () => {
  it('leaves the image as it was', () => {
    const diskette = Diskette.create({ sizeKb: 360 });
    diskette.write('A/OLD.BIN', pattern(1000));
    const before = diskette.bytes.slice();
    expect(() => diskette.write('A/OLD.BIN', pattern(400_000))).toThrow(/needs 400000 bytes, and 361472 are free/);
    expect(() => diskette.write('B/NEW.BIN', pattern(400_000))).toThrow(/does not fit/);
    expect(() => diskette.write('A', pattern(1))).toThrow('A is a folder');
    expect(() => diskette.write('A/OLD.BIN/X', pattern(1))).toThrow('A/OLD.BIN is a file');
    expect(same(diskette.bytes, before)).toBe(true);
    expect(same(diskette.read('A/OLD.BIN'), pattern(1000))).toBe(true);
  });

  it('says when the root folder is full', () => {
    const diskette = Diskette.create({ sizeKb: 720 });
    for (let n = 0; n < 112; n++) diskette.write(`F${n}`, pattern(0));
    expect(() => diskette.write('LAST', pattern(0))).toThrow('the root folder holds 112 names');
  });

  it.each([
    ['my card.adf', 'it has a space'],
    ['straße.adf', 'the character "ß"'],
    ['..', 'nothing comes before the dot'],
    ['a.b.c', 'more than one dot'],
    ['ninechars.adf', '9 characters, and 8 fit'],
    ['system.json', '4 characters, and 3 fit'],
    ['nul.txt', 'a device'],
  ])('refuses the name %s', (name, reason) => {
    expect(() => toDosName(name)).toThrow(reason);
  });
});

describe('a damaged image', () => {
  // On 1.44 MB the first FAT is sector 1 and the root folder sector 19. The file takes clusters 2, 3 and 4.
  const FAT = 512;
  const ROOT = 19 * 512;
  function damagedBy(offset, bytes) {
    const diskette = Diskette.create();
    diskette.write('ONE.ADF', pattern(1500));
    diskette.write('SUB/TWO.ADF', pattern(10));
    diskette.bytes.set(typeof bytes === 'string' ? Buffer.from(bytes) : bytes, offset);
    return diskette.bytes;
  }

  it.each([
    ['a loop', FAT + 3, [0x03, 0x20, 0x00], 'the chain of ONE.ADF loops at cluster 2'],
    ['a chain off the end', FAT + 3, [0x00, 0x4f], 'ONE.ADF leads to cluster 3840'],
    ['a short file', ROOT + 28, [0, 0x10], 'ONE.ADF is short: it should have 4096 bytes, and its chain holds 1536'],
    ['a name that climbs', ROOT, '../../X ', 'the name "../../X.ADF"'],
    ['a folder called ..', ROOT + 32, '..         ', 'the name ".."'],
    ['an escape in a name', ROOT, '\x1b[2J', 'the name "%1B[2J.ADF"'],
    ['a shared cluster', ROOT + 32 + 26, [3], 'ONE.ADF and SUB share cluster 3'],
  ])('is refused for %s', (_name, offset, bytes, message) => {
    expect(() => Diskette.open(damagedBy(offset, bytes))).toThrow(message);
  });

  it('is read without its unused tail, and refused when a byte of a file is missing', () => {
    const diskette = Diskette.create();
    diskette.write('A.ADF', pattern(1500));
    const end = 33 * 512 + 1500;
    expect(Buffer.compare(Diskette.open(diskette.bytes.subarray(0, end)).bytes, diskette.bytes)).toBe(0);
    const cut = diskette.bytes.subarray(0, end - 1);
    expect(isDisketteImage(cut)).toBe(true);
    expect(() => Diskette.open(cut)).toThrow(
      'it has 18395 bytes, and its boot sector says 1474560; A.ADF is not whole',
    );
    expect(() => Diskette.open(cut.subarray(0, 512))).toThrow('its directory is not whole');
  });

  it('is read by its media byte when the boot sector has no parameters', () => {
    expect(Diskette.open(damagedBy(0, new Uint8Array(512))).read('ONE.ADF')).toEqual(pattern(1500));
  });

  // The Model P70's Reference Diskette has the first, and every OS/2 diskette the second.
  it.each([
    ['CLIP\x7f   EXE', 'CLIP%7F.EXE'],
    ['EA DATA  SF', 'EA DATA. SF'],
  ])('is not to be confused with one that holds the name %j', (stored, path) => {
    expect(Diskette.open(damagedBy(ROOT, stored)).read(path)).toEqual(pattern(1500));
  });

  it('never fails in another way', () => {
    const place = fc.oneof(
      fc.nat(35),
      fc.integer({ min: FAT, max: FAT + 12 }),
      fc.integer({ min: ROOT, max: ROOT + 64 }),
    );
    fc.assert(
      fc.property(place, fc.uint8Array({ maxLength: 4 }), (offset, bytes) => {
        try {
          const diskette = Diskette.open(damagedBy(offset, bytes));
          for (const file of diskette.list()) diskette.read(file.path);
        } catch (error) {
          expect(error).toBeInstanceOf(DisketteError);
        }
      }),
      { seed: 1987, numRuns: 200 },
    );
  });

  it('is named when it is from an Amiga', () => {
    const amiga = new Uint8Array(901_120);
    amiga.set(Buffer.from('DOS\0'));
    expect(() => Diskette.open(amiga)).toThrow('Amiga');
  });
});
