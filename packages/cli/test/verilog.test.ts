import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { mca, ROOT } from '../../../test/support/mca.ts';
import { needsPosix, needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';

const EXAMPLE = join(ROOT, 'examples/verilog-card');

/** The example card with some text replaced, and a short sweep. */
function editedCard(edits: Record<string, string[]> = {}) {
  const files = Object.fromEntries(
    ['@5A60.adf', 'card.v', 'pins.json', 'verify.ts'].map((name) => [name, readFileSync(join(EXAMPLE, name), 'utf8')]),
  );
  files['pins.json'] = files['pins.json'].replace('"version": 1,', '"sweepPorts": 100, "timeoutSeconds": 20,');
  for (const [name, pairs] of Object.entries(edits)) {
    for (let at = 0; at < pairs.length; at += 2) {
      expect(files[name]).toContain(pairs[at]);
      files[name] = files[name].replace(pairs[at], () => pairs[at + 1]);
    }
  }
  return scratch(files);
}

function verify(edits, env?) {
  const result = mca(['verify', '.', '--format', 'json'], { cwd: editedCard(edits), env });
  const checks = result.status === 2 ? [] : JSON.parse(result.stdout).checks;
  const faults = checks.filter(({ status }) => status === 'fail' || status === 'warn');
  return { ...result, faults, ids: faults.map(({ id }) => id) };
}

describe('a fault planted in Verilog is caught by its own check', () => {
  it.for([
    ['a wrong ID', "16'h5A60", "16'h605A", ['id']],
    ['two address bits not decoded', 'a[15:1] == base[15:1]', 'a[13:1] == base[13:1]', ['io-decode']],
    ['M/-IO not decoded', 'cd_setup_n && !m_io && a', 'cd_setup_n && a', ['memory-decode']],
    ['an answer while disabled', 'addressed = enabled && ', 'addressed = ', ['disabled']],
    ['no feedback', 'selected_led = addressed || dma_cycle', 'selected_led = 0', ['feedback']],
    ['feedback in setup', 'selected_led = addressed', 'selected_led = addressed || !cd_setup_n', ['setup-feedback']],
    ['swapped interrupts', '{irq_11, !irq_11}', '{!irq_11, irq_11}', ['irq-level']],
    [
      'data driven during a write',
      'cmd_n || !reading ?',
      'cmd_n || !(reading || selected && offset[0]) ?',
      ['protocol'],
    ],
  ])('%s', ([, before, after, ids]) => {
    expect(verify({ 'card.v': [before, after] })).toMatchObject({ status: 1, ids });
  });

  it('a level bit left out', () => {
    const { ids } = verify({
      'card.v': ['= pos2[7:4]', "= pos2[7:4] & 4'b0111 | 4'b0100"],
      // This card's interrupt comes by DMA, so it would fail too.
      'verify.ts': ['bench.dmaToCard([1, 2], { start: () => control(bench, START) })', 'control(bench, STOP)'],
    });
    expect(ids.filter((id) => !id.startsWith('irq-'))).toEqual(['arb-level']);
  });

  it('feedback whose inverter the pin map leaves out', () => {
    const { faults } = verify({ 'pins.json': ['"-CD SFDBK", "invert": true', '"-CD SFDBK"'] });
    expect(faults.filter(({ status }) => status === 'fail')).toMatchObject([
      { id: 'polarity', message: expect.stringMatching(/-CD SFDBK inactive.*pin map give its polarity/) },
    ]);
  });

  it('an interrupt line that is driven high', () => {
    const { faults } = verify({ 'pins.json': [', "openCollector": true', ''] });
    expect(faults).toMatchObject([{ id: 'protocol', message: expect.stringContaining('-IRQ10 was driven high') }]);
  });
});

describe('a sound design passes', () => {
  it('with separate inputs, outputs and a buffer enable in place of inouts', (context) => {
    const board = `
      module board (input chreset, cd_setup_n, m_io, s0_n, s1_n, cmd_n, arb_gnt, tc_n, hold, input [15:0] a,
          input [7:0] d_in, output [7:0] d_out, output oe_n, input [3:0] arb_in, output [3:0] arb_pull,
          output selected_led, preempt_n, output [1:0] irq);
        wire [7:0] d = card.reading ? 8'bz : d_in;
        wire [3:0] lost = card.level & ~arb_in;
        wire [3:0] arb;
        assign (weak0, weak1) arb = arb_in;
        assign d_out = d, oe_n = cmd_n || !card.reading || !(card.in_setup || card.selected);
        assign arb_pull = {4{card.arbiter.competing}} & ~card.level & {1'b1, !lost[3], !lost[3:2], !lost[3:1]};
        checksum_card card (chreset, cd_setup_n, m_io, s0_n, s1_n, cmd_n, a, d, selected_led, irq, arb_gnt, tc_n, arb,
          preempt_n, hold);
      endmodule
      module checksum_card`;
    const cwd = editedCard({ 'card.v': ['module checksum_card', board] });
    const { pins } = JSON.parse(readFileSync(join(cwd, 'pins.json'), 'utf8'));
    const { d, arb, ...kept } = pins;
    const split = {
      d_in: d,
      d_out: { signal: d, enable: '!oe_n' },
      arb_in: arb,
      arb_pull: { signal: 'ARB[3:0]', invert: true, openCollector: true },
    };
    const files = Object.fromEntries(readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name))]));
    needsProgram(context, 'iverilog');
    const folder = scratch({ ...files, 'pins.json': JSON.stringify({ sweepPorts: 100, pins: { ...kept, ...split } }) });
    const { status, stdout } = mca(['verify', folder]);
    expect([status, stdout]).toEqual([0, expect.stringContaining('competes at level 5, 6, 3 as claimed')]);
  });

  it('with ports that are not numbered from 0', () => {
    const edits = {
      'card.v': ['input [15:0] a,', 'input [15:3] high, input [0:2] low,'],
      'pins.json': ['"a": "A"', '"high[15:8]": "A", "high[7:3]": "A[7:3]", "low": "A"'],
    };
    const declared = 'wire [15:0] a = {high, low[2], low[1], low[0]};\n  localparam [15:0] ID';
    edits['card.v'].push('localparam [15:0] ID', declared);
    expect(verify(edits)).toMatchObject({ status: 0, ids: [] });
  });

  it('inside a test bench of its own, with no "top" in the pin map', () => {
    const edits = {
      'card.v': [
        'module checksum_card',
        'module tb; checksum_card uut (); initial $finish; endmodule module checksum_card',
      ],
      'pins.json': ['"top": "checksum_card",', ''],
    };
    expect(verify(edits)).toMatchObject({ status: 0, ids: [] });
  });

  it('on a system with no FIFOs, and its $display reaches the user', (context) => {
    needsPosix(context, 'symbolic links');
    const PATH = scratch();
    for (const name of ['iverilog', 'vvp']) symlinkSync(needsProgram(context, name, 'iverilog'), join(PATH, name));
    const result = verify(
      { 'card.v': ['  reg  [7:0] sum;', 'reg [7:0] sum; initial $display("ID %h", ID);'] },
      { PATH },
    );
    expect(result).toMatchObject({ status: 0, ids: [], stderr: expect.stringContaining('ID 5a60\n') });
  });

  it('as mca new writes it, and boots', () => {
    const cwd = scratch();
    for (const args of ['new . --id 0EF1 --verilog', 'check --strict .', 'verify .', 'boot system.json']) {
      expect(mca(args.split(' '), { cwd }), args).toMatchObject({ status: 0 });
    }
    const isPinMap = new Ajv().compile(JSON.parse(readFileSync(join(ROOT, 'schemas/pins.schema.json'), 'utf8')));
    const maps = [cwd, EXAMPLE].map((folder) => JSON.parse(readFileSync(join(folder, 'pins.json'), 'utf8')));
    expect([...maps, { pins: { a: { invert: true } } }].map((map) => isPinMap(map))).toEqual([true, true, false]);
  });
});

