import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Diskette } from '@mca-kit/diskette';
import { describe, expect, it } from 'vitest';
import { DOS_PROGRAM, savedskfOf, telediskOf, zipOf } from '../../../test/support/containers.ts';
import { mca } from '../../../test/support/mca.ts';
import { assemble } from '../../../test/support/nasm.ts';
import { scratch } from '../../../test/support/scratch.ts';

const raw = (text: string) => Buffer.from(text, 'latin1');
const adf = (name = 'Card', id = '6A21') => raw(`AdapterId ${id}h\r\nAdapterName "${name}"\r\nNumBytes 1\r\n`);

function imageOf(files: Record<string, Uint8Array>, year = 1990) {
  const diskette = Diskette.create({ sizeKb: 720 });
  for (const [name, bytes] of Object.entries(files)) diskette.write(name, bytes, new Date(year, 0, 1));
  return Buffer.from(diskette.bytes);
}

function folderWith(files: Record<string, string | Uint8Array>) {
  const cwd = scratch(files);
  const read = (name: string) => readFileSync(join(cwd, name));
  return {
    cwd,
    read,
    run: (...args: string[]) => mca(args, { cwd }),
    fileOn: (image: string, name: string) => Buffer.from(Diskette.open(read(image)).read(name)),
    changed: () => Object.keys(files).filter((name) => !read(name).equals(Buffer.from(files[name]))),
  };
}

const IMAGE = imageOf({ '@6A21.ADF': adf() });
const READ = {
  'adf.zip': zipOf({ '@6A21.ADF': adf() }),
  'img.zip': zipOf({ 'raw.img': IMAGE }),
  'saved.dsk': savedskfOf(IMAGE),
  'sfx.exe': Buffer.concat([DOS_PROGRAM, zipOf({ '@6A21.ADF': adf() })]),
  'short.img': IMAGE.subarray(0, 8192),
};

/** Copies the boot sector to the last sector of a 720 KB diskette. */
const SECTOR_WRITER = `
  bits 16
  xor ax, ax
  mov es, ax
  mov ax, 0301h
  mov bx, 7C00h
  mov cx, (79 << 8) | 9
  mov dx, 0100h
  int 13h
  cli
  hlt`;

