import { Vga } from '@mca-kit/chips';
import { Clock } from '@mca-kit/sim';
import { describe, expect, it } from 'vitest';

const SEQUENCER = 0x3c4;
const GRAPHICS = 0x3ce;
const CRTC = 0x3d4;

/** A VGA in 640 by 480 with sixteen colours, where colour n has red n. */
function planarVga() {
  const clock = new Clock();
  const interrupts = [];
  const vga = new Vga({ clock, interrupt: (active) => interrupts.push([active, clock.nowNs]) });
  const out = (port, ...values) => values.map((value) => vga.writePort(port, value));
  const set = (port, index, ...values) => {
    for (const [step, value] of values.entries()) {
      out(port, index + step);
      out(port + 1, value);
    }
  };
  const attribute = (index, value) => out(0x3c0, index, value, 0x20, 0) && vga.readPort(0x3da);
  vga.awake = true;
  out(0x3c2, 0xe3);
  set(SEQUENCER, 0, 3, 1, 15, 0, 6);
  set(GRAPHICS, 6, 0x05, 0x0f, 0xff);
  set(CRTC, 0, 0x5f, 0x4f, 0x50, 0x82, 0x54, 0x80, 0x0b, 0x3e, 0, 0x40);
  set(CRTC, 0x10, 0xea, 0x0c, 0xdf, 0x28, 0, 0xe7, 0x04, 0xe3, 0xff);
  for (let n = 0; n < 16; n++) attribute(n, n);
  attribute(0x10, 0x01);
  attribute(0x12, 0x0f);
  for (let n = 0; n < 64; n++) out(0x3c9, n, 0, 0);

  const maps = (address) => [0, 1, 2, 3].map((map) => set(GRAPHICS, 4, map) ?? vga.readMemory(address));
  const fill = (address, bytes) => {
    for (const [map, byte] of bytes.entries()) set(SEQUENCER, 2, 1 << map) ?? vga.writeMemory(address, byte);
    set(SEQUENCER, 2, 15);
  };
  const colors = (line, count) => {
    const { rgba, width } = vga.frame();
    return Array.from({ length: count }, (_, x) => Math.round((rgba[(line * width + x) * 4] * 63) / 255));
  };
  return { vga, clock, interrupts, out, set, attribute, maps, fill, colors };
}

describe('writes to video memory (Figure 4-29)', () => {
  // The latches hold F0 CC AA 00, and the processor writes 96h.
  it.each([
    ['mode 0', {}, [0x96, 0x96, 0x96, 0x96]],
    ['mode 0, rotated by 3', { 3: 3 }, [0xd2, 0xd2, 0xd2, 0xd2]],
    ['mode 0, set/reset on maps 0 and 1', { 0: 0b1001, 1: 0b0011 }, [0xff, 0x00, 0x96, 0x96]],
    ['mode 0, AND', { 3: 0x08 }, [0x90, 0x84, 0x82, 0x00]],
    ['mode 0, OR', { 3: 0x10 }, [0xf6, 0xde, 0xbe, 0x96]],
    ['mode 0, XOR under a bit mask', { 3: 0x18, 8: 0x0f }, [0xf6, 0xca, 0xac, 0x06]],
    ['mode 1', { 5: 1, 8: 0x0f }, [0xf0, 0xcc, 0xaa, 0x00]],
    ['mode 2', { 5: 2, 8: 0x3c }, [0xc0, 0xfc, 0xbe, 0x00]],
    ['mode 3', { 5: 3, 0: 0b1010, 8: 0xf0 }, [0x60, 0xdc, 0x2a, 0x90]],
  ])('%s', (_name, registers, wanted) => {
    const { vga, set, maps, fill } = planarVga();
    fill(0xa0000, [0xf0, 0xcc, 0xaa, 0x00]);
    vga.readMemory(0xa0000);
    for (const [index, value] of Object.entries(registers)) set(GRAPHICS, Number(index), value);
    vga.writeMemory(0xa0001, 0x96);
    expect(maps(0xa0001)).toEqual(wanted);
  });
});

it('compares colours on reading (Figure 4-30)', () => {
  const { vga, set, fill } = planarVga();
  fill(0xa0000, [0xf0, 0xcc, 0xaa, 0x00]);
  set(GRAPHICS, 5, 0x08);
  set(GRAPHICS, 2, 0b0101);
  expect(vga.readMemory(0xa0000)).toBe(0x20);
  set(GRAPHICS, 7, 0b0101);
  expect(vga.readMemory(0xa0000)).toBe(0xa0);
});

