// `mca verify --machine` on ISA designs: a sound card has no finding, and each planted fault has its own.
import { join } from 'node:path';
import { parse } from '@mca-kit/adf-parser';
import { describe, expect, it } from 'vitest';
import { needsProgram } from '../../../../test/support/needs.ts';
import { IsaBench } from '../../src/bench/isa-bench.ts';
import { loadIsaDesign } from '../../src/node/index.ts';
import { judgeIsaCard, subjectOfDesign } from '../../src/report/index.ts';
import { IsaDesign } from '../../src/verilog/isa-design.ts';
import { completePinMap } from '../../src/verilog/pin-map.ts';

const load = (name: string, engine?) =>
  loadIsaDesign(
    { adf: '', model: [join(import.meta.dirname, `${name}.v`)], pinMap: join(import.meta.dirname, `${name}.json`) },
    engine,
  );

/** The same compiled design on another board. */
function rewired({ source }: IsaDesign, { pins = {}, ...rest }) {
  const map = completePinMap(
    { ...source.map, ...rest, pins: { ...source.map.pins, ...pins } },
    (_, cause) => new Error(cause),
  );
  return new IsaDesign({ ...source, map });
}

const adfOf = (body: string) => parse(`AdapterId 6A00h AdapterName "Test" NumBytes 1 ${body}`).model;
const findingsOf = ({ checks }) =>
  checks.flatMap(({ id, status }) => (['fail', 'warn'].includes(status) ? `${status} ${id}` : []));
const textOf = ({ checks }) => checks.map(({ message }) => message).join('\n');

