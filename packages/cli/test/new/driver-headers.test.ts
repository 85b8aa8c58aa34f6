import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from '@mca-kit/adf-parser';
import { expect, it } from 'vitest';
import { mca, ROOT } from '../../../../test/support/mca.ts';
import { needsProgram } from '../../../../test/support/needs.ts';
import { scratch } from '../../../../test/support/scratch.ts';
import { newCard } from '../../src/new/card-files.ts';
import { HABITS } from './adfs.ts';

const DISK = HABITS['a disk adapter'];
const filesFor = (text: string) => newCard(parse(text).model, '@6A10.adf', false).files;

/** Each habit's header, under an ID of its own. */
function everyHeader(extension: string) {
  const cards = Object.values(HABITS).map((text, at) => filesFor(text.replace('6A10h', `${7000 + at}h`)));
  return Object.fromEntries(cards.flatMap(Object.entries).filter(([name]) => name.endsWith(extension)));
}

// Slot 2 holds another card, slot 3 ours disabled, and slots 4 and 8 ours.
const DRIVER = `
static unsigned char slots[8][6] = {
  {255, 255}, {0x10, 0x6B, 1}, {0x10, 0x6A, 0}, {0x10, 0x6A, 0x03, 0x1E, 0x04, 0x80},
  {255, 255}, {255, 255}, {255, 255}, {0x10, 0x6A, 0x01, 0x05, 0x0A, 0x80}};
static int setup;
#define MCA_OUTB(port, value) (setup = (port) == 0x96 ? (value) : -1)
#define MCA_INB(port) (setup & 8 ? slots[setup & 7][(port) - 0x100] : 255)
#include "mca6a10.h"
#include "mca6a10.h"
#include <stdio.h>
int main(void) {
  unsigned char pos[4];
  int slot = 0;
  while ((slot = mca6a10_find(slot + 1, pos)) != 0)
    printf("%d %X %lX %d %d %d %d\\n", slot, MCA6A10_PORTS_IO(pos), (long)MCA6A10_ROM_MEM(pos), MCA6A10_LEVEL_ARB(pos),
      (pos[MCA6A10_FAIRNESS_POS] & MCA6A10_FAIRNESS_MASK) == MCA6A10_FAIRNESS_ON, MCA6A10_FIXED_IRQ, setup);
  return setup;
}
`;

it('the C header is C89, finds each enabled card, and decodes its bytes', (context) => {
  const gcc = needsProgram(context, 'gcc');
  const headers = everyHeader('.h');
  const includes = Object.keys(headers).map((name) => `#include "${name}"\n`);
  const cwd = scratch({ ...headers, ...filesFor(DISK), 'driver.c': DRIVER + includes.join('') });
  execFileSync(gcc, ['-std=c89', '-pedantic', '-Wall', '-Wextra', '-Werror', '-o', 'driver.exe', 'driver.c'], { cwd });
  expect(execFileSync(join(cwd, 'driver.exe'), { encoding: 'utf8' }).split(/\r?\n/)).toEqual([
    '4 310 D0000 14 1 14 0',
    '8 300 0 5 0 14 0',
    '',
  ]);
});

const GUEST = `
%include "boot-disk.inc"
%include "mca6a10.inc"
%include "mca6a10.inc"
BEGIN_PROGRAM
        mov cx, 0
        mov bx, 0B0Bh
again:  call mca6a10_find
        jc no_card
        and al, MCA6A10_PORTS_MASK
%rep 3
        call print_hex
        PRINT " "
        xchg ax, dx
        xchg dx, cx
%endrep
        mov ax, bx
        call print_hex
        PRINT 13, 10
        inc cl
        jmp again
        cpu 8086
        MCA6A10_FIND_ROUTINE
END_PROGRAM
`;

it('the NASM routine finds both cards in a Model 80', (context) => {
  const nasm = needsProgram(context, 'nasm');
  const headers = everyHeader('.inc');
  const includes = Object.keys(headers).map((name) => `%include "${name}"\n`);
  const cwd = scratch({ ...headers, ...filesFor(DISK), '@6A10.adf': DISK, 'guest.asm': includes.join('') + GUEST });
  const card = (choices: object) => ({ adf: '@6A10.adf', model: 'card.ts', choices });
  const slots = {
    1: { card: 'dual-async' },
    3: card({ Ports: 'B', Level: 'E', Fairness: 'On', ROM: 'D0' }),
    8: card({ Ports: 'A', Level: '5', Fairness: 'Off', ROM: 'Off' }),
  };
  writeFileSync(join(cwd, 'system.json'), JSON.stringify({ slots }));
  execFileSync(nasm, ['-Werror', '-I', join(ROOT, 'examples/common/'), '-o', 'guest.img', 'guest.asm'], { cwd });
  const { stdout } = mca(['boot', '.', '--diskette', 'guest.img'], { cwd });
  expect(stdout).toContain('1E02 8004 0003 0B0B\n0500 8008 0008 0B0B\nNo card');
});
