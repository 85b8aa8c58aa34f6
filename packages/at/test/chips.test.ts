// The timer's values are from the 82378IB data sheet, and the keyboard controller's from the Enterprise's manual.
import { describe, expect, it } from 'vitest';
import { connectorOf } from '../../isa-bus/test/support.ts';
import { bareBoard, startInterrupts } from './bare-board.ts';

describe('the 8254', () => {
  it('reads back status before count, for several counters at once, and keeps the first latch', () => {
    const { bus, out } = bareBoard();
    out(0x43, 0x34);
    out(0x40, 0x00, 0x80);
    out(0x43, 0x71);
    out(0x41, 0x00, 0x50);
    bus.idleNs(1e6);
    out(0x43, 0xc6);
    bus.idleNs(5e6);
    out(0x43, 0xc6);
    const [first, second] = [0x40, 0x41].map((port) => [0, 1, 2].map(() => bus.readIo(port)));
    // A millisecond is 1,193 pulses: 8000h falls to 7B5xh, and 5000 in BCD to 380x.
    expect([first[0], first[2], first[1] >> 4]).toEqual([0xb4, 0x7b, 5]);
    expect([second[0], second[2], second[1] >> 4]).toEqual([0x31, 0x38, 0]);
  });

  it('shows a null count until a new count is in the counter', () => {
    const { bus, out } = bareBoard();
    const isNull = () => {
      out(0x43, 0xe2);
      return (bus.readIo(0x40) & 0x40) !== 0;
    };
    out(0x43, 0x34);
    const seen = [isNull()];
    out(0x40, 0x00, 0x01);
    bus.idleNs(2000);
    seen.push(isNull());
    out(0x40, 0x00, 0x02);
    seen.push(isNull());
    bus.idleNs(256 * 840);
    expect([...seen, isNull()]).toEqual([true, false, true, false]);
  });

  it('asks for IRQ 0 with OUT itself, which bit 7 of port 61h does not clear', () => {
    const board = bareBoard();
    const { bus, out } = board;
    out(0x43, 0x30);
    startInterrupts(board);
    out(0x40, 100, 0);
    const before = bus.readIo(0x20);
    bus.idleNs(100_000);
    out(0x61, 0x8c);
    expect([before, bus.readIo(0x20)]).toEqual([0, 1]);
  });
});

it('takes a level for a request if ICW1 says so', () => {
  const { bus, out } = bareBoard();
  connectorOf(bus, 1).irq(3).set(true);
  const requestsWith = (icw1: number) => {
    out(0x20, icw1);
    out(0x21, 0x08, 0x04, 0x01);
    return bus.readIo(0x20);
  };
  expect([requestsWith(0x11), requestsWith(0x19)]).toEqual([0, 0x08]);
});

it('latches a channel check and a parity error in port 61h, only while each is enabled', () => {
  const { machine, bus, out } = bareBoard();
  const { channelCheck } = connectorOf(bus, 1);
  const afterBoth = () => {
    for (const level of [true, false]) channelCheck.set(level);
    machine.injectParityError();
    return bus.readIo(0x61) & 0xcc;
  };
  expect(afterBoth()).toBe(0x0c);
  out(0x61, 0);
  expect(afterBoth()).toBe(0xc0);
  out(0x61, 0x08, 0);
  expect(bus.readIo(0x61) & 0xcc).toBe(0x80);
});

describe('the 8742', () => {
  function controller(options = {}) {
    const board = bareBoard(options);
    const { bus, out } = board;
    /** The next byte with the status bits 7-4 that came with it, and the milliseconds that it took. */
    function next() {
      const startNs = bus.clock.nowNs;
      while (!(bus.readIo(0x64) & 1)) {
        if (bus.clock.nowNs - startNs > 400e6) return undefined;
        bus.idleNs(100_000);
      }
      return {
        ms: Math.round((bus.clock.nowNs - startNs) / 1e6),
        status: bus.readIo(0x64) & 0xf0,
        byte: bus.readIo(0x60),
      };
    }
    const ask = (command: number) => {
      out(0x64, command);
      return next()?.byte;
    };
    const setCommandByte = (value: number) => {
      out(0x64, 0x60);
      out(0x60, value);
    };
    return { ...board, next, ask, setCommandByte };
  }

  it('passes its tests, and knows neither a mouse nor a password', () => {
    const { ask, setCommandByte } = controller();
    setCommandByte(0x15);
    expect([0xaa, 0xab, 0x20, 0xa4, 0xa9].map(ask)).toEqual([0x55, 0, 0x15, undefined, undefined]);
  });

  it.each([
    [{}, 0x90],
    [{ monochrome: true }, 0xd0],
    [{ keyLock: true }, 0x10],
  ])('shows the switches %o on its input port', (switches, bits) => {
    expect(controller({ switches }).ask(0xc0) & 0xd0).toBe(bits);
  });

  it('passes only replies while it is locked, unless the command byte overrides that', () => {
    const { machine, out, next, setCommandByte } = controller({ switches: { keyLock: true } });
    setCommandByte(0x40);
    out(0x60, 0xff);
    expect([next(), next()]).toMatchObject([{ byte: 0xfa, status: 0 }, { byte: 0xaa }]);
    machine.typist.type('a');
    expect(next()).toBeUndefined();
    setCommandByte(0x48);
    machine.typist.type('a');
    expect([next(), next()]).toMatchObject([{ byte: 0x1e, status: 0 }, { byte: 0x9e }]);
    setCommandByte(0x40);
    machine.keyLock = false;
    machine.typist.type('a');
    expect(next()).toMatchObject({ byte: 0x1e, status: 0x10 });
  });

  it.each([
    ['keyboard-missing', 0, { ms: 15, status: 0x30, byte: 0xfe }],
    ['keyboard-clock-low', 1, { ms: 15, status: 0x30, byte: 0xfe }],
    ['keyboard-clock-high', 2, { ms: 15, status: 0x30, byte: 0xfe }],
    ['keyboard-data-low', 3, { ms: 15, status: 0x30, byte: 0xfe }],
    ['keyboard-data-high', 4, { ms: 15, status: 0x30, byte: 0xfe }],
    ['keyboard-time-out', 0, { ms: 25, status: 0x70, byte: 0xfe }],
    ['keyboard-parity', 0, { status: 0xb0, byte: 0xfe }],
  ])('with the fault %s tests its lines as %i, and fails to send', (fault, test, reply) => {
    const { ask, out, next } = controller({ faults: [fault] });
    expect(ask(0xab)).toBe(test);
    out(0x60, 0xee);
    expect(next()).toMatchObject(reply);
  });

  it.each([
    ['keyboard-time-out', { ms: 2, status: 0x50, byte: 0xff }],
    ['keyboard-parity', { status: 0x90, byte: 0xff }],
  ])('with the fault %s fails to receive', (fault, reply) => {
    const { bus, out, next } = controller({ faults: [fault] });
    bus.idleNs(400e6);
    out(0x64, 0xae);
    expect(next()).toMatchObject(reply);
  });

  it('resets the processor with a pulse of bit 0, and with no other', () => {
    const { machine, execute, out } = controller();
    execute([]);
    out(0x64, 0xf1);
    expect(machine.registers().cs).toBe(0);
    out(0x64, 0xfe);
    expect(machine.registers()).toMatchObject({ cs: 0xf000, eip: 0xfff0 });
  });
});
