import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DisketteMedium } from '@mca-kit/chips';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../../test/support/nasm.ts';
import { needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { Machine } from '../src/index.ts';

/** A boot diskette. `video AX, BX, CX, DX` calls INT 10h; `note` and `note_bytes` send results to port E9h. */
function diskette(context, code) {
  const image = new Uint8Array(1_474_560);
  const source = `
        bits 16
        org 0x7c00
        %macro video 1-4 0, 0, 0
          mov ax, %1
          mov bx, %2
          mov cx, %3
          mov dx, %4
          int 0x10
        %endmacro
        %macro note 1-*
          %rep %0
            push ax
            mov al, %1
            out 0xe9, al
            pop ax
            %rotate 1
          %endrep
        %endmacro
        %macro note_bytes 2
          mov si, %1
          mov cx, %2
          mov dx, 0xe9
          rep outsb
        %endmacro
        xor ax, ax
        mov ds, ax
        mov es, ax
        mov ax, 0x0211
        mov bx, 0x7e00
        mov cx, 2
        xor dh, dh
        int 0x13
        jmp main
        times 510 - ($ - $$) db 0
        dw 0xaa55
  main: ${code}
        cli
        out 0xf4, al
        hlt
  buffer equ 0x1000`;
  image.set(assemble(context, source));
  return image;
}

function runHere(image) {
  const machine = new Machine({ diskettes: [new DisketteMedium(image)] });
  const notes = [];
  machine.watchPorts((port, _size, value) => port === 0xe9 && notes.push(value));
  machine.run(10, () => machine.post.stage === 'waitingForF1');
  machine.keyboard.keyDown('F1');
  machine.keyboard.keyUp('F1');
  machine.run(60, () => machine.haltedForGood);
  expect(machine.haltedForGood).toBe(true);
  return { machine, notes };
}

function runInQemu(context, image) {
  const qemu = needsProgram(context, 'qemu-system-i386', 'qemu-system-x86');
  const cwd = scratch({ 'a.img': image });
  const flags = '-nodefaults -display none -vga std -debugcon file:notes -drive if=floppy,format=raw,file=a.img';
  spawnSync(qemu, `${flags} -device isa-debug-exit,iobase=0xf4`.split(' '), { cwd, timeout: 120_000 });
  return [...readFileSync(join(cwd, 'notes'))];
}

/** Runs the code in each mode, here and on QEMU's VGA with its own BIOS, and compares the notes. */
function expectAgreement(context, modes, code) {
  const image = diskette(
    context,
    `${modes.map((mode) => `mov word [mode], ${mode}\ncall each`).join('\n')}
     jmp done
     mode: dw 0
     each: video [mode]
     ${code}
     ret
     done:`,
  );
  const byMode = (notes) => {
    const each = notes.length / modes.length;
    return modes.map((mode, index) => [
      mode,
      Buffer.from(notes.slice(index * each, (index + 1) * each)).toString('hex'),
    ]);
  };
  const theirs = runInQemu(context, image);
  expect(theirs.length).toBeGreaterThan(0);
  expect(byMode(runHere(image).notes)).toEqual(byMode(theirs));
}

const TEXT_MODES = [0, 1, 2, 3, 7];
const GRAPHICS_MODES = [4, 5, 6, 0x0d, 0x0e, 0x10, 0x11, 0x12, 0x13];

describe("agrees with QEMU's video BIOS", () => {
  it('on the data area, the palette registers and the DAC of each mode', (context) => {
    expectAgreement(
      context,
      // The two BIOSes fill the unused registers of the two-colour modes 7 and 11h differently.
      [...TEXT_MODES, ...GRAPHICS_MODES].filter((mode) => mode !== 7 && mode !== 0x11),
      `video 0x0f00
       note al, ah, bh, [0x44a], [0x463], [0x484], [0x485]
       video 0x1009, 0, 0, buffer
       note_bytes buffer, 17
       video 0x1017, 0, 64, buffer
       note_bytes buffer, 64 * 3`,
    );
  });

  it('on all 256 default colours', (context) => {
    expectAgreement(context, [0x13], 'video 0x1017, 0, 256, buffer\nnote_bytes buffer, 256 * 3');
  });

  it('on writing, wrapping and scrolling text', (context) => {
    expectAgreement(
      context,
      TEXT_MODES,
      `video 0x0200, 0, 0, 0x1705
       video 0x0900 + 'x', 0x1e, 7
       video 0x0a00 + 'y', 0, 3
       mov bp, string
       video 0x1301, 0x07, 62, 0x181e
       video 0x0e08
       video 0x0e00 + '!'
       video 0x0602, 0x2000, 0x1002, 0x1609
       video 0x0701, 0x4f00, 0x1407, 0x1820
       video 0x0600, 0x7000, 0x1101, 0x1203
       video 0x0300
       note dh, dl
       mov dh, 16
       .row: xor dl, dl
       .column: video 0x0200, 0, 0, dx
       mov ah, 8
       int 0x10
       note al, ah
       inc dl
       cmp dl, 40
       jb .column
       inc dh
       cmp dh, 25
       jb .row
       ret
       string: db 'The quick brown fox jumps over', 13, 10, 'the lazy dog, which sleeps on.'`,
    );
  });

  it('on pixels, characters and scrolling in graphics', (context) => {
    expectAgreement(
      context,
      GRAPHICS_MODES,
      `mov word [0x43 * 4], font - 'A' * 16
       mov word [0x43 * 4 + 2], 0
       cmp byte [0x485], 16
       je .font_set
       mov ax, 'A'
       mul byte [0x485]
       neg ax
       add ax, font
       mov [0x43 * 4], ax
       .font_set:
       video 0x0200, 0, 0, 0x0101
       video 0x0900 + 'A', 0x03, 2
       video 0x0c01, 0, 3, 5
       video 0x0c03, 0, 13, 6
       video 0x0c81, 0, 13, 6
       video 0x0701, 0, 0x0002, 0x0202
       xor dx, dx
       .line: xor cx, cx
       .pixel: video 0x0d00, 0, cx, dx
       note al
       inc cx
       cmp cx, 26
       jb .pixel
       inc dx
       cmp dx, 48
       jb .line
       ret
       font: db 0x81, 0x42, 0x24, 0x18, 0xf0, 0x0f, 0xaa, 0x55, 1, 2, 4, 8, 16, 32, 64, 128`,
    );
  });
});

// Figure 4-14, with doubled lines and dots counted as the display shows them.
it.for([
  [0x04, 640, 400, 2, 2],
  [0x06, 640, 400, 1, 2],
  [0x0d, 640, 400, 2, 2],
  [0x0e, 640, 400, 1, 2],
  [0x0f, 640, 350, 1, 1],
  [0x10, 640, 350, 1, 1],
  [0x11, 640, 480, 1, 1],
  [0x12, 640, 480, 1, 1],
  [0x13, 640, 400, 2, 2],
])('shows a pixel of mode %i where it was written', ([mode, width, height, across, down], context) => {
  const frame = runHere(diskette(context, `video ${mode}\nvideo 0x0c01, 0, 301, 77`)).machine.vga.frame();
  const lit = [...new Uint32Array(frame.rgba.buffer)].flatMap((pixel, index) => (pixel & 0xffffff ? index : []));
  expect([frame.width, frame.height, lit.length, lit[0]]).toEqual([
    width,
    height,
    across * down,
    77 * down * width + 301 * across,
  ]);
});

it('gives 50, 43 and 28 rows with the smaller fonts', (context) => {
  const rows = (code) => {
    const { machine, notes } = runHere(diskette(context, `${code}\nnote [0x484]`));
    return [machine.vga.textScreen().rows, notes[0] + 1];
  };
  expect(rows('video 3\nvideo 0x1112')).toEqual([50, 50]);
  expect(rows('video 0x1201, 0x30\nvideo 3\nvideo 0x1112')).toEqual([43, 43]);
  expect(rows('video 3\nvideo 0x1111')).toEqual([28, 28]);
});

it('reads characters back in graphics, and restores a saved state', (context) => {
  const readBack = GRAPHICS_MODES.map((mode) => `video ${mode}\nvideo 0x09d1, 1, 1\nvideo 0x0800\nnote al`);
  const { machine, notes } = runHere(
    diskette(
      context,
      `${readBack.join('\n')}
       video 1
       video 0x1010, 7, 0x0203, 0x0100
       video 0x1c01, buffer, 7
       video 0x92
       video 0x1c02, buffer, 7
       video 0x1015, 7
       note dh, ch, cl
       mov di, buffer
       video 0x1b00
       note al, [buffer + 4], [buffer + 5], [buffer + 0x22], [buffer + 0x25], [buffer + 0x27], [buffer + 0x2a]`,
    ),
  );
  expect(notes).toEqual([...GRAPHICS_MODES.map(() => 0xd1), 1, 2, 3, 0x1b, 1, 40, 25, 8, 16, 2]);
  expect(machine.vga.textScreen()).toMatchObject({ columns: 40, rows: 25 });
});
