import type { Port } from '@mca-kit/netlist';
import { describe, expect, it } from 'vitest';
import { BoardNets } from '../../src/pins/circuit.ts';
import { findConnector } from '../../src/pins/connector.ts';
import { readConstraints } from '../../src/pins/constraints.ts';
import { draftPinMap } from '../../src/pins/draft.ts';
import { readBoard } from '../../src/pins/kicad-board.ts';
import { portBitsOf } from '../../src/pins/port-bits.ts';
import { placeDesign } from '../../src/pins/trace.ts';
import { board, bus, connector, type Part } from './boards.ts';

/** `input a:4, output b`. The chip's pins are numbered from 1 in that order. */
function bitsFor(declarations: string) {
  const ports = declarations.split(', ').map((declaration) => {
    const [direction, name, bits = 1] = declaration.split(/[ :]/);
    return { name, direction, bits: Number(bits), numbers: [...Array(Number(bits)).keys()] } as Port;
  });
  return portBitsOf(ports);
}

function draft(ports: string, chipPads: string, others: Part[], { version = 8, constrained = true } = {}) {
  const bits = bitsFor(ports);
  const parts = readBoard(board(version, [['U9', 'CPLD', chipPads], ...others]), 'card.kicad_pcb');
  const edge = findConnector(parts)!;
  const circuit = new BoardNets(parts, edge);
  const constraints = new Map(constrained ? bits.map(({ name }, at) => [name, `P${at + 1}`]) : []);
  const placement = placeDesign(circuit, edge, bits, constraints, 'U9')!;
  const { pins, buffers } = JSON.parse(draftPinMap('top', bits, { circuit, placement }).text);
  return { ...pins, ...buffers };
}

const guess = (text: string) => expect.stringContaining(text);

describe('a board', () => {
  it.for([5, 6, 7, 8, 9])('of KiCad %i counts for more than any name', (version) => {
    const edge = connector('B34=/x(1) A32=/~{CMD} A18=/q A17=/p A16=/r');
    expect(
      draft('input s0_n, input cmd_n, input a:3', '1=/x(1) 2=/~{CMD} 3=/p 4=/r 5=/q', [edge], { version }),
    ).toEqual({
      s0_n: '-CMD',
      cmd_n: '-S0',
      'a[1:0]': 'A[2:1]',
      'a[2]': 'A[0]',
    });
  });

  it.for<[string, string, object | string]>([
    ['74LS04', '13=x 12=irq', { invert: true }],
    ['SN74HCT14N', '1=x 2=m 9=m 8=irq', '-IRQ 5'],
    ['7406', '3=x 4=irq', { invert: true, openCollector: true }],
    ['74LVC1G07', '2=x 4=irq', { openCollector: true }],
    ['74LS38', '4=x 5=P5 6=irq', { invert: true, openCollector: true }],
    ['74F02', '8=x 9=x 10=irq', { invert: true }],
    ['74HCT125', '1=x 2=GND 3=irq', { openCollector: true }],
    ['74HCT126', '13=x 12=GND 11=irq', { invert: true, openCollector: true }],
    ['74HCT125', '4=on 5=x 6=irq', { enable: '!on' }],
    ['74LS240', '19=GND 11=x 9=irq', { invert: true }],
    ['74ACT541', '1=GND 19=on 9=x 11=irq', { enable: '!on' }],
    ['74LS245', '1=P5 19=GND 2=x 18=irq', '-IRQ 5'],
    ['74LVC16245', '24=GND 25=GND 13=x 36=irq', '-IRQ 5'],
    ['74CBT3245', '19=GND 9=irq 11=x', '-IRQ 5'],
  ])('carries an output through a %s with %s', ([value, pads, entry]) => {
    const found = draft('output x, output on', '1=x 2=on', [connector('B26=irq'), ['U1', value, pads]]);
    expect(found).toEqual({ x: typeof entry === 'string' ? entry : { signal: '-IRQ 5', ...entry } });
  });

  it.for<[string, Part[]]>([
    ['an inverter the wrong way round', [['U1', '74LS04', '2=x 1=irq']]],
    ["a '245 tied the other way", [['U1', '74LS245', '1=GND 19=GND 2=x 18=irq']]],
    ['a buffer tied off', [['U1', '74LS244', '1=P5 2=x 18=irq']]],
    ['a gate with a second signal', [['U1', '74LS00', '1=x 2=y 3=irq']]],
    [
      'two pull-ups',
      [
        ['R1', '4k7', '1=x 2=VIO'],
        ['R2', '4k7', '1=irq 2=VIO'],
      ],
    ],
    [
      'a resistor that is not fitted',
      [
        ['R1', '0', '1=x 2=irq', 'smd dnp'],
        ['TP1', 'Pad', '1=x'],
      ],
    ],
  ])('does not carry it through %s, so its name is only a guess', ([, parts]) => {
    expect(draft('output irq5_n', '1=x', [connector('B26=irq'), ...parts])).toEqual({
      irq5_n: { signal: '-IRQ 5', guess: guess('no way to the connector') },
    });
  });

  const DATA = connector(bus('A37 B38 A38 B39 B40 A40 A41 A42', 'DB'));
  const [SIDE_A, SIDE_B] = ['2 3 4 5 6 7 8 9', '18 17 16 15 14 13 12 11'];
  const CHIP = `${bus('1 2 3 4 5 6 7 8', 'D')} 9=oe 10=dir`;

  it.for<[string, string, object]>([
    ['side A', `${bus(SIDE_A, 'DB')} ${bus(SIDE_B, 'D')} 19=oe 1=dir`, { enable: '!oe', toCard: 'dir' }],
    ['side B', `${bus(SIDE_B, 'DB')} ${bus(SIDE_A, 'D')} 19=oe 1=dir`, { enable: '!oe', toCard: '!dir' }],
    [
      'side B, and inverted controls',
      `${bus(SIDE_B, 'DB')} ${bus(SIDE_A, 'D')} 19=oe2 1=dir2`,
      { enable: 'oe', toCard: 'dir' },
    ],
  ])("has a '245 with the channel on %s", ([, pads, controls]) => {
    const parts: Part[] = [DATA, ['U2', '74HCT245', pads], ['U3', '74HCT04', '1=oe 2=oe2 3=dir 4=dir2']];
    expect(draft('inout d:8, output oe, output dir', CHIP, parts)).toEqual({
      U2: { part: '245', signal: 'D[7:0]', port: 'd', ...controls },
    });
  });

  it("marks a '245 that other logic controls", () => {
    const parts: Part[] = [DATA, ['U2', '74HCT245', `${bus(SIDE_A, 'DB')} ${bus(SIDE_B, 'D')} 19=gal 1=dir`]];
    expect(draft('inout d:8, output oe, output dir', CHIP, parts)).toEqual({
      d: { signal: 'D[7:0]', guess: guess('U2 (74HCT245) is taken as always passing') },
    });
  });

  it('has a latch that -ADL works, an oscillator, a tie and a pull-up', () => {
    const parts: Part[] = [
      connector('A18=a0 A20=adl'),
      ['U1', '74F573', '1=GND 11=le 2=a0 19=la'],
      ['U2', '74F04', '1=adl 2=le'],
      ['X1', '25.175MHz', '3=x'],
      ['R1', '33', '1=x 2=c'],
      ['R2', '10k', '1=sw 2=+3V3'],
    ];
    expect(draft('input la, input c, input strap, input sw', '1=la 2=c 3=P5 4=sw', parts)).toEqual({
      U1: { part: '373', signal: 'A[0]', port: 'la', transparent: '!-ADL' },
      c: { clockMhz: 25.175 },
      strap: 1,
      sw: { tie: 1, guess: guess('resistor') },
    });
  });

  it('with no constraints is traced from the nets that have the names of ports, as a guess', () => {
    const parts: Part[] = [connector('B36=fb'), ['U1', '74LS04', '1=/logic/HIT 2=fb']];
    expect(draft('output hit', '7=/logic/HIT', parts, { constrained: false })).toEqual({
      hit: { signal: '-CD SFDBK', invert: true, guess: guess('no constraint') },
    });
  });
});

