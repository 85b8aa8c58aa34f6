import { KeyboardController, Typist } from '@mca-kit/chips';
import { Clock } from '@mca-kit/sim';
import { describe, expect, it } from 'vitest';

const DATA = 0;
const STATUS = 4;
const TRANSLATED = 0x47;
const UNTRANSLATED = 0x07;

function bench(commandByte = TRANSLATED) {
  const clock = new Clock();
  const pins = { irq1: false, irq12: false, a20: false, resets: 0 };
  const chip = new KeyboardController({
    clock,
    keyboardInterrupt: (active) => Object.assign(pins, { irq1: active }),
    auxiliaryInterrupt: (active) => Object.assign(pins, { irq12: active }),
    gateA20: (on) => Object.assign(pins, { a20: on }),
    resetProcessor: () => pins.resets++,
  });
  /** Everything that arrives within some milliseconds. */
  const drain = (ms = 30) => {
    const bytes = [];
    for (let left = ms; left > 0; left--) {
      clock.advanceNs(1e6);
      if (chip.read(STATUS) & 1) bytes.push(chip.read(DATA));
    }
    return bytes;
  };
  const command = (code: number, ...data: number[]) => {
    chip.write(STATUS, code);
    for (const byte of data) chip.write(DATA, byte);
  };
  const converse = (send: (byte: number) => void, bytes: number[]) =>
    bytes.flatMap((byte) => {
      send(byte);
      return drain();
    });
  const toKeyboard = (...bytes: number[]) => converse((byte) => chip.write(DATA, byte), bytes);
  const toMouse = (...bytes: number[]) => converse((byte) => command(0xd4, byte), bytes);
  command(0x60, commandByte);
  const { keyboard, mouse } = chip;
  return {
    clock,
    pins,
    chip,
    keyboard,
    mouse,
    drain,
    command,
    toKeyboard,
    toMouse,
    typist: new Typist({ clock, keyboard }),
  };
}

