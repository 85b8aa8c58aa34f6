// The expected values come from the examples' sources and ADFs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Adapter, CardBench, defineAdapter, type VerifyScript } from '@mca-kit/adapter-kit';
import { IsaBench } from '@mca-kit/adapter-kit/isa';
import { subjectOfModel } from '@mca-kit/adapter-kit/report';
import { parse } from '@mca-kit/adf-parser';
import { CardError } from '@mca-kit/mca-bus';
import { describe, expect, it } from 'vitest';
import master from '../../../examples/bus-master/card.ts';
import masterScript from '../../../examples/bus-master/verify.ts';
import sound from '../../../examples/dma-sound/card.ts';
import soundScript from '../../../examples/dma-sound/verify.ts';
import hello from '../../../examples/hello-card/card.ts';
import { ROOT } from '../../../test/support/mca.ts';
import { channelBenchBus } from '../src/console/bench-bus.ts';
import { BenchConsole } from '../src/console/bench-console.ts';
import { isaBenchBus } from '../src/console/isa-bench-bus.ts';
import { recordingOf } from '../src/waveform/dump.ts';
import { readVcd } from '../src/waveform/vcd-reader.ts';
import { formatLevel, levelIndexAt } from '../src/waveform/view.ts';
import { viewportOf } from '../src/waveform/viewport.ts';

const HELLO = 'hello-card/@6A10.adf';
const SOUND = 'dma-sound/@5A30.adf';

function open(file: string, adapter: Adapter, script?: VerifyScript, isOnIsa = false) {
  const text = readFileSync(join(ROOT, 'examples', file), 'latin1');
  // The bus master offers no level that ISA has.
  const { model } = parse(isOnIsa ? text.replace('XXXX1000b arb 8', 'XXXX0101b arb 5') : text);
  const bench = isOnIsa
    ? new IsaBench(
        model,
        subjectOfModel(() => adapter.create(model), model, 'ami-386xt'),
      )
    : new CardBench(model, adapter.create(model));
  bench.configure();
  const console = new BenchConsole(bench instanceof IsaBench ? isaBenchBus(bench) : channelBenchBus(bench), script);
  const say = (line: string) =>
    console
      .run(line)
      .lines.map(({ text }) => text)
      .join('\n');
  /** What the cursor shows as the waveform opens. */
  const opening = (line: string, ...names: string[]) => {
    const { rows, cursorNs } = viewportOf(console.run(line).capture!);
    const traces = names.map((name) => rows.find((row) => row.name === name)!);
    return traces.map((trace) => formatLevel(trace, trace.levels[levelIndexAt(trace.levels, cursorNs.value)]));
  };
  return { console, say, opening };
}