it('guesses from names alone, and marks every entry', () => {
  const ports = [
    'input reset, input mca_reset_n, input nCMD, input addr:24, input data_in:8, output data_out:8, output data_oe_n',
    'output cd_sfdbk, output irq:4, output irq2_l, input arb_gnt_n, inout arb3, input clk_25mhz, output rom_a:4, output a:2',
  ];
  const { pins } = JSON.parse(draftPinMap('top', bitsFor(ports.join(', '))).text);
  const entries = {
    reset: { tie: 0 },
    mca_reset_n: { signal: 'CHRESET', invert: true },
    nCMD: { signal: '-CMD' },
    addr: { signal: 'A[23:0]' },
    data_in: { signal: 'D[7:0]' },
    data_out: { signal: 'D[7:0]', enable: '!data_oe_n' },
    cd_sfdbk: { signal: '-CD SFDBK', invert: true },
    irq2_l: { signal: '-IRQ 9' },
    arb_gnt_n: { signal: 'ARB/-GNT' },
    arb3: { signal: 'ARB[3]' },
    clk_25mhz: { clockMhz: 25 },
  };
  const marked = Object.entries(entries).map(([port, entry]) => [port, { ...entry, guess: expect.any(String) }]);
  expect(pins).toEqual(Object.fromEntries(marked));
});

it.for([
  [
    'a.ucf',
    '# NET "cmd" LOC="P9";\nNET "A<3>"\n  IOSTANDARD = LVTTL | loc = "B7";\nNET cmd BUFG=CLK; NET cmd LOC=12; // x',
  ],
  ['a.pcf', 'set_io -nowarn -pullup yes a[3] B7\r\nset_io --warn-no-port cmd 12 # set_io cmd 9'],
  [
    'a.QSF',
    'set_location_assignment PIN_B7 -to "a[3]"\nset_location_assignment LAB_X1 -to x\nset_location_assignment PIN_12 -to cmd',
  ],
  [
    'a.xdc',
    'set_property -dict { PACKAGE_PIN B7 \\\n IOSTANDARD LVCMOS33 } [get_ports { a[3] }]; #x\nset_property PACKAGE_PIN 12 [get_ports cmd]',
  ],
])('reads the pins in %s', ([name, text]) => {
  expect(Object.fromEntries(readConstraints(text, name))).toEqual({ 'a[3]': 'B7', cmd: '12' });
});
