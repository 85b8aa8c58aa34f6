import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Diskette } from '@mca-kit/diskette';
import { describe, expect, it, vi } from 'vitest';
import { MCA, mca } from '../../../test/support/mca.ts';
import { needsPosix } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { shareFolder } from '../src/boot/share.ts';
import { bootDiskette, DISKETTE_BYTES, WRITER, withSecondSectorWritten } from './boot-guest.ts';

describe('images', () => {
  it('change only under --write', (context) => {
    const image = bootDiskette(context, WRITER);
    const cwd = scratch({ 'a.img': image });
    expect(mca(['boot', '--diskette', 'a.img'], { cwd }).stdout).toContain('a.img, which stays as it was');
    expect(readFileSync(join(cwd, 'a.img')).equals(image)).toBe(true);
    expect(mca(['boot', '--diskette', 'a.img', '--write'], { cwd }).stdout).toContain('Saved a.img.');
    expect(readFileSync(join(cwd, 'a.img')).equals(withSecondSectorWritten(image))).toBe(true);
  });

  it.for([
    ['SIGTERM', 143, true],
    ['SIGKILL', null, false],
  ] as const)('are whole after %s', async ([signal, status, isSaved], context) => {
    needsPosix(context, 'signals');
    const image = bootDiskette(context, `${WRITER}\n send '!'\n jmp $`);
    const cwd = scratch({ 'a.img': image });
    const args = ['boot', '--diskette', 'a.img', '--write', '--serial', 'log', '--max-seconds', '3000'];
    const child = spawn(process.execPath, [MCA, ...args], { cwd, stdio: 'ignore' });
    await vi.waitFor(() => expect(statSync(join(cwd, 'log')).size).toBe(1), { timeout: 60_000 });
    child.kill(signal);
    expect((await once(child, 'exit'))[0]).toBe(status);
    expect(readFileSync(join(cwd, 'a.img')).equals(isSaved ? withSecondSectorWritten(image) : image)).toBe(true);
    expect(readdirSync(cwd)).toEqual(['a.img', 'log']);
  });

  it('must be as long as their boot sectors say, even if cut to the size of a smaller diskette', () => {
    const image = Buffer.alloc(720 * 1024);
    image.writeUInt16LE(512, 11);
    image.writeUInt16LE(2880, 19);
    const { status, stderr } = mca(['boot', '--diskette', 'a.img'], { cwd: scratch({ 'a.img': image }) });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/a\.img: it is truncated: .*737280.* says 1474560/)]);
  });

  it.each([
    [['--diskette', 'short.img'], 'cannot use short.img: 1000000 bytes is not the size of a diskette'],
    [['--diskette', 'a.img', '--screenshot', './a.img'], 'cannot write ./a.img for --screenshot: this run reads it'],
    [['--serial', 'none/log'], 'cannot write none/log: no such file or folder'],
    [['--diskette', 'a.img', '--diskette', 'a.img', '--write'], 'a.img is in two drives'],
    [['--share', 'a.img'], 'cannot share a.img: it is not a folder'],
  ])('are checked before power-on: %j', (args, cause) => {
    const cwd = scratch({ 'short.img': new Uint8Array(1e6), 'a.img': new Uint8Array(DISKETTE_BYTES) });
    expect(mca(['boot', ...args], { cwd })).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(cause) });
  });
});

describe('--share', () => {
  it('puts a folder in drive B', (context) => {
    // The first cluster of a 1.44 MB diskette is sector 33: head 1, sector 16.
    const guest = `mov ax, 0x0201\n mov bx, 0x8000\n mov cx, 16\n mov dx, 0x0101\n int 0x13\n jmp bx`;
    const printsX = Uint8Array.of(0xb8, 0x58, 0x0e, 0xcd, 0x10, 0xfa, 0xf4);
    const cwd = scratch({ 'a.img': bootDiskette(context, guest), 'build/driver.com': printsX });
    const { status, stdout } = mca(['boot', '--diskette', 'a.img', '--share', 'build'], { cwd });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^X$/m)]);
  });

  it('leaves out what DOS cannot name and what lies outside the folder, and says so', (context) => {
    needsPosix(context, 'symbolic links');
    const cwd = scratch({
      'secret.txt': '',
      's/a.com': '',
      's/sub/b.txt': '',
      's/too long name.c': '',
      's/.git/x': '',
    });
    symlinkSync('../secret.txt', join(cwd, 's/out.txt'));
    symlinkSync('..', join(cwd, 's/up'));
    symlinkSync('a.com', join(cwd, 's/in.com'));
    const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    const files = Diskette.open(shareFolder(join(cwd, 's'))).list();
    const leftOut = stderr.mock.calls.map(([line]) => /leaves out .*[\\/](.*?): /.exec(String(line))?.[1]);
    stderr.mockRestore();
    expect(files.map(({ path }) => path)).toEqual(['A.COM', 'IN.COM', 'SUB/B.TXT']);
    expect(leftOut).toEqual(['out.txt', 'too long name.c', 'up']);
  });

  it('refuses a folder that does not fit', () => {
    const folder = scratch({ 'big.bin': new Uint8Array(DISKETTE_BYTES) });
    expect(() => shareFolder(folder)).toThrow(/^cannot share .*BIG\.BIN/);
  });
});
