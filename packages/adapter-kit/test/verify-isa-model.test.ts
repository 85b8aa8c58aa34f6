// `mca verify --machine` on a card made with defineAdapter.
import { expect, it } from 'vitest';
import { defineAdapter, textRom } from '../src/index.ts';
import { judgeIsaCard, subjectOfModel } from '../src/report/index.ts';
import { adfOf, item } from './cards.ts';

const pin = (name: string) => ({ provoke: (bench) => bench.setPin(name, 1), clear: (bench) => bench.setPin(name, 0) });
const fixed = (claims: string) => `FixedResources pos[0]=XXXXXXX1b ${claims}\n`;
const ports = (...ranges: string[]) =>
  item('Port', Object.fromEntries(ranges.map((range, index) => [`P${index}`, `pos[0]=XXXXXX${index}Xb io ${range}`])));

function verify(body: string, build, script = {}, machine = 'ami-386xt') {
  const adf = adfOf(body);
  const create = () => Object.assign(defineAdapter(build).create(adf), { sweepBudget: 1 });
  const { checks } = judgeIsaCard(adf, subjectOfModel(create, adf, machine), { script });
  return {
    outcomes: Object.fromEntries(checks.map(({ id, basis, status }) => [id, basis ?? status])),
    findings: checks.flatMap(({ id, faults }) => faults.map(({ status, seen }) => `${status} ${id}: ${seen}`)),
  };
}

function requester(card, part) {
  card.pin('dreq', (on) => (on ? part.request() : part.release()));
}

it('lists no check of the Micro Channel, and passes only what the model could have got wrong', () => {
  const build = (card) => {
    card.ports({ base: 0x300, size: 4, waitNs: 2500 });
    card.memory({});
    const irq = card.interrupt({ level: 5 });
    card.pin('irq', (on) => (on ? irq.raise() : irq.clear()));
    requester(card, card.dma({}));
  };
  const script = { interrupt: pin('irq'), arbitration: pin('dreq') };
  expect(verify(fixed('io 0300h-0303h mem 0D0000h-0D0FFFh int 5 arb 1'), build, script).outcomes).toEqual({
    ...{ jumpers: 'pass', 'reset-drv': 'kit', 'io-decode': 'pass', 'io-alias': 'pass', 'memory-decode': 'follows-adf' },
    ...{
      iochrdy: 'pass',
      'irq-level': 'pass',
      'irq-edge': 'pass',
      'dma-channel': 'follows-adf',
      'dma-transfer': 'pass',
    },
  });
});

const plain = (card) => card.ports({});
const master = (cycles: number) => (card) => {
  const transfer = (bus) => {
    for (let index = 0; index < cycles; index++) bus.readMemory(0x1000, 2);
  };
  requester(card, card.busMaster({ transfer }));
};
const widths = (card) => [card.memory({ width: 16 }), card.memory({ index: 1 })];

