import { adfOnlyAdapter } from '@mca-kit/adapter-kit';
import { parse } from '@mca-kit/adf-parser';
import { Channel, channelProbe } from '@mca-kit/mca-bus';
import { parseTrigger } from '@mca-kit/mca-bus/match-text';
import { Clock } from '@mca-kit/sim';
import { describe, expect, it } from 'vitest';
import { CHANNEL_READING } from '../src/machine/events.ts';
import { LogicAnalyser } from '../src/machine/logic-analyser.ts';
import type { Capture, Recording, TriggerName } from '../src/waveform/capture.ts';
import { formatLevel, levelIndexAt, rulerTimes } from '../src/waveform/view.ts';
import { viewportOf } from '../src/waveform/viewport.ts';

const ADAPTER_SETUP = 0x96;
const SETUP_SLOT_3 = 0x0a;

function capture(trigger: TriggerName, act: (channel: Channel) => void, match?: string): Capture {
  const channel = new Channel(new Clock());
  channel.insert(3, adfOnlyAdapter.create(parse('AdapterId 6A5Ch AdapterName "A" NumBytes 1').model));
  channel.reset();
  const analyser = new LogicAnalyser(channelProbe(channel), CHANNEL_READING);
  analyser.arm(trigger, match ? parseTrigger(match) : undefined);
  channel.idleNs(1e6);
  expect([analyser.collect(), analyser.waiting]).toEqual([[], [trigger]]);
  act(channel);
  channel.idleNs(1e6);
  const captures = analyser.collect();
  expect([captures.length, analyser.waiting]).toEqual([1, []]);
  return captures[0];
}

function readId(channel: Channel) {
  channel.writeIo(ADAPTER_SETUP, SETUP_SLOT_3, 1);
  channel.readIo(0x100, 1);
  channel.readIo(0x101, 1);
}

function valueAt({ traces }: Recording, name: string, atNs: number) {
  const trace = traces.find((each) => each.name === name)!;
  return formatLevel(trace, trace.levels[levelIndexAt(trace.levels, atNs)]);
}

describe('the logic analyser', () => {
  it('catches a setup cycle with what led to it, and opens on its address and data', () => {
    const caught = capture('setup', readId);
    expect(caught.notes.filter(({ kind }) => kind !== 'refresh').map(({ labels }) => labels[0])).toEqual([
      'I/O write 96h = 0Ah',
      'Setup read 100h = 5Ch, slot 3',
      'Setup read 101h = 6Ah, slot 3',
    ]);
    const { rows, cursorNs } = viewportOf(caught);
    expect(rows[0].name).toBe('-CD_SETUP_3');
    expect(['A', 'D', 'M/-IO', '-CMD'].map((name) => valueAt(caught, name, cursorNs.value))).toEqual([
      '0100h',
      '5Ch',
      '0',
      '0',
    ]);
    expect(valueAt(caught, 'D', caught.whole.endNs)).toBe('Z');
  });

  it.each([
    ['address=101h', 'Setup read 101h = 6Ah, slot 3'],
    ['slot=3', 'Setup read 100h = 5Ch, slot 3'],
    ['address=90h-10Fh,kind=write', 'I/O write 96h = 0Ah'],
  ])('triggers on %s', (match, label) => {
    expect(capture('match', readId, match).notes.find(({ startNs }) => startNs === 0)?.labels[0]).toBe(label);
  });

  it('shows a line that has been held since long before', () => {
    const caught = capture('setup', (channel) => {
      channel.board.irq(5).set(true);
      channel.idleNs(5e6);
      readId(channel);
    });
    expect([valueAt(caught, '-IRQ5', 0), valueAt(caught, '-IRQ7', 0)]).toEqual(['0', '1']);
  });

  it("catches the monitor's finding", () => {
    const caught = capture('finding', (channel) => {
      channel.writeIo(ADAPTER_SETUP, SETUP_SLOT_3, 1);
      channel.readIo(0x100, 2);
    });
    expect(caught.notes).toContainEqual({ kind: 'finding', labels: ['pos-word-access'], startNs: 0, endNs: 0 });
  });
});

describe('the view of a capture', () => {
  it('zooms about the cursor and never leaves the capture', () => {
    const viewport = viewportOf(capture('setup', readId));
    const place = () => (viewport.cursorNs.value - viewport.span.value.startNs) / viewport.widthNs;
    const [placeBefore, widthBefore] = [place(), viewport.widthNs];
    viewport.zoom(2);
    expect(place()).toBeCloseTo(placeBefore);
    expect(viewport.widthNs).toBeLessThan(widthBefore / 2);
    viewport.pan(1e9);
    expect(viewport.span.value.endNs).toBeCloseTo(viewport.recording.whole.endNs);
    viewport.zoom(-100);
    expect(viewport.span.value.startNs).toBeCloseTo(viewport.recording.whole.startNs);
  });

  it('steps the cursor from edge to edge', () => {
    const viewport = viewportOf(capture('setup', readId));
    viewport.press({ key: 'ArrowRight', shiftKey: false });
    const edgeNs = viewport.cursorNs.value;
    expect([valueAt(viewport.recording, '-CMD', edgeNs - 0.5), valueAt(viewport.recording, '-CMD', edgeNs)]).toEqual([
      '0',
      '1',
    ]);
    for (const key of ['ArrowLeft', 'ArrowRight']) viewport.press({ key, shiftKey: false });
    expect(viewport.cursorNs.value).toBe(edgeNs);
  });

  it.each([
    [0x0000_0012, 0xffff_ff00, '12h'],
    [0x0000_1200, 0xffff_00ff, '12zzh'],
    [0x0012_0012, 0xff00_ff00, '12h'],
    [0x0034_0012, 0xff00_ff00, '34zz12h'],
    [0x0000_1212, 0xffff_0000, '1212h'],
  ])('reads data %i with the floating bits %i as %s', (value, floating, text) => {
    expect(formatLevel({ name: 'D', bits: 32, levels: [] }, { atNs: 0, value, floating })).toBe(text);
  });

  it('rules round times', () => {
    expect(rulerTimes({ startNs: -130, endNs: 470 }, 120)).toEqual([0, 200, 400].map((time) => expect.closeTo(time)));
  });
});
