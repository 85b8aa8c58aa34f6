import type { KeyName } from '@mca-kit/chips';
import { describe, expect, it } from 'vitest';
import { Guest } from './support.ts';

/** Takes every waiting key with function 00h or 10h. */
function keysRead(guest: Guest, read = 0x1000) {
  guest.waitForTypist();
  const keys = [];
  while (!guest.int(0x16, { ax: read + 0x100 }).zero) keys.push(guest.int(0x16, { ax: read }).ax);
  return keys;
}

// Keys held together, what function 10h gives, and what function 00h gives.
const COMBINATIONS: [KeyName[], number?, number?][] = [
  [['KeyA'], 0x1e61, 0x1e61],
  [['ShiftRight', 'Digit2'], 0x0340, 0x0340],
  [['ControlRight', 'KeyC'], 0x2e03, 0x2e03],
  [['AltLeft', 'KeyX'], 0x2d00, 0x2d00],
  [['AltRight', 'Digit1'], 0x7800, 0x7800],
  [['ShiftLeft', 'Tab'], 0x0f00, 0x0f00],
  [['ControlLeft', 'F10'], 0x6700, 0x6700],
  [['Numpad8'], 0x4800, 0x4800],
  [['ShiftLeft', 'Numpad8'], 0x4838, 0x4838],
  [['ArrowUp'], 0x48e0, 0x4800],
  [['ShiftLeft', 'Home'], 0x47e0, 0x4700],
  [['ControlLeft', 'ArrowLeft'], 0x73e0, 0x7300],
  [['NumpadEnter'], 0xe00d, 0x1c0d],
  [['NumpadDivide'], 0xe02f, 0x352f],
  [['ControlLeft', 'PrintScreen'], 0x7200, 0x7200],
  [['AltLeft', 'Numpad2', 'Numpad4', 'Numpad0'], 0x00f0, 0x00f0],
  [['F11'], 0x8500],
  [['Numpad5'], 0x4c00],
  [['AltLeft', 'Escape'], 0x0100],
  [['AltLeft', 'Delete'], 0xa300],
  [['ControlLeft', 'ArrowUp'], 0x8de0],
  [['ControlLeft', 'Digit1']],
];

