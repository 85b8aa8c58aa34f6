import { join } from 'node:path';
import { describe, expect, it, type TestContext } from 'vitest';
import { mca, ROOT } from '../../../test/support/mca.ts';
import { IBM_ROMS, needsRoms } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { bootDiskette } from './boot-guest.ts';

const ESDI_ROM = ['90x8969.bin', '90x8970.bin'];
const HELLO_CARD = join(ROOT, 'examples/hello-card');

/** Reads eight cylinders of a drive on a marked stack, and prints how many bytes of it that took, in hex with the digits A to P. */
const depthOf = (drive: number) => `
  mov sp, 0x7000
  mov di, 0x6000
  mov cx, 0x1000
  mov al, 0xa5
  rep stosb
  mov cx, 1
  .read${drive}: mov ax, 0x0209
  mov bx, 0x8000
  mov dx, ${drive}
  int 0x13
  jc $
  inc ch
  cmp ch, 8
  jb .read${drive}
  mov di, 0x6000
  mov cx, 0x1000
  mov al, 0xa5
  repe scasb
  mov sp, 0x5000
  lea ax, [ecx + 1]
  aam 16
  add ax, 'AA'
  push ax
  mov al, ah
  mov ah, 0x0e
  int 0x10
  pop ax
  mov ah, 0x0e
  int 0x10`;

/** The stack that INT 13h takes for drives A and C, with an ESDI card in the chain. */
function diskStackBytes(context: TestContext, rom?: string[], flags: string[] = []) {
  const slots = { 8: { card: 'esdi', image: 'c.img', rom } };
  const cwd = scratch({
    'system.json': JSON.stringify({ machine: '8580-111', slots }),
    'a.img': bootDiskette(context, `say "depth "\n${depthOf(0)}\nsay " "\n${depthOf(0x80)}`),
    'c.img': new Uint8Array(10 << 20),
  });
  const { status, stdout } = mca(['boot', 'system.json', '--diskette', 'a.img', ...flags], { cwd });
  expect(status, stdout).toBe(0);
  const digit = (letter: string) => letter.charCodeAt(0) - 65;
  return (/depth (\w\w) (\w\w)/.exec(stdout) ?? []).slice(1).map(([high, low]) => 16 * digit(high) + digit(low));
}

it('leaves room on the 107 bytes of stack that DOS 4 gives INT 13h', (context) => {
  expect(diskStackBytes(context).map((bytes) => bytes <= 90)).toEqual([true, true]);
});

it("passes an IRQ 14 that is not the ESDI card's down the chain, with the registers as they were", (context) => {
  const guest = `mov ax, 0x1234
    mov dx, 0x5678
    mov byte [0x46b], 0
    int 0x76
    sub ax, 0x1234
    sub dx, 0x5678
    or ax, dx
    jnz $
    cmp byte [0x46b], 0xff      ; the BIOS's own handler notes an interrupt that no level raised
    jne $
    say "chained"`;
  const system = JSON.stringify({ slots: { 8: { card: 'esdi' } } });
  const cwd = scratch({ 'system.json': system, 'a.img': bootDiskette(context, guest) });
  expect(mca(['boot', 'system.json', '--diskette', 'a.img', '--max-seconds', '5'], { cwd }).stdout).toContain(
    'chained',
  );
});

it('points a guest that asks for Advanced BIOS to --rom', (context) => {
  const cwd = scratch({ 'a.img': bootDiskette(context, 'mov ah, 4\nint 0x15') });
  expect(mca(['boot', '--diskette', 'a.img'], { cwd }).stdout).toMatch(/asked for Advanced BIOS.*\n.*with --rom/);
});

describe("with IBM's ROMs, mca boot", { timeout: 120_000 }, () => {
  it.for(['8580-111', '8565'] as const)('takes the %s from no CMOS to a prompt, twice', (machine, context) => {
    const rom = needsRoms(context, ...IBM_ROMS[machine]);
    const cwd = scratch({ 'a.img': bootDiskette(context, 'say "A:\\>"\nsti\n.wait: hlt\njmp .wait') });
    const boot = ['--expect', 'Hello from the card', '--expect', 'A:\\>'];
    const script = [...boot, '--type', '\\{Ctrl+Alt+Del}', ...boot];
    const args = ['boot', HELLO_CARD, '--machine', machine, '--rom', ...rom, '--diskette', 'a.img', ...script];
    const { status, stdout } = mca(args, { cwd });
    expect(stdout).toMatch(/Configured before power-on.*\nPOST was clean\./);
    expect([status, stdout.includes('Bus monitor')]).toEqual([0, false]);
  });

  it.for([
    ['8580-111', '06016 KB OK'],
    ['8565', '05760 KB OK'],
  ] as const)('counts a memory card in the %s, and finds nothing to boot', ([machine, count], context) => {
    const rom = needsRoms(context, ...IBM_ROMS[machine]);
    const cwd = scratch({ 'system.json': JSON.stringify({ machine, slots: { 1: { card: 'memory' } } }) });
    expect(mca(['boot', 'system.json', '--expect', count, '--rom', ...rom], { cwd }).status).toBe(0);
    const { status, stdout } = mca(['boot', 'system.json', '--rom', ...rom], { cwd });
    expect(stdout).toMatch(/Configured before power-on.*\nPOST was clean\.\n.*\nThere was nothing to boot/);
    expect(status).toBe(0);
  });

  it('explains the errors of a blank CMOS', (context) => {
    const rom = needsRoms(context, ...IBM_ROMS['8565']);
    const { status, stdout } = mca(['boot', '--machine', '8565', '--no-autoconfig', '--rom', ...rom]);
    expect(stdout).toMatch(/Error 161: the battery failed[\s\S]*POST stopped at an error/);
    expect(status).toBe(1);
  });

  it('names the machine that a wrong ROM is for', (context) => {
    const { stderr } = mca(['boot', '--max-seconds', '0.1', '--rom', ...needsRoms(context, ...IBM_ROMS['8565'])]);
    expect(stderr).toContain("is IBM's for the PS/2 Model 65 SX (8565), not for the 8580-071. Give --machine 8565.");
  });

  it("reads the ESDI card through IBM's ROM for it, whose stack ours is near", (context) => {
    const flags = ['--rom', ...needsRoms(context, ...IBM_ROMS['8580-111'])];
    const ibms = diskStackBytes(context, needsRoms(context, ...ESDI_ROM), flags);
    expect(diskStackBytes(context).map((bytes, drive) => bytes <= ibms[drive] + 20)).toEqual([true, true]);
  });
});
