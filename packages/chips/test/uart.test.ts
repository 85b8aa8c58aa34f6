import { ParallelPort, Uart } from '@mca-kit/chips';
import { Clock } from '@mca-kit/sim';
import { describe, expect, it } from 'vitest';

const [DATA, IER, IIR, LCR, MCR, LSR, MSR, SCRATCH] = [0, 1, 2, 3, 4, 5, 6, 7];
const FCR = IIR;
const CHARACTER_NS = (10 * 1e9) / 9600;

/** A port at 9600 bits a second, with OUT 2 on. */
function port({ format = 0x03, type = 2 as 1 | 2 } = {}) {
  const clock = new Clock();
  const pins = { irq: false };
  const sent: number[] = [];
  const uart = new Uart({ clock, interrupt: (active) => (pins.irq = active), type });
  uart.onTransmit = (byte) => sent.push(byte);
  for (const [register, value] of [
    [LCR, 0x80],
    [DATA, 12],
    [IER, 0],
    [LCR, format],
    [MCR, 0x08],
  ])
    uart.write(register, value);
  const read = (...registers: number[]) => registers.map((register) => uart.read(register));
  return {
    clock,
    pins,
    sent,
    uart,
    read,
    wait: (characters: number) => clock.advanceNs(characters * CHARACTER_NS + 10),
  };
}

describe('the serial controller', () => {
  it("has the data sheet's state after reset, and keeps its divisor and scratch byte", () => {
    const { uart, read } = port();
    uart.write(SCRATCH, 0x5a);
    uart.write(IER, 0xff);
    expect(read(IER)).toEqual([0x0f]);
    uart.reset();
    expect(read(IER, IIR, LCR, MCR, LSR, MSR, SCRATCH)).toEqual([0, 1, 0, 0, 0x60, 0xb0, 0x5a]);
    uart.write(LCR, 0x80);
    expect(read(DATA, IER)).toEqual([12, 0]);
  });

  it('sends through its holding and shift registers', () => {
    const { uart, read, sent, wait } = port();
    uart.write(DATA, 0x41);
    expect(read(LSR)).toEqual([0x20]);
    uart.write(DATA, 0x42);
    expect(read(LSR)).toEqual([0x00]);
    wait(1);
    expect([read(LSR), sent]).toEqual([[0x20], [0x41]]);
    wait(1);
    expect([read(LSR), sent]).toEqual([[0x60], [0x41, 0x42]]);
  });

  it('loses a character that is written over', () => {
    const { uart, sent, wait } = port();
    for (const byte of [1, 2, 3]) uart.write(DATA, byte);
    wait(5);
    expect([sent, uart.overwritten]).toEqual([[1, 3], 1]);
  });

  it.each([
    ['7 bits, parity, 2 stop bits', 0x1e, 11, 0x7f],
    ['5 bits, 1.5 stop bits', 0x04, 7.5, 0x1f],
  ])('times %s', (_, format, bits, byte) => {
    const { uart, sent, wait } = port({ format });
    uart.write(DATA, 0xff);
    wait(bits / 10 - 0.001);
    expect(sent).toEqual([]);
    wait(0.001);
    expect(sent).toEqual([byte]);
  });

  it('ranks its interrupts: line status, data, transmitter, modem', () => {
    const { uart, pins, read, wait } = port();
    uart.write(IER, 0x0f);
    uart.receive([1, 2]);
    uart.setModemInputs({ cts: false });
    wait(2);
    expect(pins.irq).toBe(true);
    expect(read(IIR, LSR, IIR, DATA, IIR, IIR, MSR, IIR)).toEqual([6, 0x63, 4, 2, 2, 0, 0xa1, 1]);
    expect(pins.irq).toBe(false);
  });

  it('interrupts only through OUT 2', () => {
    const { uart, pins } = port();
    uart.write(IER, 0x02);
    expect(pins.irq).toBe(true);
    uart.write(MCR, 0x03);
    expect(pins.irq).toBe(false);
  });

  it('loops data, break and the modem lines back', () => {
    const { uart, read, sent, wait } = port();
    uart.write(MCR, 0x1a);
    expect(read(MSR)).toEqual([0x92]);
    uart.write(MCR, 0x15);
    expect(read(MSR)).toEqual([0x6b]);
    uart.write(MCR, 0x11);
    expect(read(MSR)).toEqual([0x24]);
    uart.write(DATA, 0x55);
    wait(1);
    expect([read(LSR, DATA), sent]).toEqual([[0x61, 0x55], []]);
    uart.write(LCR, 0x43);
    expect(read(LSR, DATA, LSR)).toEqual([0x71, 0, 0x60]);
  });

  it('shows by the top bits of its interrupt ID which type it is', () => {
    const ids = ([1, 2] as const).map((type) => {
      const { uart } = port({ type });
      uart.write(FCR, 0x01);
      return uart.read(IIR);
    });
    expect(ids).toEqual([0x81, 0xc1]);
  });

  it('with the FIFO interrupts at the trigger level, or after four idle characters', () => {
    const { uart, read, wait } = port();
    uart.write(FCR, 0x41);
    uart.write(IER, 0x01);
    uart.receive([1, 2, 3, 4]);
    wait(3);
    expect(read(IIR)).toEqual([0xc1]);
    wait(1);
    expect(read(IIR, DATA, IIR)).toEqual([0xc4, 1, 0xc1]);
    wait(4);
    expect(read(IIR, DATA, IIR)).toEqual([0xcc, 2, 0xc1]);
  });

  it('holds sixteen characters each way', () => {
    const { uart, read, sent, wait } = port();
    const bytes = Array.from({ length: 17 }, (_, index) => index);
    uart.write(FCR, 0x01);
    uart.receive(bytes);
    for (const byte of bytes) uart.write(DATA, byte);
    wait(17);
    expect([sent, read(LSR)]).toEqual([bytes, [0x63]]);
    expect(read(...Array(16).fill(DATA), LSR)).toEqual([...bytes.slice(0, 16), 0x60]);
  });
});

describe('the parallel port', () => {
  function printerPort() {
    const clock = new Clock();
    const pins = { irq: false };
    return { clock, pins, parallel: new ParallelPort({ clock, interrupt: (active) => (pins.irq = active) }) };
  }

  it('prints on a strobe, and latches the acknowledge until its status is read', () => {
    const { clock, pins, parallel } = printerPort();
    const printed: number[] = [];
    parallel.onPrint = (byte) => printed.push(byte);
    parallel.write(0, 0x41);
    for (const control of [0x1d, 0x1d, 0x1c]) parallel.write(2, control);
    expect([printed, parallel.read(1)]).toEqual([[0x41], 0x5f]);
    clock.advanceNs(7000);
    expect([pins.irq, parallel.read(1)]).toEqual([false, 0x1f]);
    clock.advanceNs(1e6);
    expect([pins.irq, parallel.read(1), pins.irq, parallel.read(1)]).toEqual([true, 0xdb, false, 0xdf]);
  });

  it('turns its drivers off only in extended mode', () => {
    const { parallel } = printerPort();
    parallel.write(0, 0xaa);
    parallel.write(2, 0x2c);
    expect(parallel.read(0)).toBe(0xff);
    parallel.extendedMode = false;
    expect([parallel.read(0), parallel.read(2)]).toEqual([0xaa, 0xec]);
  });
});
