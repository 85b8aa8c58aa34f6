import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { mca } from '../../../test/support/mca.ts';
import { needsPosix, needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';

const adf = (name = 'Carte à puce') => `AdapterId 6A10h\nAdapterName "${name}"\nNumBytes 1\n`;
const DOS_ADF = Buffer.from('AdapterId 6A10h\r\nAdapterName "Carte \x85 puce"\r\nNumBytes 1\r\n', 'latin1');
const PROGRAM = Buffer.from('MZ\n\x00\xff\n', 'latin1');

function folderWith(files) {
  const cwd = scratch(files);
  return { cwd, disk: (...args) => mca(['disk', ...args], { cwd }), read: (name) => readFileSync(join(cwd, name)) };
}

describe('mca disk create', () => {
  it('writes ADFs as DOS needs them and programs as they are', (context) => {
    const { cwd, disk } = folderWith({ 'my card.adf': `\ufeff${adf()}`, 'c6a10.adf': PROGRAM });
    expect(disk('create', 'option.img', 'my card.adf', 'c6a10.adf', '--size', '720').status).toBe(0);

    execFileSync(needsProgram(context, 'fsck.fat', 'dosfstools'), ['-n', 'option.img'], { cwd });
    const type = (name) => execFileSync(needsProgram(context, 'mtype', 'mtools'), ['-i', 'option.img', name], { cwd });
    expect([type('::@6A10.ADF'), type('::C6A10.ADF')]).toEqual([DOS_ADF, PROGRAM]);
  });

  it.each([
    ['an ADF with an error', { '@6A10.adf': 'AdapterId 6A10h\n' }, 1, /@6A10.adf:\d+:\d+: error/],
    ['a character that DOS lacks', { '@6A10.adf': adf('5 €') }, 1, /@6A10.adf:2:16: error: cp437 has no "€"/],
    ['a long name', { 'read me first.txt': '' }, 2, /"read me first.txt" is not a DOS 8.3 name/],
    ['two files with one name', { 'a.adf': adf('A'), 'b.adf': adf('B') }, 2, /a.adf and b.adf would both be @6A10.ADF/],
    ['too much', { 'big.bin': new Uint8Array(1_500_000) }, 2, /BIG.BIN does not fit/],
  ])('writes nothing for %s', (_name, files, status, message) => {
    const { cwd, disk } = folderWith(files);
    const result = disk('create', 'option.img', ...Object.keys(files));
    expect([result.status, result.stdout + result.stderr]).toEqual([status, expect.stringMatching(message)]);
    expect(existsSync(join(cwd, 'option.img'))).toBe(false);
  });

  it('warns when an ADF goes without the program that it calls', () => {
    const { disk } = folderWith({ '@6A10.adf': `${adf()}SysMem 1024`, 'c6a10.adf': PROGRAM });
    expect(disk('create', 'a.img', '@6A10.adf')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('C6A10.ADF is missing'),
    });
    expect(disk('add', 'a.img', '@6A10.adf', 'c6a10.adf').stdout).not.toContain('missing');
  });

  it('keeps an image that exists, unless forced', () => {
    const { disk, read } = folderWith({ '@6A10.adf': adf(), 'option.img': 'precious' });
    expect(disk('create', 'option.img', '@6A10.adf').status).toBe(2);
    expect(String(read('option.img'))).toBe('precious');
    expect(disk('create', 'option.img', '@6A10.adf', '--force').status).toBe(0);
    expect(read('option.img').length).toBe(1_474_560);
  });
});

it('merges the option files of one image into another, lists them and extracts them', () => {
  const { disk, read } = folderWith({
    'old/@6A10.adf': adf('Old'),
    'sc.exe': PROGRAM,
    '@6A10.adf': adf(),
    'x.sys': '',
  });
  disk('create', 'reference.img', 'sc.exe', 'old', '--label', 'Reference');
  disk('create', 'option.img', '@6A10.adf', 'x.sys');
  expect(disk('add', 'reference.img', 'option.img').stdout).toMatch(
    /^replaced @6A10.ADF +from option.img\/@6A10.ADF\nleft out option.img\/X.SYS\nWrote/,
  );

  expect(JSON.parse(disk('list', 'reference.img', '--format', 'json').stdout)).toMatchObject({
    label: 'REFERENCE',
    files: [
      { path: 'SC.EXE', sizeBytes: PROGRAM.length },
      { path: '@6A10.ADF', sizeBytes: DOS_ADF.length },
    ],
  });
  expect(disk('extract', 'reference.img', 'out').status).toBe(0);
  expect([read('out/SC.EXE'), read('out/@6A10.ADF')]).toEqual([PROGRAM, DOS_ADF]);
  expect(disk('extract', 'reference.img', 'out', 'sc.exe').stderr).toContain('already exists');
});

it('leaves an image whole when an addition fails half way', () => {
  const { disk, read } = folderWith({ 'a.bin': 'a', 'b.bin': 'b', 'big.bin': new Uint8Array(1_500_000) });
  disk('create', 'a.img', 'a.bin');
  const before = read('a.img');
  expect(disk('add', 'a.img', 'b.bin', 'big.bin').status).toBe(2);
  expect(read('a.img').equals(before)).toBe(true);
});

it('extracts nothing outside its folder', (context) => {
  needsPosix(context, 'symbolic links');
  const { cwd, disk, read } = folderWith({ 'a.bin': 'new', victim: 'old', 'out/keep': '' });
  disk('create', 'a.img', 'a.bin');
  symlinkSync(join(cwd, 'victim'), join(cwd, 'out/A.BIN'));
  expect(disk('extract', 'a.img', 'out', '--force').stderr).toContain('it is a link');
  expect(String(read('victim'))).toBe('old');

  const image = read('a.img');
  image.write('../EVIL ', 19 * 512);
  writeFileSync(join(cwd, 'a.img'), image);
  expect(disk('extract', 'a.img', 'fresh')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('a.img: the image is damaged'),
  });
  expect(readdirSync(cwd).sort()).toEqual(['a.bin', 'a.img', 'out', 'victim']);
});