describe('downloads', () => {
  it('are searched, and what is passed over is listed', () => {
    const passedOver = {
      '@6A22.ADF.txt': adf(),
      'cut.zip': READ['adf.zip'].subarray(0, 50),
      'old.zip': zipOf({ '@6A23.ADF': { content: 'x', method: 2 } }),
      'opt.td0': telediskOf(''),
      'rf7080a.exe': DOS_PROGRAM,
    };
    const { run } = folderWith({ ...READ, ...passedOver, 'README.md': 'Mine' });
    const { status, stdout, stderr } = run('check', '.');
    expect([status, stdout]).toEqual([0, expect.stringContaining('Checked 5 files')]);
    expect(stderr.trim().split('\n')).toEqual(
      [
        /ADF.txt: its name/,
        /cut.zip: .*cut short/,
        /old.zip\/@6A23.ADF: .*Reduce/,
        /opt.td0: .*Teledisk/,
        /rf7080a/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
    expect(run('check', 'old.zip')).toMatchObject({ status: 2, stderr: expect.stringContaining('Reduce') });
  });

  it('are read by each command', () => {
    const { run, read } = folderWith({
      ...READ,
      'two.zip': zipOf({ 'A.IMG': IMAGE, 'B.IMG': imageOf({ '@6A21.ADF': adf('Other') }) }),
      'system.json': '{ "slots": { "1": { "id": "6A21" } } }',
    });
    expect(run('show', 'two.zip/b.img').stdout).toContain('Other');
    expect(run('check', 'two.zip').stdout).not.toContain('duplicate');
    expect(run('diff', 'saved.dsk', 'img.zip/raw.img/@6A21.ADF').status).toBe(0);
    expect(run('config', 'system.json', '--adf-path', 'sfx.exe')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Card'),
    });
    expect(run('disk', 'list', 'saved.dsk').stdout).toMatch(/^@6A21.ADF +49 {2}1990-01-01/);
    run('disk', 'convert', 'two.zip/A.IMG', 'a.img');
    expect(read('a.img').equals(IMAGE)).toBe(true);
  });

  it('boot, and --write saves only a raw image', (context) => {
    const image = Buffer.from(IMAGE);
    // The guest's code goes after the parameter block, where the image's own jump leads.
    image.set(assemble(context, SECTOR_WRITER), 62);
    const files = { 'a.zip': zipOf({ 'A.IMG': image }), 'a.dsk': savedskfOf(image), 'a.img': image.subarray(0, 8192) };
    const { run, changed, read } = folderWith({ ...files, 'opt.td0': telediskOf('') });
    const boot = (...args: string[]) => run('boot', '--diskette', ...args);
    for (const name of ['a.zip/a.img', 'a.dsk']) expect(boot(name).stdout).toContain(`The guest wrote to ${name}`);
    expect(boot('a.zip', '--write')).toMatchObject({ status: 2, stderr: expect.stringContaining('disk convert') });
    expect(boot('opt.td0')).toMatchObject({ status: 2, stderr: expect.stringContaining('Teledisk') });
    expect(boot('a.img', '--write').stdout).toContain('Saved a.img');
    expect([changed(), read('a.img').equals(image.copyWithin(737_280 - 512, 0, 512))]).toEqual([['a.img'], true]);
  });

  it('are extracted inside the target alone', () => {
    const { cwd, run, read } = folderWith({ 'a.zip': zipOf({ '../EVIL': 'x', 'sub/@6A21.ADF': adf() }) });
    expect(run('disk', 'extract', 'a.zip', 'out')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('../EVIL'),
    });
    expect([readdirSync(cwd).sort(), read('out/sub/@6A21.ADF')]).toEqual([['a.zip', 'out'], adf()]);
  });

  it('are never replaced by a raw image, but a short image grows whole', () => {
    const { run, changed, read, fileOn } = folderWith({ ...READ, 'A.TXT': 'a' });
    for (const name of ['img.zip', 'saved.dsk', 'img.zip/raw.img']) {
      expect(run('disk', 'add', name, 'A.TXT')).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('disk convert'),
      });
    }
    run('disk', 'add', 'short.img', 'A.TXT');
    expect([changed(), read('short.img').length, fileOn('short.img', '@6A21.ADF')]).toEqual([
      ['short.img'],
      737_280,
      adf(),
    ]);
  });
});

it('check --fix and fmt rewrite nothing but the text of an ADF', () => {
  const fixable = 'AdapterId 6A21h\r\nAdapterName "Card"\r\nNumBytes 1,\r\n';
  const files = {
    'opt.td0': telediskOf(fixable),
    'teledisk.adf': telediskOf(fixable),
    'unknown.adf': `HEAD\0\0\0\0\0\0\0\0\r\n${fixable}`,
    'crossed.adf': `${fixable}\0\0\x01\x02a, b\0\x03`,
    'notes.md': `Write this, then stop:\n\n${fixable}`,
    'poem.adf': 'One, two, three\n',
    'boot.asm': ';Only   a comment   \n\n\n\n',
    'a.zip': zipOf({ '@6A21.ADF': { content: fixable, method: 0 } }),
    'card.txt': `; Mine\r\n${fixable}`,
  };
  const { run, changed } = folderWith(files);
  expect(run('check', '--fix', '--unsafe', ...Object.keys(files)).stdout).toMatch(/opt.td0.*it is a Teledisk image/);
  run('fmt', ...Object.keys(files));
  expect(changed()).toEqual(['card.txt']);
});

