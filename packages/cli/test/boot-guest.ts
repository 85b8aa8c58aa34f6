import type { TestContext } from 'vitest';
import { assemble } from '../../../test/support/nasm.ts';

export const DISKETTE_BYTES = 1_474_560;

export const CARD_ADF = `AdapterId 06A10h AdapterName "Latch" NumBytes 2
NamedItem Prompt "Port"
  Choice "300h" pos[1]=00010010b io 300h-301h
  Choice "310h" pos[1]=00110100b io 310h-311h
  Help "The port."
`;

/** A diskette whose boot sector is this code, which ends by halting. `say` prints, and `send` uses the serial port. */
export function bootDiskette(context: TestContext, code: string): Uint8Array {
  const image = new Uint8Array(DISKETTE_BYTES);
  const source = `org 0x7c00
    %macro say 1+
      call print_text
      db %1, 0
    %endmacro
    %macro send 1
      mov ax, 0x0100 + %1
      xor dx, dx
      int 0x14
    %endmacro
    xor ax, ax
    mov ds, ax
    mov es, ax
    ${code}
    cli
    hlt
    print_text: pop si
    .next: lodsb
    test al, al
    jz .end
    mov ah, 0x0e
    int 0x10
    jmp .next
    .end: jmp si
    times 510 - ($ - $$) db 0
    dw 0xaa55`;
  image.set(assemble(context, source));
  return image;
}

/** Prints a prompt and echoes keys. After Enter it works for two seconds, and then prompts again. */
export const SHELL = `
  prompt: say "ok>"
  key: xor ah, ah
  int 0x16
  mov ah, 0x0e
  int 0x10
  cmp al, 13
  jne key
  say 10
  mov ah, 0x86
  mov cx, 30
  int 0x15
  say "done", 13, 10
  jmp prompt`;

/** Copies the boot sector over the second sector. */
export const WRITER = `
  mov ax, 0x0301
  mov bx, 0x7c00
  mov cx, 2
  xor dx, dx
  int 0x13
  say "written"`;

/** At each key it prints the first byte of the second sector and writes it back one higher, or prints ! if it cannot. */
export const COUNTER = `
  say "ready "
  key: xor ah, ah
  int 0x16
  mov di, 2
  again: mov ah, 2
  call sector
  jnc read
  dec di
  jnz again
  say "!"
  jmp key
  read: push word [0x8000]
  inc byte [0x8000]
  mov ah, 3
  call sector
  pop ax
  mov ah, 0x0e
  int 0x10
  jmp key
  sector: mov al, 1
  mov bx, 0x8000
  mov cx, 2
  xor dx, dx
  int 0x13
  ret`;

export const READ_CARD = `
  mov dx, 0x300
  in al, dx`;

/** A system with CARD_ADF in slot 3. `body` starts on line 3 of its model. */
export function cardFiles(body: string, top = '') {
  return {
    '@6A10.adf': CARD_ADF,
    'card.ts': `import { defineAdapter } from 'mca-kit'; ${top}\nexport default defineAdapter((card) => {\n${body}\n});`,
    'system.json': JSON.stringify({ slots: { 3: { adf: '@6A10.adf', model: 'card.ts' } } }),
  };
}

export function withSecondSectorWritten(image: Uint8Array) {
  return Buffer.from(image).copyWithin(512, 0, 512);
}
