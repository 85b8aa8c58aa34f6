// What is drawn must lie on the edges that the manual's figures name.
import { type Adapter, defineAdapter, type Fault, type VerifyScript, verifyCard } from '@mca-kit/adapter-kit';
import { GIVEN_LIMITS } from '@mca-kit/isa-bus';
import { GIVEN_PARAMETERS, PinCard, type PinName } from '@mca-kit/mca-bus';
import { expect, it } from 'vitest';
import { adfOf } from '../../adapter-kit/test/cards.ts';
import { verifyPins } from '../../adapter-kit/test/pin-card.ts';
import { PinLogic } from '../../mca-bus/test/support/pin-logic.ts';
import { viewportOfFault } from '../src/verify/fault-waveform.ts';
import { PROMISES } from '../src/verify/promises.ts';
import type { Viewport } from '../src/waveform/viewport.ts';

function drawingOf(plant: Partial<PinLogic>) {
  const [fault] = verifyPins(new PinCard(Object.assign(new PinLogic(), plant))).faults;
  return viewportOfFault(fault.id, fault)!;
}

/** A card that takes a write only if the command lasts this long. */
const writesAfter = (command: PinName, ns: number) => (card: PinLogic) => {
  const { latched } = card;
  if (!card.fell(command) || !latched.write) return;
  latched.write = false;
  card.after(ns, () => Object.assign(latched, { write: true }));
};

const edgesAt = ({ rows }: Viewport, ns: number) =>
  rows.flatMap(({ name, levels }) => (levels.some(({ atNs }) => Math.abs(atNs - ns) < 0.01) ? name : []));

it('draws T20 from the start of -CMD, and the late data after it', () => {
  const viewport = drawingOf({ dataAfterNs: 75 });
  expect(viewport.presentation).toMatchObject({
    dimensions: [
      { labels: ['T20: at most 60 ns'], startNs: 0, endNs: 60 },
      { labels: expect.arrayContaining(['75 ns, which is 15 ns too long']), startNs: 0, endNs: 75 },
    ],
    breach: { startNs: 60, endNs: 75 },
  });
  expect([edgesAt(viewport, 0), edgesAt(viewport, 75)]).toEqual([['-CMD'], ['D']]);
});

it('draws a promise that is not enough for the card on the pulse that keeps it', () => {
  const viewport = drawingOf({ onEdge: writesAfter('-CMD', 109.75) });
  expect(viewport.presentation.dimensions).toMatchObject([
    { labels: expect.arrayContaining(['T16: at least 90 ns']), endNs: 90 },
    { labels: ['the card needs 110 ns'], endNs: 110 },
  ]);
  for (const ns of [0, 90]) expect(edgesAt(viewport, ns)).toContain('-CMD');
});

it('draws the promises of a setup cycle and of matched memory on cycles of that kind', () => {
  const setup = drawingOf({
    onEdge(card) {
      if (!card.fell('-CMD')) return;
      card.after(40, () => {
        card.latched.setup &&= card.latched.read || card.low('-CD_SETUP');
      });
    },
  });
  expect(setup.presentation.dimensions![0].labels).toContain('T63: at least 30 ns');
  expect([edgesAt(setup, 0), edgesAt(setup, 30)]).toEqual([
    expect.arrayContaining(['-CMD']),
    expect.arrayContaining(['-CD_SETUP']),
  ]);

  const outputs = [...new PinLogic().outputs, '-MMCR' as const];
  const matched = drawingOf({ width: 32, outputs, onEdge: writesAfter('-MMC_CMD', 99.75) });
  expect(matched.presentation.dimensions![0].labels).toContain('t9FC: at least 85 ns');
  for (const ns of [0, 85]) expect(edgesAt(matched, ns)).toContain('-MMC_CMD');
});