describe('the picture', () => {
  it('takes one bit from each map, pans, and splits', () => {
    const { vga, set, attribute, fill, colors } = planarVga();
    fill(0xa0000, [0xf0, 0xcc, 0xaa, 0x01]);
    expect(vga.frame()).toMatchObject({ width: 640, height: 480 });
    expect(colors(0, 8)).toEqual([7, 3, 5, 1, 6, 2, 4, 8]);

    attribute(0x13, 3);
    set(CRTC, 0x07, 0x2e, 0, 0x00);
    set(CRTC, 0x18, 99);
    expect([colors(0, 3), colors(99, 3), colors(100, 3)]).toEqual([
      [1, 6, 2],
      [0, 0, 0],
      [1, 6, 2],
    ]);
  });

  it('shows 256 colours from unchained maps', () => {
    const { set, attribute, fill, colors } = planarVga();
    set(GRAPHICS, 5, 0x40);
    attribute(0x10, 0x41);
    fill(0xa0000, [0x11, 0x23, 0x35, 0x07]);
    expect(colors(0, 8)).toEqual([0x11, 0x11, 0x23, 0x23, 0x35, 0x35, 0x07, 0x07]);
  });

  it('goes on while the VGA sleeps, though nothing is decoded but 3C3h', () => {
    const { vga, fill, colors } = planarVga();
    const decoded = () => [vga.decodesMemory(0xa0000), ...[0x3c9, 0x3d4, 0x3b4, 0x3c3].map((p) => vga.decodesPort(p))];
    fill(0xa0000, [0xff, 0, 0, 0]);
    expect(decoded()).toEqual([true, true, true, false, true]);
    vga.awake = false;
    expect(decoded()).toEqual([false, false, false, false, true]);
    expect(colors(0, 1)).toEqual([1]);
  });
});

describe('timing in 640 by 480: 525 lines of 31.778 us', () => {
  it('retraces on lines 490 and 491, 60 times a second', () => {
    const { vga, clock } = planarVga();
    const edgesUs = [];
    for (let us = 0, was = 0; us < 33_400; us++, clock.advanceNs(1000)) {
      const retrace = vga.readPort(0x3da) & 0x08;
      if (retrace !== was) edgesUs.push(us);
      was = retrace;
    }
    expect(edgesUs).toEqual([490, 492, 525 + 490, 525 + 492].map((line) => Math.ceil(line * 31.777_557)));
  });

  it('interrupts after line 480, until the latch is cleared', () => {
    const { vga, clock, set, interrupts } = planarVga();
    set(CRTC, 0x11, 0x1c);
    clock.advanceNs(40e6);
    expect(vga.readPort(0x3c2) & 0x80).toBe(0x80);
    set(CRTC, 0x11, 0x0c);
    clock.advanceNs(40e6);
    expect(interrupts).toEqual([
      [true, expect.closeTo(480 * 31_777.557, -1)],
      [false, 40e6],
    ]);
  });
});

it('protects the horizontal timing, but not the line compare bit', () => {
  const { vga, out, set } = planarVga();
  set(CRTC, 0x11, 0x8c);
  set(CRTC, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  expect([0, 7].map((index) => out(CRTC, index) && vga.readPort(CRTC + 1))).toEqual([0x5f, 0x2e]);
});

it('reads the DAC back in six bits', () => {
  const { vga, out } = planarVga();
  out(0x3c8, 255);
  out(0x3c9, 0xff, 2, 3, 4, 5, 6);
  out(0x3c7, 255);
  expect(vga.readPort(0x3c7)).toBe(3);
  expect(Array.from({ length: 6 }, () => vga.readPort(0x3c9))).toEqual([0x3f, 2, 3, 4, 5, 6]);
});

describe('what POST reads back of the picture', () => {
  const DOT_NS = 1000 / 25.175;

  /** Only dots 8 to 15 of line 2 have colour 1. */
  function withOneBar() {
    const parts = planarVga();
    parts.fill(2 * 80 + 1, [0xff, 0, 0, 0]);
    const readAt = (port, line, dot) => {
      parts.clock.advanceNs(Math.round((line * 800 + dot + 0.5) * DOT_NS) - parts.clock.nowNs);
      return parts.vga.readPort(port);
    };
    return { ...parts, readAt };
  }

  it.each([
    [0b00, 2, 0],
    [0b01, 5, 4],
    [0b10, 3, 1],
    [0b11, 7, 6],
  ])('with %i in the multiplexer shows P%i and P%i, as in Figure 4-39', (select, high, low) => {
    const seen = Array.from({ length: 8 }, (_, output) => {
      const { attribute, readAt } = withOneBar();
      attribute(0x12, (select << 4) | 0x0f);
      attribute(1, (1 << output) & 0x3f);
      attribute(0x14, ((1 << output) & 0xc0) >> 4);
      return readAt(0x3da, 2, 10) & 0x30;
    });
    expect(seen).toEqual(seen.map((_, output) => (output === high ? 0x20 : output === low ? 0x10 : 0)));
  });

  it('follows the beam', () => {
    const { readAt } = withOneBar();
    const places = [
      [1, 10],
      [2, 7],
      [2, 8],
      [2, 15],
      [2, 16],
      [2, 700],
      [3, 10],
    ];
    expect(places.map(([line, dot]) => readAt(0x3da, line, dot))).toEqual([0, 0, 0x10, 0x10, 0, 0x01, 0]);
  });

  it.each([
    [[0x14, 0x14, 0x14], 0x10],
    [[0x2d, 0x14, 0x14], 0],
    [[0x14, 0x2d, 0x14], 0],
    [[0x14, 0x14, 0x2d], 0],
  ])('senses a colour display: guns at %j give %i', (guns, sense) => {
    const { out, readAt } = withOneBar();
    out(0x3c8, 1);
    out(0x3c9, ...guns);
    expect([readAt(0x3c2, 2, 10), readAt(0x3c2, 2, 20)]).toEqual([sense, 0x10]);
  });
});