describe('the 8042', () => {
  it.each([
    ['self-test', 0xaa, 0x55],
    ['keyboard interface test', 0xab, 0x00],
    ['auxiliary interface test', 0xa9, 0x00],
    ['input port read, with the fuse whole', 0xc0, 0x07],
    ['password test', 0xa4, 0xf1],
    ['command byte read', 0x20, TRANSLATED],
  ])('answers the %s', (_, code, answer) => {
    const { command, drain } = bench();
    command(code);
    expect(drain()).toEqual([answer]);
  });

  it('answers its self-test only after POST has emptied the buffer, and turns A20 on each time', () => {
    const { chip, command, drain, pins } = bench();
    for (let start = 0; start < 2; start++) {
      command(0xd1, 0xdd);
      expect(pins.a20).toBe(false);
      command(0xaa);
      expect(chip.read(STATUS) & 0x01).toBe(0);
      chip.read(DATA);
      expect([drain(), pins.a20]).toEqual([[0x55], true]);
    }
  });

  it("holds the keyboard's power-on AAh back until the keyboard is enabled", () => {
    const { chip, command, drain } = bench();
    chip.reset();
    expect(drain(2000)).toEqual([]);
    command(0xae);
    expect(drain()).toEqual([0xaa]);
  });

  it('keeps the auxiliary bit of its status until the next byte', () => {
    const { chip, command, pins } = bench();
    command(0xd3, 0x5a);
    expect([chip.read(STATUS) & 0x21, pins.irq12]).toEqual([0x21, true]);
    expect([chip.read(DATA), chip.read(STATUS) & 0x21, pins.irq12]).toEqual([0x5a, 0x20, false]);
    command(0xd2, 0x5a);
    expect(chip.read(STATUS) & 0x21).toBe(0x01);
  });

  it('keeps 32 bytes of RAM, and the system flag in its status', () => {
    const { chip, command, drain } = bench(0x00);
    expect(chip.read(STATUS) & 0x04).toBe(0);
    command(0x7f, 0x5a);
    command(0x60, 0x04);
    command(0x3f);
    expect([drain(), chip.read(STATUS) & 0x04]).toEqual([[0x5a], 0x04]);
  });

  it('holds each interrupt until port 60h is read', () => {
    const { chip, pins, clock, command } = bench();
    command(0xd2, 0x11);
    clock.advanceNs(1e9);
    expect([pins.irq1, pins.irq12, chip.read(STATUS) & 0x21, chip.read(DATA), pins.irq1]).toEqual([
      true,
      false,
      0x01,
      0x11,
      false,
    ]);
    command(0xd3, 0x22);
    expect([pins.irq1, pins.irq12, chip.read(STATUS) & 0x21, chip.read(DATA), pins.irq12]).toEqual([
      false,
      true,
      0x21,
      0x22,
      false,
    ]);
  });

  it('gives the same byte again to a handler that chains at once', () => {
    const { chip, clock, keyboard } = bench();
    keyboard.keyDown('KeyA');
    keyboard.keyUp('KeyA');
    clock.advanceNs(5e6);
    const first = chip.read(DATA);
    clock.advanceNs(100e3);
    expect([first, chip.read(DATA)]).toEqual([0x1e, 0x1e]);
  });

  it('drives A20 and reset from its output port', () => {
    const { pins, command, drain } = bench();
    command(0xd1, 0xdf);
    command(0xd0);
    command(0xff);
    expect([pins.a20, drain()[0] & 3, pins.resets]).toEqual([true, 3, 0]);
    command(0xd1, 0xdd);
    command(0xfe);
    expect([pins.a20, pins.resets]).toEqual([false, 1]);
  });

  it('forgets its password, A20 and the system flag at power-on', () => {
    const { chip, pins, command, drain } = bench();
    command(0xd1, 0xdf);
    command(0xa5, 0x18, 0x00);
    command(0xa6);
    chip.reset();
    command(0xa4);
    expect([drain(), pins.a20, chip.read(STATUS) & 0x04]).toEqual([[0xf1], false, 0]);
  });

  it('holds keys in the keyboard while its interface is disabled', () => {
    const { keyboard, command, drain } = bench();
    command(0xad);
    keyboard.keyDown('Escape');
    expect(drain()).toEqual([]);
    command(0xae);
    expect(drain()).toEqual([0x01]);
  });

  it('passes nothing and takes no command until the password is typed', () => {
    const { chip, mouse, typist, command, drain, toMouse } = bench();
    toMouse(0xf4);
    command(0xa5, 0x18, 0x25, 0x00);
    command(0xa4);
    expect(drain()).toEqual([0xfa]);
    command(0xa6);
    command(0xaa);
    mouse.move(1, 1);
    typist.type('xko');
    expect([drain(200), chip.read(STATUS) & 0x10]).toEqual([[], 0]);
    typist.type('ka');
    expect([drain(200), chip.read(STATUS) & 0x10]).toEqual([[0xa5, 0x1e, 0x9e], 0x10]);
  });
});

