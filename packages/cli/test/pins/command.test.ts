import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { mca } from '../../../../test/support/mca.ts';
import { needsProgram } from '../../../../test/support/needs.ts';
import { scratch } from '../../../../test/support/scratch.ts';
import { board, bus, connector } from './boards.ts';

/** A card that is only its ID and card enable, behind a '245. */
const DESIGN = `module bench; card card (); endmodule
module card (input rst, sel, mem, wr, rd, strobe, input [2:0] a, inout [7:0] d, output off, inward);
  reg setup, reading, writing, enabled;
  reg [2:0] offset;
  always @(negedge strobe or posedge rst)
    if (rst) {setup, reading, writing, offset} <= 0;
    else {setup, reading, writing, offset} <= {!sel && !mem, wr && !rd, !wr && rd, a};
  always @(posedge strobe or posedge rst)
    if (rst) enabled <= 0;
    else if (setup && writing && offset == 2) enabled <= d[0];
  assign {off, inward} = {strobe || !setup || reading == writing, !reading};
  assign d = off || inward ? 8'bz : offset == 0 ? 8'h10 : offset == 1 ? 8'h6A : {7'h7F, enabled};
endmodule
`;
const INPUTS = ['rst', 'sel', 'mem', 'wr', 'rd', 'strobe', 'a[0]', 'a[1]', 'a[2]'];
const PORTS = [...INPUTS, ...Array.from({ length: 8 }, (_, bit) => `d[${bit}]`), 'off', 'inward'];

function project(channelSide: 'A' | 'B') {
  const sides = ['2 3 4 5 6 7 8 9', '18 17 16 15 14 13 12 11'];
  if (channelSide === 'B') sides.reverse();
  const pcb = board(9, [
    connector(`${bus('B42 A1 A34 A32 A33 B34 A18 A17 A16', 'N')} ${bus('A37 B38 A38 B39 B40 A40 A41 A42', 'DB')}`),
    ['U1', 'ATF1502', `${bus('1 2 3 4 5 6 7 8 9', 'N')} ${bus('10 11 12 13 14 15 16 17', 'D')} 18=OE 19=DIR 20=GND`],
    ['U2', '74LS245', `${bus(sides[0], 'DB')} ${bus(sides[1], 'D')} 19=OE 1=DIR 10=GND 20=P5`],
  ]);
  return scratch({
    '@6A10.adf': 'AdapterId 6A10h AdapterName "ID" NumBytes 1 FixedResources pos[0]=XXXXXXXXb\n',
    'card.v': DESIGN,
    'fit/card.pcf': PORTS.map((port, at) => `set_io ${port} ${at + 1}\n`).join(''),
    'pcb/card.kicad_pcb': pcb,
    'pcb/card-backups/card.kicad_pcb': pcb,
  });
}

it("traces a board into a map that verify takes, so that a '245 the wrong way round fails", () => {
  const statuses = (['A', 'B'] as const).map((side) => {
    const cwd = project(side);
    expect(mca(['pins'], { cwd })).toMatchObject({ status: 0, stdout: expect.stringContaining('8 traced, 0 guessed') });
    return mca(['verify', '--no-waveforms'], { cwd }).status;
  });
  expect(statuses).toEqual([0, 1]);
});

it('leaves a map alone, and verify refuses a draft until it is confirmed', () => {
  const cwd = scratch();
  const path = join(cwd, 'pins.json');
  mca(['new', '.', '--id', '6A10', '--verilog'], { cwd });
  const own = readFileSync(path, 'utf8');
  expect(mca(['pins', '.'], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') });
  const printed = mca(['pins', '.', '--print'], { cwd }).stdout;
  expect(readFileSync(path, 'utf8')).toBe(own);

  mca(['pins', '.', '--force'], { cwd });
  expect(readFileSync(path, 'utf8')).toBe(printed);
  expect(mca(['verify'], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('is a draft') });
  writeFileSync(path, printed.replace('"top"', '"sweepPorts"  :  64, "top"'));
  expect(mca(['pins', '--confirm'], { cwd }).status).toBe(0);
  expect(readFileSync(path, 'utf8')).toContain('"sweepPorts"  :  64');
  expect(mca(['verify', '--strict'], { cwd }).status).toBe(0);
});

it('reads the ports of VHDL', (context) => {
  needsProgram(context, 'ghdl');
  const design = `library ieee; use ieee.std_logic_1164.all;
entity Card is port (A : in std_logic_vector(15 downto 1); CD_SFDBK_N : out std_logic); end;
architecture logic of Card is begin CD_SFDBK_N <= A(1); end;`;
  const { pins } = JSON.parse(mca(['pins', '--print'], { cwd: scratch({ 'card.vhd': design }) }).stdout);
  expect(Object.values(pins)).toMatchObject([{ signal: 'A[15:1]' }, { signal: '-CD SFDBK' }]);
});

it.for<[string, string, string[], string]>([
  ['pcb/card.kicad_pcb', '(kicad_pcb (version', [], 'ends in the middle'],
  ['other.ucf', PORTS.map((port) => `NET "${port}" LOC=P1;`).join(''), [], 'name one with --constraints'],
  ['card.v', 'module one (input x); endmodule module two (input y); endmodule', [], '--top: one or two'],
  ['card.v', 'module card (input x);\nwire;\nendmodule', [], 'card.v:2'],
  ['notes.txt', '', ['--board', 'notes.txt'], 'is not a KiCad board'],
  ['notes.txt', '', ['--chip', 'U7'], 'no part U7'],
])('names the trouble with %s (%#)', ([file, text, flags, message]) => {
  const cwd = project('A');
  writeFileSync(join(cwd, file), text);
  expect(mca(['pins', ...flags], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(existsSync(join(cwd, 'pins.json'))).toBe(false);
});
