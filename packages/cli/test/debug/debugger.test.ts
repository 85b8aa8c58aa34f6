import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { mca } from '../../../../test/support/mca.ts';
import { needsProgram } from '../../../../test/support/needs.ts';
import { scratch } from '../../../../test/support/scratch.ts';
import { parseMap } from '../../src/boot/debug/map-file.ts';
import { bootDiskette, cardFiles } from '../boot-guest.ts';
import { tinyDos } from './tiny-dos.ts';

const LINK = `
 Start  Stop   Length Name                   Class
 00000H 0000FH 00010H _DATA                  DATA
 00010H 0001FH 00010H _TEXT                  CODE

 Origin   Group
 0000:0   DGROUP

  Address         Publics by Name

 0000:0002       _counter
 0001:0003       _main
 0000:9876  Abs  __acrtused

Line numbers for tool.obj(tool.c) segment _TEXT

    12 0001:0003    13 0001:0007

Program entry point at 0001:0002
`.replaceAll('\n', '\r\n');

const TLINK = `
 Start  Stop   Length Name               Class

 00000H 0000FH 00010H _DATA              DATA

Detailed map of segments

 0001:0000 0010 C=CODE   S=_TEXT          G=(none)  M=tool.c     ACBP=28

  Address         Publics by Value

 0000:0000  Abs  FIDRQQ
 0000:0002 idle  _counter
 0001:0003       Card::reset(unsigned int)

Program entry point at 0001:0002
`;

const WLINK = `Executable Image: tool.exe
creating a DOS executable
Segment                Class          Group          Address         Size
_TEXT                  CODE           AUTO           0001:0000       00000010
                        +----------------+
                        |   Memory Map   |
                        +----------------+

* = unreferenced symbol
Address        Symbol
=======        ======

Module: tool.obj(tool.c)
0000:0002+     _counter
0001:000a*     main_
0001:000cs     helper_
                        +-----------------------+
                        |   Linker Statistics   |
                        +-----------------------+
Entry point address: 0001:0002
`;

describe('a map file', () => {
  it.for([
    ['LINK', LINK, '0:2 _counter, 1:3 _main'],
    ['TLINK', TLINK, '0:2 _counter, 1:3 Card::reset(unsigned int)'],
    ['WLINK', WLINK, '0:2 _counter, 1:10 main_, 1:12 helper_'],
  ])('from %s gives its symbols and its entry point', ([, text, wanted]) => {
    const { symbols, entry } = parseMap(text);
    expect(symbols.map(({ segment, offset, name }) => `${segment}:${offset} ${name}`).join(', ')).toBe(wanted);
    expect(entry).toEqual({ segment: 1, offset: 2 });
  });

  it.for([
    ['mov ax, 1', 'it is not a map'],
    [LINK.split('  Address')[0], 'link with /MAP'],
    ['- NASM Map file ---\n-- Program origin ---\n', 'put [map all FILE]'],
    [WLINK.replace('a DOS', 'a DOS/4G'), 'protected-mode'],
    [LINK.replace('Stop   ', ''), 'protected-mode'],
  ])('is refused with its cause (%#)', ([text, cause]) => {
    expect(() => parseMap(text)).toThrow(cause);
  });
});

const SOURCES = {
  'stay.com':
    'org 0x100\n nop\n again: mov ax, 0x3100\n mov dx, 0x20\n int 0x21\n times 0x213 - ($ - $$) nop\n given_back: nop',
  'tool.exe': `db 'MZ'
    dw 64, 1, 0, 2, 0, 0xffff, 0, 0x100, 0, 2, 1, 0x1c, 0
    section data start=32 vstart=0
    dw 0
    count: dw 7
    section code start=48 vstart=0
    nop
    nop
    nop
    body: mov ax, [0x102]
    mov ah, 0x4c
    int 0x21`,
};

/** The lines that follow each `continue`, but for the registers. */
function stops(stdout: string) {
  return stdout
    .split('(mca) continue\n')
    .slice(1)
    .map((text) => text.split('\nEAX=')[0]);
}