describe('the keyboard', () => {
  it.each([
    [['KeyA'], [0x1c, 0xf0, 0x1c], [0x1e, 0x9e]],
    [['F7'], [0x83, 0xf0, 0x83], [0x41, 0xc1]],
    [['ArrowUp'], [0xe0, 0x75, 0xe0, 0xf0, 0x75], [0xe0, 0x48, 0xe0, 0xc8]],
    [['Pause'], [0xe1, 0x14, 0x77, 0xe1, 0xf0, 0x14, 0xf0, 0x77], [0xe1, 0x1d, 0x45, 0xe1, 0x9d, 0xc5]],
    [
      ['AltLeft', 'PrintScreen'],
      [0x11, 0x84, 0xf0, 0x84, 0xf0, 0x11],
      [0x38, 0x54, 0xd4, 0xb8],
    ],
  ] as const)('sends %s in set 2, which the 8042 turns into set 1', (keys, set2, set1) => {
    const sent = [UNTRANSLATED, TRANSLATED].map((commandByte) => {
      const { typist, drain } = bench(commandByte);
      typist.press(...keys);
      return drain(60);
    });
    expect(sent).toEqual([set2, set1]);
  });

  it('answers its commands', () => {
    const { keyboard, toKeyboard, drain } = bench(UNTRANSLATED);
    expect(toKeyboard(0xee, 0xf2, 0xfe, 0xf0, 0x00, 0x12)).toEqual([0xee, 0xfa, 0xab, 0x83, 0x83, 0xfa, 0xfa, 2, 0xfe]);
    expect([toKeyboard(0xed, 0x05), keyboard.leds]).toEqual([[0xfa, 0xfa], 5]);
    expect([toKeyboard(0xff), drain(500), keyboard.leds]).toEqual([[0xfa], [0xaa], 0]);
  });

  it('sends set 1 itself when asked, and nothing while disabled', () => {
    const { keyboard, toKeyboard, drain } = bench(UNTRANSLATED);
    toKeyboard(0xf0, 0x01, 0xf5);
    keyboard.keyDown('KeyQ');
    expect(toKeyboard(0xf4)).toEqual([0xfa]);
    keyboard.keyUp('KeyQ');
    expect(drain()).toEqual([0x90]);
  });

  it('repeats a held key after 500 ms, 10.9 times a second', () => {
    const { keyboard, drain } = bench();
    keyboard.keyDown('KeyZ');
    expect([drain(490).length, drain(1000).length]).toEqual([1, 11]);
  });

  it('marks an overrun after 16 bytes', () => {
    const { keyboard, command, drain } = bench();
    command(0xad);
    for (let count = 0; count < 10; count++) {
      keyboard.keyDown('KeyA');
      keyboard.keyUp('KeyA');
    }
    command(0xae);
    expect(drain()).toEqual([...Array(5).fill([0x1e, 0x9e]).flat(), 0x1e, 0xff]);
  });
});

describe('the typist', () => {
  it('adds Shift and Ctrl, and takes CR LF as one Enter', () => {
    const { typist, drain } = bench();
    typist.type('a?\x03\r\n');
    expect(drain(200)).toEqual([0x1e, 0x9e, 0x2a, 0x35, 0xb5, 0xaa, 0x1d, 0x2e, 0xae, 0x9d, 0x1c, 0x9c]);
    expect(typist.pending).toBe(false);
  });

  it('types nothing of a text that the layout cannot give', () => {
    const { typist } = bench();
    expect(() => typist.type('café')).toThrow('the US keyboard has no key for "é"');
    expect(typist.pending).toBe(false);
  });
});

describe('the mouse', () => {
  it('resets to 100 reports a second and 4 counts a millimetre, disabled', () => {
    const { mouse, toMouse, drain } = bench();
    expect(toMouse(0xff, 0xe9)).toEqual([0xfa, 0xaa, 0x00, 0xfa, 0x00, 0x02, 100]);
    mouse.move(5, 5);
    expect(drain()).toEqual([]);
  });

  it('streams buttons, signs and overflow', () => {
    const { mouse, toMouse, drain } = bench();
    toMouse(0xf4);
    mouse.setButtons(true, false);
    mouse.move(3, -2);
    expect(drain()).toEqual([0x29, 0x03, 0xfe]);
    mouse.move(400, 0);
    expect(drain()).toEqual([0x49, 0xff, 0x00]);
  });

  it('scales 2:1 in stream mode only', () => {
    const { mouse, toMouse, drain } = bench();
    toMouse(0xe7, 0xf4);
    mouse.move(5, 7);
    expect(drain()).toEqual([0x08, 9, 14]);
    toMouse(0xf0);
    mouse.move(5, 7);
    expect([drain(), toMouse(0xeb)]).toEqual([[], [0xfa, 0x08, 5, 7]]);
  });

  it('echoes in wrap mode, and refuses a rate that it lacks', () => {
    expect(bench().toMouse(0xee, 0xf2, 0xec, 0xf3, 33)).toEqual([0xfa, 0xf2, 0xfa, 0xfa, 0xfe]);
  });
});
