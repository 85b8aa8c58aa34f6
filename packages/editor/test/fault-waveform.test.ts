// What is drawn must lie on the edges that the manual's figures name.
import { type Adapter, defineAdapter, type VerifyScript, verifyCard } from '@mca-kit/adapter-kit';
import { PinCard } from '@mca-kit/mca-bus';
import { expect, it } from 'vitest';
import { adfOf } from '../../adapter-kit/test/cards.ts';
import { verifyPins } from '../../adapter-kit/test/pin-card.ts';
import { PinLogic } from '../../mca-bus/test/support/pin-logic.ts';
import { viewportOfFault } from '../src/verify/fault-waveform.ts';
import type { Viewport } from '../src/waveform/viewport.ts';

function drawingOf(plant: Partial<PinLogic>) {
  const [fault] = verifyPins(new PinCard(Object.assign(new PinLogic(), plant))).faults;
  return viewportOfFault(fault.id, fault)!;
}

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
  const viewport = drawingOf({
    onEdge(card) {
      const { latched } = card;
      if (!card.fell('-CMD') || !latched.write) return;
      latched.write = false;
      card.after(109.75, () => Object.assign(latched, { write: true }));
    },
  });
  expect(viewport.presentation.dimensions).toMatchObject([
    { labels: expect.arrayContaining(['T16: at least 90 ns']), endNs: 90 },
    { labels: ['the card needs 110 ns'], endNs: 110 },
  ]);
  for (const ns of [0, 90]) expect(edgesAt(viewport, ns)).toContain('-CMD');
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