describe('mca disk add', () => {
  it('copies from a diskette or a ZIP byte for byte', () => {
    const big5 = adf('\xbd\xd0\xbf\xef\xbe\xdc', '6B0F');
    const shiftJis = raw('AdapterId 6B10h\nAdapterName "\x95\x5c\x8e\xa6\x83\x5f"\nNumBytes 1,\n\x1ajunk');
    const { run, fileOn } = folderWith({
      'ref.img': IMAGE,
      'a.img': imageOf({ '@6B0F.ADF': big5 }),
      'b.zip': zipOf({ 'option/_6b10.adf': shiftJis }),
    });
    expect(run('disk', 'add', 'ref.img', 'a.img', 'b.zip').status).toBe(0);
    expect([fileOn('ref.img', '@6B0F.ADF'), fileOn('ref.img', '@6B10.ADF')]).toEqual([big5, shiftJis]);
  });

  it('keeps the newer file, and says so', () => {
    const reference = Diskette.open(imageOf({ 'SC.EXE': raw('old'), 'COMMAND.COM': raw('menu') }, 1987));
    reference.write('@6A21.ADF', adf('New'), new Date(1992, 0, 1));
    const { run, fileOn } = folderWith({
      'ref.img': reference.bytes,
      'option.img': imageOf({ '@6A21.ADF': adf('Old'), 'SC.EXE': raw('new'), 'COMMAND.COM': raw('DOS') }, 1989),
    });
    expect(run('disk', 'add', 'ref.img', 'option.img').stdout).toMatch(
      /^kept +@6A21.ADF +is newer \(1992-01-01\).*\nreplaced SC.EXE .*newer \(1989-01-01.*\nleft out option.img\/COMMAND.COM\n/,
    );
    const names = ['@6A21.ADF', 'SC.EXE', 'COMMAND.COM'];
    expect(names.map((name) => fileOn('ref.img', name))).toEqual([adf('New'), raw('new'), raw('menu')]);
    run('disk', 'add', 'ref.img', 'option.img', '--force');
    expect(fileOn('ref.img', '@6A21.ADF')).toEqual(adf('Old'));
  });

  it('keeps the newer file when the older one has been extracted first', () => {
    const { run, changed } = folderWith({ 'ref.img': IMAGE, 'old.img': imageOf({ '@6A21.ADF': adf('Old') }, 1988) });
    run('disk', 'extract', 'old.img', 'old');
    expect(run('disk', 'add', 'ref.img', 'old').stdout).toMatch(/^kept .*\nref.img is unchanged/);
    expect(changed()).toEqual([]);
  });

  it("does not take a card's own SETUP.EXE for IBM's", () => {
    const { run, fileOn } = folderWith({
      'ref.img': imageOf({ 'SETUP.EXE': raw('IBM') }, 1987),
      'option.img': imageOf({ '@6A21.ADF': adf(), 'SETUP.EXE': raw('drivers') }),
    });
    expect(run('disk', 'add', 'ref.img', 'option.img').status).toBe(0);
    expect(fileOn('ref.img', 'SETUP.EXE')).toEqual(raw('IBM'));
  });

  it("copies a driver's ZIP as a file, and refuses an image that it cannot read", () => {
    const files = { 'DRV.ZIP': zipOf({ 'X.SYS': 'x' }), 'ADF.ZIP': READ['adf.zip'], 'opt.td0': telediskOf('') };
    const { cwd, run, fileOn } = folderWith(files);
    expect(run('disk', 'create', 'a.img', 'opt.td0').stderr).toContain('Teledisk');
    expect(existsSync(join(cwd, 'a.img'))).toBe(false);
    run('disk', 'create', 'a.img', 'DRV.ZIP');
    run('disk', 'add', 'a.img', 'ADF.ZIP', '--no-unpack');
    expect([fileOn('a.img', 'DRV.ZIP'), fileOn('a.img', 'ADF.ZIP')]).toEqual([files['DRV.ZIP'], files['ADF.ZIP']]);
  });
});