describe('a slave', async () => {
  const design = await load('slave');
  const FIXED = 'FixedResources pos[0]=XXXXXXX1b io 0300h-0303h mem 0D00000h-0D1FFFFh int 10 arb 5';
  const control = (value: number) => (bench) => bench.writeIo(bench.ioBase() + 2, value);
  const script = {
    interrupt: { provoke: control(1), clear: control(0) },
    arbitration: { provoke: control(2), clear: control(0), direction: 'from-card' },
  };
  // Only some faults need the interrupt or DMA, whose trials take most of the time.
  function scriptFor(findings: string[]) {
    if (/irq/.test(findings.join())) return { interrupt: script.interrupt };
    return /dma|fail reset/.test(findings.join()) ? { arbitration: script.arbitration } : {};
  }
  function verify(changes = {}, { adf = adfOf(FIXED), machine = 'ami-386xt', subject = design, ...options } = {}) {
    return judgeIsaCard(adf, subjectOfDesign(rewired(subject, changes), adf, machine), { script, ...options });
  }

  it.for(['ami-386xt', 'intel-82378'])(
    'that is sound passes every check on the %s, at each jumper setting',
    (machine) => {
      const adf = adfOf(`FixedResources pos[0]=XXXXXXX1b mem 0D00000h-0D1FFFFh arb 5
      NamedItem Prompt "Port" Choice "A" pos[0]=XXXXXX0Xb io 0300h-0303h Choice "B" pos[0]=XXXXXX1Xb io 0340h-0343h Help "."
      NamedItem Prompt "IRQ" Choice "10" pos[0]=XXXX00XXb int 10 Choice "2" pos[0]=XXXX01XXb int 2 Choice "3" pos[0]=XXXX10XXb int 3 Help "."`);
      const jumpers = {
        port: { a: { high_base: 0 }, b: { high_base: 1 } },
        IRQ: { 10: { irq: 'IRQ 10' }, 2: { irq: 'IRQ 2' } },
      };
      const verdict = verify({ jumpers }, { adf, machine });
      expect(verdict.checks.map(({ id, status }) => (status === 'pass' ? id : `${status} ${id}`)).join(' ')).toBe(
        'engine jumpers reset-drv io-decode io-alias memory-decode aen refresh iochrdy bus-width byte-lanes bus-drive timing ' +
          'corners irq-level irq-edge dma-channel dma-transfer dma-count dma-data',
      );
      expect(textOf(verdict)).toMatch(
        /Left out: IRQ = 3 \(the ISA pin map's "jumpers" lacks that choice\).*raises IRQ 10, 9 as/s,
      );
      expect(verdict.families).toEqual([]);
    },
  );

  it.each([
    [0, 'reads ignore A4', ['fail io-decode', 'fail bus-width'], 'answers at 310h-313h (is the decoder missing A4?)'],
    [1, 'writes ignore A4', ['fail io-decode'], 'writes taken at 310h'],
    [2, 'reads ignore AEN', ['fail aen'], 'answer -IOR in a DMA transfer to address 000300h'],
    [3, 'writes ignore AEN', ['fail aen'], 'take -IOW in a DMA transfer from address 000300h'],
    [4, 'memory ignores LA23', ['fail memory-decode', 'fail bus-width'], 'answers at 500000h-51FFFFh'],
    [5, 'memory ignores -REFRESH', ['warn refresh'], 'take a refresh for a read'],
    [6, 'a port answers a refresh', ['fail refresh'], 'drive SD for the row 300h'],
    [7, 'DRQ outlasts a reset', ['fail reset-drv'], 'DRQ 5 still high'],
    [8, 'IOCHRDY is low for 22 SYSCLKs', ['fail iochrdy'], 'IOCHRDY was low for 26'],
    [9, '-IOCS16 ignores A4', ['fail bus-width'], 'it at port 0310h'],
    [
      10,
      'the high byte floats',
      ['warn memory-decode', 'fail bus-width', 'fail dma-transfer'],
      'them float in a read of a word',
    ],
    [11, 'writes ignore -SBHE', ['fail byte-lanes'], 'does it follow SA0 and -SBHE?'],
    [
      12,
      'SD is driven without a read',
      ['fail memory-decode', 'fail byte-lanes', 'fail bus-drive', 'fail timing'],
      'drove SD with no read command',
    ],
    [13, 'the interrupt is a pulse', ['fail irq-edge'], 'it fall by itself'],
    [14, 'the interrupt never falls', ['fail irq-edge'], 'the line still high'],
    [15, 'DRQ is a pulse', ['fail dma-transfer'], 'it fall unserved'],
    [16, 'T/C is ignored', ['fail dma-count'], 'no request after the transfer that has T/C'],
    [17, "another channel's T/C is taken", ['fail dma-count'], 'ignore the last transfer of channel 0'],
    [18, 'LA is not latched', ['fail corners'], 't5b (LA hold after BALE)'],
    [19, 'memory is gated by AEN', ['warn aen'], 'RAM to answer DMA'],
    [20, 'DMA moves a byte on channel 5', ['fail dma-transfer'], 'the bits FF00h float'],
    [21, 'DRQ cannot be cleared', ['fail dma-transfer'], 'the card still asking'],
    [22, "-MEMCS16 covers another's block", ['fail bus-width'], 'it in E00000h-E1FFFFh'],
    [23, 'a register is never set', ['warn bus-drive'], 'SD was x'],
    [24, "LA is taken on BALE's edge", ['fail memory-decode'], 'BALE has no edge in DMA'],
  ])('with fault %i: %s', (bit, _, findings, words) => {
    const verdict = verify({ pins: { fault: 2 ** bit } }, { script: scriptFor(findings) });
    expect([findingsOf(verdict), textOf(verdict)]).toEqual([findings, expect.stringContaining(words)]);
    expect(
      verdict.checks.flatMap(({ faults }) => faults).filter(({ waveform }) => !waveform?.includes('$var')),
    ).toEqual([]);
  });

  const WRITE = { when: ['!iow_n'] };
  it.each([
    ['IRQ goes to another line', { pins: { irq: 'IRQ 11' } }, ['fail irq-level'], 'expected IRQ 10; saw IRQ 11'],
    ['a second IRQ is held low', { pins: { other_irq: 'IRQ 7' } }, ['fail irq-level'], 'IRQ 7 driven low'],
    [
      'IRQ is active low',
      { pins: { irq: { signal: 'IRQ 10', invert: true } } },
      ['warn reset-drv', 'fail irq-edge'],
      'high from the start',
    ],
    ['DRQ goes to another channel', { pins: { drq: 'DRQ 6' } }, ['fail dma-channel'], 'expected DRQ 5; saw DRQ 6'],
    [
      '-DACK comes from another channel',
      { pins: { dack_n: '-DACK 6' } },
      ['fail dma-channel'],
      '-DACK5 to reach the card',
    ],
    ['IOCHRDY is driven high', { pins: { ready: 'IOCHRDY' } }, ['fail bus-drive'], 'IOCHRDY was driven high'],
    [
      'IOCHRDY is upside down',
      { pins: { ready: { signal: 'IOCHRDY', invert: true } } },
      ['fail reset-drv'],
      'inverted on the board',
    ],
    [
      '-IOCS16 is slow',
      { pins: { iocs16_n: { signal: '-IOCS16', openCollector: true, delayNs: 118 } } },
      ['fail timing'],
      'saw 118 ns on -IOCS16',
    ],
    [
      '-IOW is 46 ns late',
      { pins: { iow_n: { signal: '-IOW', delayNs: 46 } } },
      ['fail corners'],
      'with 45 ns for t10b',
    ],
    [
      'a chip needs 161 ns of -IOW',
      { needs: { chip: { ...WRITE, pulseNs: 161 } } },
      ['fail chip-timing'],
      'saw 160 ns on iow_n',
    ],
    ['a chip needs 160 ns of -IOW', { needs: { chip: { ...WRITE, pulseNs: 160 } } }, [], 'the least margin is 0 ns'],
  ])('whose %s', (_, changes, findings, words) => {
    const verdict = verify(changes, { script: scriptFor(findings) });
    expect([findingsOf(verdict), textOf(verdict)]).toEqual([findings, expect.stringContaining(words)]);
  });

  it('is held to a faster DMA timing only on the 82378, and only if the script names it', () => {
    const slow = { pins: { dack_n: { signal: '-DACK 5', delayNs: 20 } }, delayNs: 0 };
    const late = { pins: { ...slow.pins, ior_n: { signal: '-IOR', delayNs: 20 } } };
    const fast = { script: { arbitration: { ...script.arbitration, dmaTiming: 'F' } } };
    const measured = (options) =>
      verify(late, options).margins.flatMap(({ parameter, measuredNs }) => (parameter === 't59a' ? measuredNs : []));
    expect([
      measured({ ...fast, machine: 'intel-82378' }),
      measured({ machine: 'intel-82378' }),
      measured(fast),
    ]).toEqual([[20], [], []]);
  });

  it('passes nothing that no script has tried', () => {
    const untested = verify({}, { script: {} }).checks.filter(({ status }) => status === 'not-tested');
    expect(untested.map(({ id }) => id)).toEqual(['irq-level', 'irq-edge', 'dma-channel', 'dma-transfer']);
  });

  it('has the same findings and margins in Icarus', async (context) => {
    needsProgram(context, 'iverilog');
    const adf = adfOf('FixedResources pos[0]=XXXXXXX1b io 0300h-0303h int 10 arb 5');
    const changes = { pins: { fault: 2 ** 3, la: 0 } };
    const [netlist, icarus] = [design, await load('slave', 'icarus')].map((subject) =>
      verify(changes, { adf, subject, machine: 'intel-82378', script: { arbitration: script.arbitration } }),
    );
    expect([findingsOf(icarus), icarus.margins]).toEqual([['fail aen'], netlist.margins]);
  });
});

describe('a card that is sent data', async () => {
  const design = await load('sink');
  const adf = adfOf('FixedResources pos[0]=XXXXXXX1b io 0300h-031Fh int 5 arb 1');
  const setting = (bit: number) => ({
    provoke: (bench) => bench.writeIo(0x301, 1 << bit),
    clear: (bench) => bench.writeIo(0x301, 0),
  });
  const [interrupt, arbitration, channelCheck] = [0, 1, 2].map(setting);
  const verify = (pins: object, script: object, machine = 'ami-386xt') =>
    judgeIsaCard(adf, subjectOfDesign(rewired(design, { pins }), adf, machine), { script });
  const statusOf = ({ checks }, id: string) => checks.find((check) => check.id === id).status;

  it('passes dma-data and iochck only if they could have failed', () => {
    const sound = verify({}, { arbitration, channelCheck });
    const deaf = verify({ ignores_dack: 1 }, { arbitration });
    expect(
      [sound, deaf].map((each) => [findingsOf(each), statusOf(each, 'dma-data'), statusOf(each, 'iochck')]),
    ).toEqual([
      [[], 'pass', 'pass'],
      [[], 'not-tested', 'not-tested'],
    ]);
  });

  it.each([
    ['writes_early', {}, 'fail corners', 'with -54 ns for t20a'],
    ['waits_in_one_port', {}, 'fail iochrdy', 'in a write to port 0314h'],
    ['takes_dma_early', { arbitration }, 'fail dma-data', 'to take the data as -IOW ends'],
    ['takes_any_dma', { arbitration }, 'fail dma-data', 'the data of another channel reach it'],
    ['drq_floats', { arbitration }, 'warn dma-transfer', 'DRQ 1 driven low until the card asks'],
    ['irq_floats', { interrupt }, 'fail irq-edge', 'it rise from floating'],
    ['irq_ignores_aen', { interrupt }, 'fail irq-edge', "another channel's transfer to address 000301h"],
    ['check_sticks', { channelCheck }, 'fail iochck', 'the line still low'],
  ])('with %s', (fault, script, finding, words) => {
    const verdict = verify({ [fault]: 1 }, script);
    expect([findingsOf(verdict), textOf(verdict)]).toEqual([[finding], expect.stringContaining(words)]);
  });

  it('fails without AEN, though nothing shows a write', () => {
    expect(textOf(verify({ aen: 0, ior_n: 1, reset: 1 }, {}))).toContain('has -IOW and no AEN');
  });

  it('has only a warning for early writes on the 82378, whose own data comes 26 ns before the command', () => {
    expect(findingsOf(verify({ writes_early: 1 }, {}, 'intel-82378'))).toEqual(['warn corners']);
  });

  it('is too late for demand mode if it lowers DRQ as -IOW ends', () => {
    const demand = { arbitration: { ...arbitration, demandMode: true } };
    // -IOW lasts 474 ns (t34a), and DRQ has 315 (t30b).
    expect(textOf(verify({ asks_once: 1 }, demand))).toMatch(/t30b .* of 315 ns or less; saw 474 ns on DRQ1/);
  });
});

describe('a bus master', async () => {
  const design = await load('master');
  const adf = adfOf('FixedResources pos[0]=XXXXXXX1b arb 6');
  const script = {
    arbitration: { provoke: (bench) => bench.setPin('run', 1), clear: (bench) => bench.setPin('run', 0) },
  };

  it('copies memory at its own pace', () => {
    const bench = new IsaBench(adf, subjectOfDesign(design, adf, 'ami-386xt'));
    bench.configure();
    const words = Array.from({ length: 16 }, (_, index) => 17 * index);
    bench.ram.set(words, 0x10000);
    const starts: number[] = [];
    bench.bus.observe({ cycle: ({ master, startNs }) => master.slot === 1 && starts.push(startNs) });
    bench.cascade(6);
    bench.setPin('run', 1);
    bench.waitUntil(() => starts.length === 16);
    expect([[...bench.ram.subarray(0x20000, 0x20010)], bench.findings]).toEqual([words, []]);
    // Four SYSCLKs of 125 ns for each of the first tenure's cycles.
    expect((starts[7] - starts[2]) / 5).toBeCloseTo(500, -1.7);
  });

  it.each([
    ['keeps the bus for 14 us, which is 19 at 6 MHz', { words: 14 }, ['fail master-tenure'], 'a refresh, at 6 MHz'],
    ['keeps it for 16 us', { words: 16 }, ['fail master-tenure'], 'without a refresh'],
    ['keeps it for 60 us, and refreshes', { words: 40, refreshes: 1 }, [], 'never went 15 us without a refresh'],
    [
      'drives the address with -MASTER',
      { is_hasty: 1 },
      ['fail timing'],
      'master address (-MASTER to the address) of 125 ns',
    ],
    ['ignores IOCHRDY', { ignores_ready: 1 }, ['fail master-tenure'], 'ended while IOCHRDY was low'],
    ['drives SD in its own reads', { drives_in_reads: 1 }, ['fail bus-drive'], "drove SD in the card's own read"],
    [
      'goes on driving the address',
      { keeps_driving: 1 },
      ['fail bus-drive', 'fail timing'],
      'still drove SA a SYSCLK after -DACK',
    ],
  ])('that %s', (_, pins, findings, words) => {
    const verdict = judgeIsaCard(adf, subjectOfDesign(rewired(design, { pins }), adf, 'ami-386xt'), { script });
    expect([findingsOf(verdict), textOf(verdict)]).toEqual([findings, expect.stringContaining(words)]);
  });
});

describe('a card with ports, RAM, an interrupt and DMA both ways', async () => {
  const design = await load('mixed');
  const out = (offset: number, value: number) => (bench) => bench.writeIo(bench.ioBase() + offset, value);
  const script = {
    interrupt: { provoke: out(2, 1), clear: out(4, 0) },
    arbitration: ['to-card', 'from-card'].map((direction) => ({ provoke: out(2, 2), clear: out(2, 0), direction })),
  };
  const [toCard, fromCard] = script.arbitration;
  function verify(faults: number[], { machine = 'ami-386xt', hasJumper = false, ...options } = {}) {
    const second = hasJumper ? 'Choice "340h" pos[0]=XXXXXX1Xb io 0340h-0347h' : '';
    const adf = adfOf(`FixedResources pos[0]=XXXXXXX1b mem 0D00000h-0D1FFFFh int 5 arb 1
      NamedItem Prompt "Port" Choice "300h" pos[0]=XXXXXX0Xb io 0300h-0307h ${second} Help "."`);
    const pins = { fault: faults.reduce((bits, fault) => bits | (1 << fault), 0) };
    const subject = rewired(design, hasJumper ? { pins } : { pins: { ...pins, high_base: 0 }, jumpers: {} });
    return judgeIsaCard(adf, subjectOfDesign(subject, adf, machine), { script, ...options });
  }

  it("passes on the 82378 with its memory's -0WS from the address alone, which t13c and t13e allow", () => {
    expect(verify([16], { machine: 'intel-82378' }).checks.filter(({ status }) => status !== 'pass')).toEqual([]);
  });

  // Faults that different checks find share a run.
  it.each([
    [
      'at the second jumper setting alone, writes ignore -SBHE and LA is not latched',
      { hasJumper: true, script: {} },
      [
        [1, 'fail byte-lanes', 'after C3h was written to port 0340h alone'],
        [10, 'fail corners', 'Port = 340h, ADF line 2: expected the card to work with 26 ns for t5b'],
      ],
    ],
    [
      'a reset leaves IOCHRDY low, a strobe ignores AEN, 17 SYSCLKs of wait, and DMA data depends on SA2',
      { script: { interrupt: script.interrupt, arbitration: toCard } },
      [
        [14, 'fail reset-drv', 'IOCHRDY still active, after a reset that came 150 ns into a read of port 0300h'],
        [2, 'fail aen', 'transfer from address 000304h, with IRQ high'],
        [13, 'fail iochrdy', 'in a read of port 0300h, at 6 MHz'],
        [5, 'fail dma-data', 'with 0304h on SA'],
      ],
    ],
    [
      "a write that clears ignores A4, RAM ignores DMA writes, -0WS has no gate, and another's DMA steps the data",
      { script: { interrupt: script.interrupt, arbitration: fromCard } },
      [
        [3, 'fail io-decode', 'a write to port 0314h, with IRQ high'],
        [11, 'warn aen', 'a transfer to D00000h lost'],
        [16, 'fail bus-drive', 'it low before the command, at address D00000h'],
        [9, 'fail dma-data', 'transfer 1 gave 00h and not 06h'],
      ],
    ],
    [
      'a write that starts ignores A4, writes latch LA on an edge, and DMA reaches a register',
      { script: { arbitration: toCard } },
      [
        [4, 'fail io-decode', 'a write to port 0312h: afterwards irq was 01h'],
        [12, 'fail memory-decode', 'a write taken at D20000h'],
        [6, 'fail dma-data', 'port 0300h read 47h and not 00h, with 0300h on SA'],
      ],
    ],
    [
      "a read that steps ignores AEN, a port's -0WS comes in memory cycles, and what is sent depends on SA0",
      { machine: 'intel-82378', script: { arbitration: fromCard } },
      [
        [17, 'fail memory-decode', 'answers at 306h'],
        [7, 'fail aen', 'transfer to address 000305h: afterwards port 0305h read 01h'],
        [15, 'fail dma-data', 'transfer 2 gave 00h and not 01h'],
      ],
    ],
  ])('is caught when %s', (_, options, planted) => {
    const verdict = verify(
      planted.map(([fault]) => fault),
      options,
    );
    expect(findingsOf(verdict)).toEqual(planted.map(([, finding]) => finding));
    for (const [, , text] of planted) expect(textOf(verdict)).toContain(text);
  });

  it('does not pass the corners on steady reads alone, since it takes writes', () => {
    const subject = rewired(design, { pins: { iow_n: 1, memr_n: 1, high_base: 0 }, jumpers: {} });
    const adf = adfOf('FixedResources pos[0]=XXXXXXX1b io 0300h-0301h');
    const { checks } = judgeIsaCard(adf, subjectOfDesign(subject, adf, 'intel-82378'), {});
    expect(checks.find(({ id }) => id === 'corners').status).toBe('not-tested');
  });

  it('may not announce 16 bits without pins for the high byte, though it only takes writes', () => {
    const { sd: _, ...pins } = design.source.map.pins;
    const narrow = { source: { ...design.source, map: { ...design.source.map, pins } } };
    const ties = { 'sd[15:8]': 0, ior_n: 1, memr_n: 1, high_base: 0 };
    const subject = rewired(narrow, { pins: { 'sd[7:0]': 'SD[7:0]', ...ties }, jumpers: {} });
    const adf = adfOf('FixedResources pos[0]=XXXXXXX1b io 0300h-0307h mem 0D00000h-0D1FFFFh int 5 arb 1');
    expect(textOf(judgeIsaCard(adf, subjectOfDesign(subject, adf, 'intel-82378'), {}))).toContain(
      'expected SD8 to SD15 to reach a card with -IOCS16; saw no pins for them, at port 0300h',
    );
  });
});

describe('a master with a clock of its own', async () => {
  const design = await load('filler');
  const adf = adfOf('FixedResources pos[0]=XXXXXXX1b arb 6');
  const run = (level: number) => (bench) => bench.setPin('run', level);
  const script = { arbitration: { provoke: run(1), clear: run(0) } };

  it.each([
    [0, 'is sound', [], 'memory never went 15 us without a refresh'],
    [1, 'waits 150 ns for a SYSCLK that may be 167', ['fail timing'], 'saw 150 ns on SA'],
    [2, 'ignores a reset while it has the bus', ['fail reset-drv'], '-MASTER still active'],
    [3, 'lets go of -MASTER in its last cycle', ['fail bus-drive'], 'drove SA while it was not the master'],
    [4, 'gives an odd address without -SBHE', ['fail byte-lanes'], '-SBHE was high'],
    [5, 'lets SA17 to SA19 float', ['fail bus-drive'], 'SA was not all driven'],
    [6, 'has other bits on SA than on LA', ['fail bus-drive'], 'SA17 to SA19 differed'],
    [7, 'lets -SBHE float', ['fail bus-drive'], '-SBHE was not all driven'],
    [8, 'drives its data with -MASTER', ['fail timing'], '-MASTER to write data'],
    [9, 'writes half a word', ['fail bus-drive'], 'some of the data floated'],
    [10, 'changes -SBHE in a command', ['fail timing'], 'on -SBHE'],
  ])('%i: %s', (fault, _, findings, text) => {
    const subject = subjectOfDesign(rewired(design, { pins: { fault } }), adf, 'ami-386xt');
    const verdict = judgeIsaCard(adf, subject, { script });
    expect(findingsOf(verdict)).toEqual(findings);
    expect(textOf(verdict)).toContain(text);
  });
});