describe('the bench console', () => {
  it('reads and writes ports, memory and POS registers', () => {
    const { say, opening } = open(HELLO, hello);
    expect(say('card')).toContain('Hello Card: io is 300h-301h, mem is C8000h-C9FFFh.');
    expect(opening('out io 5a', 'A', 'D', '-CMD', '-CD_SFDBK_1')).toEqual(['0300h', '5Ah', '0', '0']);
    expect(say('IN 0x301')).toBe('301h = A5h  10100101b');
    expect(say('inw io + 0')).toBe('300h = A55Ah');
    expect(say('read C800:0 2')).toMatch(/^C8000h {2}55 AA +U\.$/);
    say('writed 1000 FEDCBA98 1');
    expect(say('readw 1000 3')).toBe('1000h  BA98 FEDC 0001');
    expect(opening('pos 101h', 'A', 'D')).toEqual(['0101h', '6Ah']);
    expect(say('in 310')).toBe('310h = FFh  11111111b\nNothing answered at 310h.');
  });

  it('moves the card, and keeps its other choices', () => {
    const { say } = open(HELLO, hello);
    say('config rom address = D0000h');
    expect(say('config "I/O Address"=310h')).toContain('io is 310h-311h, mem is D0000h-D1FFFh');
    expect(say('pos 2')).toBe('102h = 13h  00010011b');
    say('reset');
    expect(say('in io')).toContain('Nothing answered at 310h');
    say('config');
    expect(say('in io+1')).toBe('311h = FFh  11111111b');
  });

  it("provokes the script's interrupt, whose line stays active in later waveforms", () => {
    const { console, say, opening } = open(SOUND, sound, soundScript);
    expect(console.run('card').suggestions).toEqual(expect.arrayContaining(['irq', 'clear', 'dma']));
    const { lines, capture } = console.run('irq');
    expect([lines.map(({ text }) => text), viewportOf(capture!).rows[0].name]).toEqual([['IRQ 5 is active.'], '-IRQ5']);
    expect(opening('in io+1', '-IRQ5', 'D')).toEqual(['0', '01h']);
    expect([console.run('card').capture, console.run('wait 1us').capture]).toEqual([undefined, undefined]);
    expect(say('clear')).toBe('IRQ 5 is released.');
  });

  it('runs a DMA block from its buffer, and lets a bus master run', () => {
    const { console, say } = open(SOUND, sound, soundScript);
    say('write 80000 11 22 33');
    const { lines, capture } = console.run('dma 3');
    expect(lines[0].text).toBe('3 transfers of 8 bits at level 1, from 80000h to the card.');
    expect(capture!.notes.find(({ startNs }) => startNs === 0)!.labels[0]).toBe('Level 1 (slot 1) wins');
    expect(say('pin dac')).toBe('dac = 33h');
    expect(open('bus-master/@0A40.adf', master, masterScript).say('dma')).toMatch(
      /^The card ran \d+ cycles as a bus master\.$/,
    );
  });

  it('says so when the card does not follow its script', () => {
    const idle = { provoke() {}, clear() {} };
    const { say } = open(SOUND, sound, { interrupt: idle, arbitration: idle });
    expect(say('irq')).toBe('The card raised no interrupt within 20 ms.');
    expect(say('dma')).toBe('The card took no transfer at level 1 within 20 ms.');
    expect(say('irq2')).toBe("The card's script has no interrupt for irq2. It offers irq, clear, dma.");
  });

  it("shows the monitor's findings by their rule", () => {
    const { console, say } = open(HELLO, hello);
    say('out 96 8');
    expect(console.run('inw 100').lines).toContainEqual(expect.objectContaining({ rule: 'pos-word-access' }));
  });

  it.each([
    ['raed mem', 'There is no command "raed"; did you mean read?'],
    ['constructor', 'There is no command'],
    ['out 300', 'Type out PORT VALUE...'],
    ['reset now', 'reset takes nothing after it.'],
    ['out 300 1 100', 'The byte must be from 0 to FFh, not 100.'],
    ['in 10000', 'The port must be from 0 to FFFFh'],
    ['inw FFFF', 'That would run past FFFFh.'],
    ['in 3G0', '"3G0" is no port.'],
    ['in mem', 'mem is no port.'],
    ['in io2', "The card's choices claim no io2."],
    ['read mem 0', 'The count must be from 1'],
    ['pos 8', 'The POS register must be from 0 to 7h'],
    ['wait 5', 'Give a time with its unit'],
    ['wait 2s', 'The longest wait is 1s.'],
    ['pin led', 'the card has no pin "led"'],
    ['irq', "irq needs the card's script"],
    ['config I/O Address=400h', '400h'],
  ])('refuses %s, and runs no cycle', (line, message) => {
    const { lines, capture } = open(HELLO, hello).console.run(line);
    expect([lines, capture]).toEqual([[{ tone: 'error', text: expect.stringContaining(message) }], undefined]);
  });

  it('leaves a model that throws to its caller', () => {
    const faulty = defineAdapter((card) => void card.ports({ size: 2, read: () => JSON.parse('{') }));
    expect(() => open(HELLO, faulty).say('in io')).toThrow(CardError);
  });
});

describe('the bench console on ISA', () => {
  it('decodes ten bits, moves a jumper, and has no POS', () => {
    const { console, say, opening } = open(HELLO, hello, undefined, true);
    say('out 300 5A');
    expect(say('in 700')).toBe(say('in 300').replace('300h', '700h'));
    expect(opening('read mem', 'SA', 'SD', '-MEMR', '-IOR')).toEqual(['C8000h', '55h', '0', '1']);
    const { notes } = recordingOf(readVcd(console.run('out 301 A5').capture!.vcd));
    expect(notes.map(({ labels }) => labels[0])).toEqual(['I/O write 301h = A5h']);
    say('config I/O Address=310h');
    expect(say('in 300')).toContain('Nothing answered at 300h.');
    expect(say('pos')).toContain('only for Micro Channel');
  });

  it('gives a DMA slave its channel, and lets a bus master in', () => {
    const { say, opening } = open(SOUND, sound, soundScript, true);
    expect(say('dma 2')).toMatch(/^2 transfers of 8 bits on channel \d, from 80000h to the card/);
    expect(opening('dma 1', 'SA', 'AEN', '-MEMR', '-IOW')).toEqual(['80000h', '1', '0', '0']);
    expect(open('bus-master/@0A40.adf', master, masterScript, true).say('dma')).toMatch(
      /^The card ran \d+ cycles? as a bus master\.$/m,
    );
  });
});