it('draws an ISA promise on the cycle that keeps it narrowly, and on none that gives enough', () => {
  const vcd = (...changes: string[]) =>
    `$timescale 1ns $end $var wire 1 ! -IOW $end $var wire 8 " SD_system $end $enddefinitions $end #0 1! b0 " ${changes.join(' ')}`;
  const timing = { parameter: 't10b', bound: 'min', limitNs: 45, measuredNs: 60, marginNs: -15 };
  const drawn = (waveform: string) =>
    viewportOfFault('corners', { status: 'fail', expected: '', seen: '', timing, waveform } as Fault)!;
  const easy = ['#100 0!', '#700 1!', '#900 b1 "'];
  const tight = drawn(vcd(...easy, '#1000 0!', '#1600 1!', '#1645 b10 "'));
  expect(tight.presentation.breach).toEqual({ startNs: 45, endNs: 60 });
  expect([edgesAt(tight, 0), edgesAt(tight, 45)]).toEqual([['-IOW'], ['SD_system']]);
  expect(drawn(vcd(...easy)).presentation.dimensions!.map(({ kind }) => kind)).toEqual(['breach']);
});

it('knows the edges of every time that a corner gives to the pins of a card', () => {
  const given = [...GIVEN_PARAMETERS, ...Object.keys(GIVEN_LIMITS)];
  expect(given.filter((id) => !PROMISES[id])).toEqual(['T13', 'T26', 'T27']);
});

it('marks the cycle at the address that a decoder should not answer, though others follow it', () => {
  const adf = adfOf('FixedResources pos[0]=XXXXXXXXb io 0300h-0301h mem 0D0000h-0D0FFFh\n', 1);
  const card = defineAdapter((card) => {
    card.ports({ size: 4, read: () => 0 });
    card.memory({ read: () => 0 });
  });
  const [fault] = verifyCard(adf, () => card.create(adf)).checks.find(({ id }) => id === 'io-decode')!.faults;
  const { recording, presentation, span } = viewportOfFault('io-decode', fault)!;
  const marked = recording.notes.find(({ startNs }) => startNs === presentation.breach!.startNs)!;
  expect(marked.labels[0]).toMatch(/^I\/O \w+ 302h.*slot 1$/);
  expect(recording.notes.at(-1)).not.toBe(marked);
  expect(presentation.dimensions![0].labels[0]).toContain(
    'expected answers at I/O 300h-301h only; saw answers at 302h-303h',
  );
  expect(span.value.startNs < marked.startNs && marked.endNs < span.value.endNs).toBe(true);
});

function faultOf(check: string, card: Adapter, script?: VerifyScript) {
  const adf = adfOf('FixedResources pos[0]=XXXXXXXXb io 0300h-0301h int 5\n', 1);
  const { checks } = verifyCard(adf, () => card.create(adf), { script });
  const viewport = viewportOfFault(check, checks.find(({ id }) => id === check)!.faults[0])!;
  const { startNs, endNs } = viewport.span.value;
  const inView = viewport.recording.notes.filter((note) => note.startNs >= startNs && note.endNs <= endNs);
  return { viewport, ...viewport.presentation, lastCycle: inView.at(-1)!.labels[0] };
}

it('draws the 3 us that CD CHRDY may be inactive on the cycle that takes longer', () => {
  const slow = defineAdapter((card) => void card.ports({ size: 2, waitNs: 3200, read: () => 0 }));
  const { viewport, dimensions, breach, lastCycle } = faultOf('chrdy', slow);
  expect(lastCycle).toContain('300h');
  expect(edgesAt(viewport, dimensions![0].startNs)).toContain('CD_CHRDY_1');
  expect([dimensions![0].endNs - dimensions![0].startNs, breach!.endNs - breach!.startNs > 3200]).toEqual([3000, true]);
});

it('opens on the write that should have brought an interrupt, and marks the 20 ms after it', () => {
  const deaf = defineAdapter((card) => void card.ports({ size: 2, read: () => 0 }));
  const { breach, lastCycle } = faultOf('irq-level', deaf, {
    interrupt: { provoke: (bench) => bench.writeIo(0x301, 0x42), clear() {} },
  });
  expect([lastCycle, Math.round((breach!.endNs - breach!.startNs) / 1e6)]).toEqual([
    'I/O write 301h = 42h, slot 1',
    20,
  ]);
});