describe('mca boot --debug', () => {
  it('places symbols at each load of a .COM or an .EXE file, and stops there', (context) => {
    const cwd = scratch({ 'linked.map': LINK });
    const files = { 'CONFIG.SYS': 'INSTALL=NONE.COM\nINSTALL=\\STAY.COM\nINSTALL=STAY.COM\nINSTALL=TOOL.EXE\n' };
    for (const [name, source] of Object.entries(SOURCES)) {
      writeFileSync(join(cwd, 'in.asm'), `[map all ${name}.map]\n${source}`);
      execFileSync(needsProgram(context, 'nasm'), ['-o', name, 'in.asm'], { cwd });
      files[name] = readFileSync(join(cwd, name));
    }
    writeFileSync(join(cwd, 'dos.img'), tinyDos(context, files));
    const input = `program
      break again
      memory again
      break agian
      ${'continue\n'.repeat(5)}
      symbols linked.map TOOL.EXE
      break main
      break tool.exe!body
      watch count 2 r
      interrupt 21 4C
      break given_back
      ${'continue\n'.repeat(3)}`.replace(/^ +/gm, '');
    const maps = ['--symbols', 'stay.com.map', '--symbols', 'tool.exe.map'];
    const { stdout } = mca(['boot', '--diskette', 'dos.img', '--debug', ...maps], { cwd, input });
    expect(stdout).toContain('again is not in memory');
    expect(stdout).toContain('"agian" is no symbol, hex number or register; again is a symbol');
    // TOOL's body lies where STAY's given_back was, and must not stop for it.
    // The first PSP is at 1234h, each STAY keeps 20h paragraphs, and an .EXE lies 10h above its PSP.
    expect(stops(stdout)).toEqual([
      'Breakpoint 1: DOS loaded \\STAY.COM at segment 1234',
      'Breakpoint 2 at 1234:0101 (again)',
      'Breakpoint 1: DOS loaded STAY.COM at segment 1254',
      'Breakpoint 2 at 1254:0101 (again)',
      'Breakpoint 1: DOS loaded TOOL.EXE at segment 1284',
      'Breakpoint 3 at 1285:0003 (main)\nBreakpoint 4 at 1285:0003 (tool.exe!body)',
      'Breakpoint 5: 1285:0003 (body) read from 1284:0002 (count)',
      'Breakpoint 6: interrupt 21h from 1285:0008 (body+5), with AX=4C07',
    ]);
  });

  it('stops at DMA, a finding, an exception and an IRQ, and remembers code that has changed', (context) => {
    const guest = `mov dx, 0x300
      in al, dx
      mov word [0], fault
      mov [2], ds
      was: inc bx
      mov byte [was], 0x90
      mov cx, 0x7000
      mov di, 0x8000
      rep stosb
      div cx
      fault: sti
      hlt`;
    const card = cardFiles('card.ports({ waitNs: 3200, read: () => 0 });');
    const cwd = scratch({ 'a.img': bootDiskette(context, guest), ...card });
    const input = `watch 7DFE 2 w\nfinding chrdy-lung\nfinding chrdy-long\ninterrupt 0\nbreak 7C20
      continue\ndelete 2\ncontinue\ncontinue\ncontinue\nhistory 6\ninterrupt 8\ncontinue`.replace(/^ +/gm, '');
    const { stdout } = mca(['boot', '.', '--diskette', 'a.img', '--debug'], {
      cwd,
      input: `interrupt 19\ncontinue\ndelete\n${input}`,
    });
    expect(stdout).toContain('no rule "chrdy-lung"; it has chrdy-long');
    expect(stops(stdout).slice(1)).toEqual([
      'Breakpoint 2: DMA at level 2 wrote to 00007DFE',
      expect.stringMatching(/^Breakpoint 3: warning chrdy-long at 0000:7C09: slot 3: .*3200 ns/),
      'Breakpoint 5 at 00007C20',
      expect.stringMatching(/^Breakpoint 4: interrupt 00h from 0000:7C22,/),
      expect.stringMatching(/^Breakpoint 6: interrupt 08h from 0000:7C26,/),
    ]);
    const history = stdout.split('(mca) history 6\n')[1].split('\n', 6);
    expect(history.map((line) => line.slice(29).split(' ')[0])).toEqual(['inc', 'mov', 'mov', 'mov', 'rep', 'div']);
  });
});