it.each([
  [
    'choices 400h apart',
    ports('0300h-0303h', '0700h-0703h'),
    plain,
    ['warn io-alias: 700h-703h, which the card cannot tell from 300h-303h'],
  ],
  [
    "an image of the diskette's ports",
    fixed('io 07F0h-07F3h'),
    plain,
    ['fail io-alias: 7F0h-7F3h, an image of 3F0h-3F3h, where the diskette'],
  ],
  [
    'an image of the second serial port',
    fixed('io 12F8h-12FFh'),
    plain,
    ['warn io-alias: 12F8h-12FFh, an image of 2F8h-2FFh'],
  ],
  [
    "a choice at an image of the board's ports",
    ports('0300h-0303h', '8020h-8023h'),
    plain,
    ['warn io-alias: a need for I/O 8020h-8023h'],
  ],
  [
    'fixed ports below 100h',
    fixed('io 00E0h-00E3h'),
    plain,
    ['fail jumpers: none', 'fail io-alias: a need for I/O E0h-E3h'],
  ],
  [
    'only an arbitration level that is no channel',
    fixed('arb 4'),
    master(1),
    ['fail jumpers: a need for arbitration level 4'],
  ],
  [
    'a decoder that is too wide',
    fixed('io 0300h-0303h'),
    (card) => card.ports({ base: 0x300, size: 8 }),
    ['fail io-decode: answers at 304h-307h'],
  ],
  [
    'a wait that the Micro Channel allows',
    fixed('io 0300h-0300h'),
    (card) => card.ports({ waitNs: 2501 }),
    ['fail iochrdy: IOCHRDY was low for 2501 ns'],
  ],
  [
    'a long wait in the writes of one port, far into the range',
    fixed('io 0280h-02BFh'),
    (card) => {
      let waitNs = 0;
      const [read, write] = [() => (waitNs = 0), (offset) => (waitNs = offset === 0x21 ? 2800 : 0)];
      card.ports({ read, write, waitNs: () => waitNs });
    },
    ['fail iochrdy: IOCHRDY was low for 2800 ns'],
  ],
  [
    'two widths in one block',
    fixed('mem 0D0000h-0D0FFFh 0D8000h-0D8FFFh'),
    widths,
    ['fail bus-width: 8 bits at D8000h and 16 at D0000h'],
  ],
  ['two widths in two blocks', fixed('mem 0E00000h-0E1FFFFh 0D8000h-0D8FFFh'), widths, []],
  [
    '16-bit memory in part of a block',
    fixed('mem 0D0000h-0D0FFFh'),
    (card) => card.memory({ width: 16 }),
    ['warn bus-width: D0000h-D0FFFh alone'],
  ],
  [
    'a ROM that POST does not find',
    fixed('mem 0D0400h-0D0BFFh'),
    (card) => card.rom(textRom('x')),
    ['fail option-rom: one at D0400h'],
  ],
  [
    'bytes on channel 5',
    fixed('arb 5'),
    (card) => requester(card, card.dma({})),
    ['fail dma-transfer: DMA channel 5 moves 16 bits, and the card 8'],
  ],
  ['words on channel 5', fixed('arb 5'), (card) => requester(card, card.dma({ width: 16 })), []],
  [
    'another channel than the claimed one',
    fixed('arb 1'),
    (card) => requester(card, card.dma({ level: 3 })),
    ['fail dma-channel: DRQ 3'],
  ],
  // A SYSCLK, and then cycles of 500 ns.
  ['a master that stays for 14.6 us', fixed('arb 5'), master(29), []],
  [
    'a master that stays for 15.1 us',
    fixed('arb 5'),
    master(30),
    ['fail master-tenure: the card kept the bus for 15.125 us'],
  ],
])('%s', (_, body, build, findings) => {
  const script = body.includes('arb') ? { arbitration: pin('dreq') } : {};
  expect(verify(body, build, script).findings).toEqual(findings.map((start) => expect.stringContaining(start)));
});

it("names EISA's slot space, and lets only its slots reach above 16 MB", () => {
  expect(verify(ports('0300h-0303h', '1C80h-1C83h'), plain, {}, 'ami-enterprise').findings).toEqual([
    expect.stringMatching(/^warn io-alias: .*which EISA gives out by slot$/),
  ]);
  const high = (machine) =>
    verify(fixed('mem 2000000h-200FFFFh'), (card) => card.memory({ width: 32 }), {}, machine).findings;
  expect([high('ami-enterprise'), high('intel-82378')]).toEqual([
    [],
    [expect.stringContaining('only the first 16 MB')],
  ]);
});

it('says what to do for a script that reads POS', () => {
  const { findings } = verify(fixed('io 0300h-0303h'), plain, { prepare: (bench) => bench.readSetup(2) });
  expect(findings).toEqual([expect.stringMatching(/^fail model: an ISA card has no POS registers.*verify\.isa\.ts/)]);
});