describe('INT 09h and INT 16h', () => {
  it('gives every printable character as it was typed, however long the text', (context) => {
    const guest = new Guest(context);
    const codes = Array.from({ length: 95 }, (_, index) => 0x20 + index);
    guest.machine.typist.type(String.fromCharCode(...codes));
    guest.machine.run(3);
    guest.run('again: mov ah, 0\nint 16h\nstosb\nloop again\nret', { cx: codes.length, di: 0xa000 });
    expect(guest.bytes(0xa000, codes.length)).toEqual(codes);
  });

  it.for([
    [0x1000, 1],
    [0x0000, 2],
  ] as const)('translates combinations for function %i', ([read, column], context) => {
    const guest = new Guest(context);
    guest.machine.typist.press('NumLock');
    const found = COMBINATIONS.map(([keys]) => {
      guest.machine.typist.press(...keys);
      return keysRead(guest, read)[0];
    });
    expect(found).toEqual(COMBINATIONS.map((row) => row[column]));
  });

  it('follows the lock keys, and lights their LEDs', (context) => {
    const guest = new Guest(context);
    const { typist, keyboard } = guest.machine;
    for (const key of ['CapsLock', 'Insert', 'Numpad1', 'End'] as const) typist.press(key);
    typist.type('aA1');
    expect(keysRead(guest)).toEqual([0x52e0, 0x4f31, 0x4fe0, 0x1e41, 0x1e61, 0x0231]);
    expect([guest.int(0x16, { ax: 0x0200 }).al, keyboard.leds]).toEqual([0xe0, 6]);
  });

  it('tells left from right', (context) => {
    const guest = new Guest(context);
    const { keyboard } = guest.machine;
    for (const key of ['ControlLeft', 'ControlRight', 'AltRight', 'ShiftLeft'] as const) keyboard.keyDown(key);
    keyboard.keyUp('ControlLeft');
    guest.waitForTypist();
    expect(guest.int(0x16, { ax: 0x1200 }).ax).toBe(0x0c2e);
  });

  it('holds 15 stored keys', (context) => {
    const guest = new Guest(context);
    const results = Array.from({ length: 16 }, (_, index) => guest.int(0x16, { ax: 0x0500, cx: 0x1e00 + index }).al);
    expect([results, keysRead(guest).length]).toEqual([[...Array(15).fill(0), 1], 15]);
  });

  it('sets the typematic rate', (context) => {
    const guest = new Guest(context);
    guest.int(0x16, { ax: 0x0305, bx: 0x0000 });
    guest.machine.keyboard.keyDown('KeyA');
    guest.machine.run(0.5);
    guest.machine.keyboard.keyUp('KeyA');
    // The stroke, and from 250 ms on, 30 a second.
    expect(keysRead(guest).length).toBe(9);
  });

  it('lets INT 15h function 4Fh change or swallow a key', (context) => {
    const guest = new Guest(context);
    guest.hook(
      0x15,
      'cmp ax, 4F1Eh\nje swallow\ncmp ax, 4F30h\njne old\nmov al, 2Eh\nold: jmp 0F000h:0F859h\nswallow: retf 2',
    );
    guest.machine.typist.type('abd');
    expect(keysRead(guest)).toEqual([0x2e63, 0x2064]);
  });

  it('empties the buffer and calls INT 1Bh on Ctrl-Break', (context) => {
    const guest = new Guest(context);
    guest.hook(0x1b, 'inc byte [cs:500h]\niret');
    guest.machine.typist.type('abc');
    guest.machine.typist.press('ControlLeft', 'Pause');
    expect([keysRead(guest), guest.bytes(0x500, 1), guest.bytes(0x471, 1)]).toEqual([[0], [1], [0x80]]);
  });

  it('pauses the program until the next key, which it drops', (context) => {
    const guest = new Guest(context);
    guest.machine.typist.press('Pause');
    guest.waitForTypist();
    guest.start('ret');
    guest.machine.run(1);
    expect(guest.busy).toBe(true);
    guest.machine.typist.type('xy');
    guest.finish();
    expect(keysRead(guest)).toEqual([0x1579]);
  });
});

describe('INT 28h', () => {
  /** Waits for a key as DOS does, with some work between polls. Counts the polls in DX:CX. */
  function pollsInASecond(guest: Guest, work: string) {
    guest.hook(0x21, 'iret');
    guest.machine.clock.alarm(() => guest.machine.typist.type('x')).fireInNs(1e9);
    const source = `poll: inc ecx\n${work}\nint 28h\nmov ah, 1\nint 16h\njz poll\nmov edx, ecx\nshr edx, 16\nret`;
    const { cx, dx } = guest.run(`xor ecx, ecx\n${source}`);
    return dx * 0x10000 + cx;
  }

  it.for([0x9100, 0x910f])('halts an idle DOS, whose handler is at %i, between timer ticks', (address, context) => {
    const guest = new Guest(context);
    guest.hook(0x28, 'iret', address);
    expect(pollsInASecond(guest, '')).toBeLessThan(400);
  });

  it('lets MS-DOS move its handler by rewriting only the segment', (context) => {
    const guest = new Guest(context);
    guest.hook(0x21, 'iret');
    guest.hook(0x28, 'iret', 0x9107);
    guest.int(0x16, { ax: 0x0100 });
    expect(guest.words(4 * 0x28 + 2, 1)).not.toEqual([0]);
    guest.store(0x19107, [0x40, 0xcf]); // inc ax, iret
    guest.storeWords(4 * 0x28 + 2, [0x1000]);
    expect(guest.int(0x28, { ax: 5 }).ax).toBe(6);
  });

  it('does not slow a program that polls a port', (context) => {
    const guest = new Guest(context);
    guest.hook(0x28, 'iret', 0x9100);
    expect(pollsInASecond(guest, 'mov dx, 3FDh\nin al, dx')).toBeGreaterThan(5000);
  });

  it("leaves a program's own handler in place", (context) => {
    const guest = new Guest(context);
    guest.hook(0x21, 'iret');
    guest.hook(0x28, 'nop\niret', 0x9100);
    guest.int(0x16, { ax: 0x0100 });
    expect(guest.words(4 * 0x28, 2)).toEqual([0x9100, 0]);
  });
});
