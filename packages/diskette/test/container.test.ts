import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DOS_PROGRAM, savedskfOf, telediskOf, zipOf } from '../../../test/support/containers.ts';
import { needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { Diskette, DisketteError, otherContainer, readContainer, readMember, toRawImage } from '../src/index.ts';

const ADF = 'AdapterId 6A21h\r\nAdapterName "Card"\r\nNumBytes 1\r\n';
const diskette = Diskette.create({ sizeKb: 720 });
diskette.write('@6A21.ADF', Buffer.from(ADF));
const IMAGE = diskette.bytes;

const raw = (text: string) => Buffer.from(text, 'latin1');
const texts = (bytes: Uint8Array) =>
  Object.fromEntries(readContainer(bytes).files.map(({ path, bytes }) => [path, String(Buffer.from(bytes))]));

describe('a download', () => {
  it.each([
    ['a short image', IMAGE.subarray(0, 8192)],
    ['SAVEDSKF', savedskfOf(IMAGE)],
    ['the old SAVEDSKF', savedskfOf(IMAGE).fill(0x58, 1, 2).fill(0, 38, 40)],
    ['a ZIP of an image and a note', zipOf({ 'disk/OPT.IMG': IMAGE, 'README.TXT': 'Hello' })],
    ['a self-extractor of SAVEDSKF', Buffer.concat([DOS_PROGRAM, zipOf({ 'OPT.DSK': savedskfOf(IMAGE) })])],
    ['a ZIP in a ZIP', zipOf({ 'a.zip': zipOf({ 'a.img': IMAGE }) })],
  ])('gives the diskette back from %s', (_name, bytes) => {
    expect(texts(bytes)).toEqual({ '@6A21.ADF': ADF });
    expect(Buffer.compare(toRawImage(bytes).bytes, IMAGE)).toBe(0);
  });

  it.for(['-9', '-0', '-fz', '-fd'])(
    "reads what Info-ZIP's zip %s makes, also as a self-extractor",
    (flag, context) => {
      const zip = needsProgram(context, 'zip');
      const cwd = scratch({ 'a/@6A21.ADF': ADF.repeat(9), 'a/empty': '' });
      const expected = { 'a/@6A21.ADF': ADF.repeat(9), 'a/empty': '' };
      execFileSync(zip, ['-qr', flag, 'a.zip', 'a'], { cwd });
      const archive = readFileSync(join(cwd, 'a.zip'));
      expect(texts(archive)).toEqual(expected);
      // XMODEM pads a file to a multiple of 128 bytes.
      expect(texts(Buffer.concat([archive, Buffer.alloc(100, 0x1a)]))).toEqual(expected);
      if (flag === '-fz') return;
      const sfx = scratch({ 'a.exe': Buffer.concat([DOS_PROGRAM, archive]) });
      execFileSync(zip, ['-qA', 'a.exe'], { cwd: sfx });
      expect(texts(readFileSync(join(sfx, 'a.exe')))).toEqual(expected);
    },
  );

  it('shows several diskettes as folders, and puts none of them in a drive', () => {
    const zip = zipOf({ 'A.IMG': IMAGE, 'B.DSK': savedskfOf(IMAGE) });
    expect(Object.keys(texts(zip))).toEqual(['A.IMG/@6A21.ADF', 'B.DSK/@6A21.ADF']);
    expect(readMember(zip, 'a.img')).toHaveLength(737_280);
    expect(() => toRawImage(zip)).toThrow('holds 2 diskettes (A.IMG, B.DSK)');
  });

  it('puts loose files on a new diskette, and says which do not go', () => {
    const { bytes, unread } = toRawImage(zipOf({ 'my card/@6a21.adf': ADF, 'my card/read me.txt': '' }));
    expect(Diskette.open(bytes).list()).toEqual([
      { path: '@6A21.ADF', sizeBytes: ADF.length, modified: new Date(1990, 3, 2, 12) },
    ]);
    expect(unread).toEqual([{ path: 'my card/read me.txt', cause: expect.stringContaining('8.3') }]);
  });

  it.each([
    ['../A.ADF', {}, 'lead out'],
    ['x/../../A.ADF', {}, 'lead out'],
    ['/A.ADF', {}, 'lead out'],
    ['C:/A.ADF', {}, 'lead out'],
    ['.. /A.ADF', {}, 'lead out'],
    ['x\\..\\..\\A.ADF', {}, 'lead out'],
    ['good.adf', {}, 'twice'],
    ['A.ADF', { method: 1 }, 'CRC'],
    ['A.ADF', { method: 3 }, 'Reduce'],
    ['A.ADF', { method: 6 }, 'CRC'],
    ['A.ADF', { method: 14 }, 'LZMA'],
    ['A.ADF', { flags: 1 }, 'password'],
    ['A.ADF', { crc: 1 }, 'CRC'],
    ['A.ADF', { sizeBytes: 5 }, 'CRC'],
  ])('passes over %s %j, and reads the rest', (path, entry, cause) => {
    const { files, unread } = readContainer(zipOf({ 'GOOD.ADF': ADF, [path]: { content: ADF, ...entry } }));
    expect(files.map((file) => file.path)).toEqual(['GOOD.ADF']);
    expect(unread.map((file) => file.cause)).toEqual([expect.stringContaining(cause)]);
  });

  it('unpacks no more than 64 MB, over all its levels', () => {
    const inner = zipOf({ zeros: new Uint8Array(33 << 20) });
    expect(readContainer(zipOf({ 'a.zip': inner, 'b.zip': inner })).unread).toEqual([
      { path: 'b.zip', cause: expect.stringContaining('limit of 64 MB') },
    ]);
  });

  it.each([
    [zipOf({ a: ADF }).subarray(0, 60), 'the ZIP has no directory'],
    [savedskfOf(IMAGE).subarray(0, 8000), 'it has 8000 bytes, and its SAVEDSKF header says 8704'],
  ])('is refused when it is cut short', (bytes, message) => {
    expect(() => readContainer(bytes)).toThrow(message);
  });

  it('fails only with a DisketteError, and never gives a wrong byte from a ZIP', () => {
    const whole = Buffer.concat([
      DOS_PROGRAM.subarray(0, 8),
      zipOf({ 'A.ADF': ADF, 'b.zip': zipOf({ 'B.ADF': ADF }) }),
    ]);
    const property = fc.property(fc.nat(whole.length - 1), fc.nat(255), (offset, byte) => {
      try {
        const found = texts(Buffer.from(whole).fill(byte, offset, offset + 1));
        return Object.values(found).every((text) => text === ADF);
      } catch (error) {
        return error instanceof DisketteError;
      }
    });
    fc.assert(property, { seed: 1987, numRuns: 1500 });
  });
});

describe('another container', () => {
  it.each([
    [telediskOf(ADF), /Teledisk.*dsktrans/],
    [raw('IMD 1.18: 01/01/1990\r\n\x1a\x05\0\0\x09'), /ImageDisk.*dsktrans/],
    [raw('CQ\x14\0\x02'), /CopyQM.*dsktrans/],
    [savedskfOf(IMAGE).fill(0x5a, 1, 2), /compressed SAVEDSKF.*LOADDSKF/],
    [raw('HXCPICFE\0\x50'), /HxC/],
    [raw('\x22\x9c-lh5-\x10\0\0\0'), /LHA.*7-Zip/],
    [raw('\x60\xea\x28\0\x1e'), /ARJ/],
    [raw('7z\xbc\xaf\x27\x1c'), /7z/],
    [raw('Rar!\x1a\x07\0'), /RAR/],
    [gzipSync(ADF), /gzip/],
    [DOS_PROGRAM, /if it writes a diskette/],
  ])('is named with its tool (%#)', (bytes, message) => {
    expect(() => readContainer(bytes)).toThrow(message);
  });

  it.each(['TD card', 'IMD notes\r\n\x1a', 'SCP\r\n', '; -lh5- packed', 'MZ-80', 'CAPS', ADF])(
    'is not seen in %j',
    (text) => {
      expect(otherContainer(raw(text))).toBeUndefined();
    },
  );
});
