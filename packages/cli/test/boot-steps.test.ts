import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { describe, expect, it, type TestContext } from 'vitest';
import { mca } from '../../../test/support/mca.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { bootDiskette, COUNTER, DISKETTE_BYTES } from './boot-guest.ts';

const SECOND_SECTOR = 512;

function diskettes(context: TestContext) {
  const [a, b] = [bootDiskette(context, COUNTER), new Uint8Array(DISKETTE_BYTES)];
  a[SECOND_SECTOR] = 'a'.charCodeAt(0);
  b[SECOND_SECTOR] = 'P'.charCodeAt(0);
  const cwd = scratch({ 'a.img': a, 'b b.img': b });
  const letters = () => ['a.img', 'b b.img'].map((name) => readFileSync(join(cwd, name), 'latin1')[SECOND_SECTOR]);
  return { cwd, letters };
}

describe('a script', () => {
  it("changes diskettes, which keep the guest's writes", (context) => {
    const { cwd, letters } = diskettes(context);
    const key = ['--type', 'x'];
    const steps = [...key, '--insert', 'b b.img', ...key, '--eject', 'a', ...key, '--insert', './a.img', ...key];
    const { status, stdout } = mca(['boot', '--diskette', 'a.img', '--write', '--expect', 'ready', ...steps], { cwd });
    expect([status, stdout]).toEqual([0, expect.stringContaining('ready aP!b\n')]);
    expect(letters()).toEqual(['c', 'Q']);
  });

  it('waits, even past the usual limit, and takes screenshots where they stand', (context) => {
    const guest = 'say "text"\n mov ah, 0x86\n mov cx, 30\n int 0x15\n mov ax, 0x13\n int 0x10';
    const cwd = scratch({ 'a.img': bootDiskette(context, guest) });
    const steps =
      '--expect text --screenshot-now 1.png --wait 1.5 --screenshot-now 2.png --wait 70 --screenshot-now 3.png';
    const { status, stdout } = mca(['boot', '--diskette', 'a.img', ...steps.split(' ')], { cwd });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/The script ended after 7[2-5]\./)]);
    // The guest leaves its text mode after 30 x 65,536 us.
    const isText = [1, 2, 3].map((number) => decode(readFileSync(join(cwd, `${number}.png`))).width === 720);
    expect(isText).toEqual([true, true, false]);
    const cut = mca(['boot', '--diskette', 'a.img', '--max-seconds', '9', ...steps.split(' ')], { cwd });
    expect([cut.status, cut.stdout]).toEqual([1, expect.stringContaining('The script did not finish.')]);
  });

  it('moves the mouse further than one report holds, and then presses', (context) => {
    const guest = `mov ax, 0xc205
      mov bh, 3
      int 0x15
      mov ax, 0xc207
      mov bx, report
      int 0x15
      mov ax, 0xc200
      mov bh, 1
      int 0x15
      say "ready"
      idle: hlt
      test byte [buttons], 2
      jz idle
      cmp dword [moved], (300 << 16) | (-700 & 0xffff)
      jne idle
      say " there"
      jmp done
      report: pusha
      mov bp, sp
      mov al, [bp + 26]
      mov [cs:buttons], al
      movsx bx, [bp + 24]
      add [cs:moved], bx
      movsx bx, [bp + 22]
      add [cs:moved + 2], bx
      popa
      retf
      buttons: db 0
      moved: dd 0
      done:`;
    const cwd = scratch({ 'a.img': bootDiskette(context, guest) });
    const steps = ['--expect', 'ready', '--mouse', '-700,300,right', '--expect', 'there'];
    expect(mca(['boot', '--diskette', 'a.img', ...steps], { cwd }).status).toBe(0);
  });

  it.for([
    ['--insert none.img', 'none.img'],
    ['--diskette a.img --insert-b a.img', 'a.img is in the other drive'],
    ['--mouse 1', 'Give counts right and up'],
    ['--insert a.img --screenshot-now a.img', 'this run reads it'],
  ])('refuses %s before the run', ([flags, message]) => {
    const cwd = scratch({ 'a.img': new Uint8Array(DISKETTE_BYTES) });
    const { status, stdout, stderr } = mca(['boot', ...flags.split(' ')], { cwd });
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
  });
});

it("the debugger changes diskettes, which keep the guest's writes", (context) => {
  const { cwd, letters } = diskettes(context);
  const key = 'type x\ncontinue\n';
  const input = `interrupt 16 0\ncontinue\n${key}insert a b b.img\n${key}insert a none.img\ninsert b a.img\ninsert A: a.img\n${key}`;
  const { stdout } = mca(['boot', '--diskette', 'a.img', '--write', '--debug'], { cwd, input });
  expect(stdout).toMatch(
    /Drive A holds b b\.img\..*Error: .*none\.img.*Error: this machine has no drive B.*ready aPb\n/s,
  );
  expect(letters()).toEqual(['c', 'Q']);
});
