import { probeLog, probeVcd, startTrace } from '@mca-kit/sim';
import { expect, it } from 'vitest';
import { isaProbe } from '../src/index.ts';
import { busWith, connectorOf, dmaCard, MODE, program, storageCard } from './support.ts';

function rig() {
  const { bus } = busWith();
  bus.insert(1, storageCard('io', 0x300, { waitNs: 1000 }));
  const card = dmaCard(bus, 2, 1);
  const irq = connectorOf(bus, 3).irq(5);
  program(bus, 1, MODE.single | MODE.write, 2, 0x10, 0);
  const run = () => {
    bus.writeIo(0x700, 0x5a);
    card.drq.set(true);
    bus.idleNs(3000);
    irq.set(true);
    bus.board.interruptWatcher.acknowledged(5);
  };
  return { bus, run };
}

function logged(filter) {
  const { bus, run } = rig();
  const lines = [];
  const trace = probeLog(isaProbe(bus), (text) => lines.push(text.trim().split(/ +/).slice(1).join(' ')), filter);
  run();
  trace.close();
  return lines.slice(1);
}

it('logs aliases, DMA and interrupts, and filters them', () => {
  const lines = [
    'cpu io write 0700 5A 1375.0 slot 1 as 0300, not ready 1000 ns',
    'slot 2 DRQ1 active',
    'arbiter -DACK1 active',
    'dma 1 mem write 020010 01 1250.0 board, from slot 2, terminal count',
    'slot 2 DRQ1 released',
    'arbiter -DACK1 released',
    'slot 3 IRQ5 active',
    'cpu acknowledge of IRQ 5',
  ];
  expect(logged({})).toEqual(lines);
  expect(logged({ addresses: [{ start: 0x300, end: 0x30f }] })).toEqual(lines.slice(0, 1));
  expect(logged({ slots: [2] })).toEqual(lines.slice(1, 6));
  expect(logged({ trigger: { kinds: ['irq'] } })).toEqual(lines.slice(6));
});

it("draws what a card's latches would take: address, AEN, -DACK and data at the end of each I/O command", () => {
  const { bus, run } = rig();
  const probe = isaProbe(bus);
  const levels = Object.fromEntries(probe.signals.map(({ name, idle }) => [name, idle]));
  const taken = [];
  const edge = (_atTicks, signal, value) => {
    const { name } = probe.signals[signal];
    if (/^-IO[RW]$/.test(name) && value === 1)
      taken.push([name, ...['SA', 'AEN', '-DACK1', 'T/C', 'IOCHRDY', 'SD'].map((pin) => levels[pin])]);
    levels[name] = value;
  };
  const trace = startTrace(probe, {}, true, probe.waveform({ edge }));
  run();
  trace.close();
  expect(taken).toEqual([
    ['-IOW', 0x700, 0, 1, 0, 1, 0x5a],
    ['-IOR', 0x20010, 1, 0, 1, 1, 1],
  ]);
  expect(levels).toMatchObject({ AEN: 0, BALE: 0, DRQ1: 0, '-DACK1': 1, IRQ5: 1 });
});

it('gives every signal of the widest bus a code of its own in a VCD file', () => {
  const { bus } = busWith({ slots: new Array(15).fill(32) });
  let text = '';
  probeVcd(isaProbe(bus), (piece) => (text += piece)).close();
  const codes = [...text.matchAll(/\$var wire \d+ (\S) /g)].map(([, code]) => code);
  expect(new Set(codes).size).toBe(isaProbe(bus).signals.length);
});
