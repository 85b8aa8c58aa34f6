// Values are from the AMI 486 Enterprise manual, 4.11.3 and 4.11.4, and for EISA's own ports from the Interrupt List.
import { describe, expect, it } from 'vitest';
import { connectorOf } from '../../../isa-bus/test/support.ts';
import { enterprise, runOn, startRefresh, write } from './support.ts';

const vector = (number: number, label: string) => `mov dword [4 * ${number}], 0xf0000000 + ${label}`;

/** Shows port 461h at each NMI, and halts. */
const withNmi = (source: string) => `
  ${vector(2, 'nmi')}
  ${source}
  hlt
nmi:
  mov dx, 0x461
  in al, dx
  MARK`;

const withControllers = (slaveMask: number) =>
  [0x20, 0x21, 0x21, 0x21, 0x21, 0xa0, 0xa1, 0xa1, 0xa1, 0xa1]
    .map((port, step) => `OUTB ${port}, ${[0x11, 8, 4, 1, 0xfb, 0x11, 0x70, 2, 1, slaveMask][step]}`)
    .join('\n');

describe('NMI', () => {
  const FAIL_SAFE = 'OUTB 0x4b, 0x30\nOUTB 0x48, 0\nOUTB 0x48, 0';

  it('comes 219.7 ms after a fail-safe count of 65,536', (context) => {
    const { machine, values, timesNs } = runOn(context, withNmi(`OUTB 0x70, 0\nOUTB 0x461, 4\n${FAIL_SAFE}\nMARK`));
    expect(machine.haltedForGood).toBe(false);
    machine.run(0.3);
    expect([values[1], ((timesNs[1] - timesNs[0]) / 1e6).toFixed(1)]).toEqual([0x84, '219.7']);
    write(machine, [0x461, 0]);
    expect([machine.bus.readIo(0x461), machine.haltedForGood]).toEqual([0, true]);
  });

  it('does not come while software keeps loading the count', () => {
    const machine = enterprise();
    write(machine, [0x461, 4], [0x4b, 0x10]);
    const statusAfter = (ns: number) => {
      write(machine, [0x48, 100]);
      machine.idleNs(ns);
      return machine.bus.readIo(0x461);
    };
    expect([330e3, 330e3, 340e3].map(statusAfter)).toEqual([4, 4, 0x84]);
  });

  it.for([
    ['enabled', 0x00, 2, [0x22]],
    ['disabled in 461h', 0x00, 0x0c, []],
    ['masked in 70h', 0x80, 2, []],
  ] as const)('from port 462h, %s', ([, mask, enables, shown], context) => {
    const source = withNmi(`OUTB 0x70, ${mask}\nOUTB 0x461, ${enables}\nOUTB 0x462, 0`);
    expect(runOn(context, source).values).toEqual(shown);
  });

  it('comes from a master that keeps the bus, which 464h names', (context) => {
    const { machine, values } = runOn(context, withNmi('OUTB 0x70, 0\nOUTB 0x461, 8'));
    startRefresh(machine);
    connectorOf(machine.bus, 6)
      .eisaMaster({ transfer: (port) => port.readMemory(0, 4) })
      .set(true);
    machine.run(0.001);
    expect([values, machine.bus.readIo(0x464)]).toEqual([[0x48], 0xdf]);
  });
});

it("reads back the second timer's counters, of which 2 counts BCLK from each refresh request", () => {
  const machine = enterprise();
  const { bus } = machine;
  write(machine, [0x4b, 0x92], [0x4a, 100]);
  startRefresh(machine);
  const requestNs = bus.lastCycle.startNs + 10 * 15_086;
  machine.idleNs(requestNs + 5000 - machine.clock.nowNs);
  write(machine, [0x4b, 0xc8]);
  const [status, count] = [bus.readIo(0x4a), bus.readIo(0x4a)];
  expect(status).toBe(0x12);
  expect(Math.abs(count - (100 - 5000 / 125))).toBeLessThanOrEqual(1);
  expect(bus.readIo(0x49)).toBe(0xff);
});

describe('ports 4D0h and 4D1h', () => {
  it('have no bits for IRQ 0, 1, 2, 8 and 13, and are clear after a reset', () => {
    const machine = enterprise();
    machine.bus.writeIo(0x4d0, 0xffff, 2);
    expect(machine.bus.readIo(0x4d0, 2)).toBe(0xdef8);
    machine.restart();
    expect(machine.bus.readIo(0x4d0, 2)).toBe(0);
  });

  it.for([
    ['level', 0x08, 'sharedIrq', 2],
    ['edge', 0x00, 'irq', 1],
  ] as const)('make IRQ 11 %s-triggered, for two cards that ask at once', ([, mode, kind, interrupts], context) => {
    const source = `
      ${vector(0x73, 'handler')}
      ${withControllers(0xf7)}
      OUTB 0x4d1, ${mode}
      sti
      jmp $
    handler:
      MARK
      OUTB 0xa0, 0x20
      OUTB 0x20, 0x20
      iret`;
    const { machine, values } = runOn(context, source);
    const lines = [1, 2].map((slot) => connectorOf(machine.bus, slot)[kind](11));
    for (const line of lines) line.set(true);
    // Each interrupt serves one card. On an edge-triggered line, the second is never heard.
    machine.watchPorts((port) => port === 0x80 && lines.pop()?.set(false));
    machine.run(0.001);
    expect(values).toHaveLength(interrupts);
  });
});

it('reports a numeric error on IRQ 13, and lets the handler use the unit after a write to F0h', (context) => {
  const source = `
    ${vector(0x75, 'handler')}
    ${withControllers(0xdf)}
    mov word [0x500], 0x37b
    fldcw [0x500]
    fld1
    fdiv dword [0x600]
    sti
    fwait
    mov al, 2
    MARK
    hlt
  handler:
    OUTB 0xf0, 0
    fstsw ax
    MARK
    fclex
    OUTB 0xa0, 0x20
    OUTB 0x20, 0x20
    iret`;
  expect(runOn(context, source).values).toEqual([0x84, 2]);
});