describe('trouble names the file, the line and the cause', () => {
  it.for([
    ['card.v', 'wire       granted;', 'wire       granted', /card.v:3\d: syntax error/],
    ['pins.json', '"cmd_n"', '"cmd_l"', /pins.json:11:5: checksum_card has no port "cmd_l"; its ports are chreset, /],
    ['pins.json', '"-CMD"', '"-COMMAND"', /pins.json:11:5: the channel has no signal "-COMMAND"/],
    ['pins.json', '"a": "A"', '"a": "A[7:0]"', /pins.json:12:5: A\[7:0\] has 8 bits, and the port has 16/],
    ['pins.json', '"tc_n": "-TC",', '', /pins.json:5:3: .* for each input of checksum_card: tc_n/],
    ['pins.json', '"hold": 0', '"hold": 2', /pins.json:21:5: 2 does not fit in hold/],
    ['pins.json', '"hold": 0', '"hold": "-IRQ 5"', /hold is an input, but only a card drives -IRQ5/],
    ['pins.json', '"invert": true }', '"inverted": true }', /pins.json:14:\d+: there is no field "inverted"/],
    ['pins.json', '"checksum_card"', '"top"', /pins.json:4:3: there is no module "top" in card.v/],
    ['pins.json', '"hold": 0', '"hold": 0,', /pins.json:2\d:\d+: JSON allows no comma after the last entry/],
    ['pins.json', '"sweepPorts"', '"version": 2, "sweepPorts"', /pins.json:3:3: this pin map is from a newer mca-kit/],
  ])('%s with %s as %s', ([file, before, after, message]) => {
    const result = verify({ [file]: [before, after] });
    expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });

  it.for([
    ['hangs', 'forever sum = sum + 1;', 'card.v: the simulation hung and timed out after 2 s'],
    ['ends', '$finish;', 'card.v: the simulation ended by itself'],
  ])('a design that %s', ([, statement, message], context) => {
    needsProgram(context, 'iverilog');
    const { status, faults } = verify({
      'card.v': ['  assign irq =', `always @(posedge enabled) ${statement}\nassign irq =`],
      'pins.json': ['"timeoutSeconds": 20', '"timeoutSeconds": 2'],
    });
    expect([status, faults[0]]).toMatchObject([1, { id: 'model', message: expect.stringContaining(message) }]);
  });

  it('says how to get Icarus Verilog where a design needs it', () => {
    const cwd = editedCard({ 'card.v': ['  assign irq =', 'pullup (preempt_n);\nassign irq ='] });
    expect(mca(['verify', cwd], { env: { PATH: scratch() } })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('apt install iverilog'),
    });
  });
});
