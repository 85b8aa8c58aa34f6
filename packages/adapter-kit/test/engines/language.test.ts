// Each expected value is worked out from the Verilog standard or the iCE40's data sheets, and holds for both engines.
import { Source } from '@mca-kit/netlist';
import { describe, expect, it } from 'vitest';
import { needsProgram } from '../../../../test/support/needs.ts';
import { compileFiles, openRig } from './rig.ts';

describe.for(['netlist', 'icarus'] as const)('on %s', (engine) => {
  function open(context, files, options?) {
    if (engine === 'icarus') needsProgram(context, 'iverilog');
    return openRig(files, engine, options);
  }

  it('runs macros, includes, parameters, files of data and two-way buffers', async (context) => {
    const files = {
      'sizes.vh': '`define PLUS(a, b) ((a) + \\\n (b))\n`ifndef BASE\n`define BASE 9\n`endif',
      'rom.hex': '12 34\n@3 5x',
      'top.v': `\`include "sizes.vh"
        module top #(parameter STEP = 1) (input [1:0] a, input open, out, inout [3:0] near, far,
            output [7:0] sum, byte, output reg [1:0] held, output reg never, output loose, output [7:0] copy);
          reg [7:0] rom [0:3];
          initial $readmemh("rom.hex", rom);
          assign sum = \`PLUS(\`BASE, STEP), byte = rom[a];
          initial held = 2;
          always @(*) if (open) held = a;
          assign far = out ? near : 4'bz, near = out ? 4'bz : far;
          reg [7:0] seven = 7, same = 1;
          always @(posedge out) seven <= seven;
          // synthesis translate_off
          always @* same = seven + a - a;
          // synthesis translate_on
          assign copy = same;
        endmodule
        module bench; top t (); initial begin #5 $display("never run"); $finish; end endmodule`,
    };
    const { step } = await open(context, files, { defines: { BASE: 32 }, parameters: { STEP: 5 } });
    expect(step({ a: 1, open: 0, out: 1, near: 5, far: 'zzzz' })).toEqual({
      ...{ sum: '00100101', byte: '00110100', held: '10', copy: '00000111' },
      ...{ near: 'zzzz', far: '0101', never: 'x', loose: 'z' },
    });
    expect(step({ a: 3, open: 1, out: 0, near: 'zzzz', far: 9 })).toMatchObject({
      byte: '0101xxxx',
      held: '11',
      near: '1001',
      far: 'zzzz',
    });
    step({ open: 0 });
    expect(step({ a: 2, out: 'x' })).toMatchObject({ byte: 'xxxxxxxx', held: '11', far: 'xxxx' });
  });

  it('runs SystemVerilog', async (context) => {
    const { step } = await open(context, {
      'top.sv': `package sizes; localparam int LAST = 2; endpackage
        module top (input logic clk, rst, output logic [1:0] count, output logic busy);
          typedef enum logic { IDLE, RUN } state_t;
          typedef struct packed { logic [1:0] count; logic spare; } pair_t;
          state_t state;
          pair_t pair;
          always_ff @(posedge clk or posedge rst)
            if (rst) begin state <= IDLE; pair <= '0; end
            else case (state)
              IDLE: state <= RUN;
              RUN: if (pair.count != sizes::LAST) pair.count <= pair.count + 1;
            endcase
          always_comb busy = state == RUN;
          assign count = pair.count;
        endmodule : top`,
    });
    step({ clk: 0, rst: 1 });
    step({ rst: 0 });
    const seen = [1, 2, 3, 4].map(() => step({ clk: 1 }) && Object.values(step({ clk: 0 })).join());
    expect(seen).toEqual(['00,1', '01,1', '10,1', '10,1']);
  });

  it('keeps exact time through a long wait', async (context) => {
    const { step } = await open(context, {
      'top.v': `module top (input osc, go, output reg [3:0] count = 0);
        always @(posedge osc) if (go) count <= count + 1; endmodule`,
    });
    // Rising edges come at 35 ns and then every 70.
    step({ go: 0 }, 70 * 20_000 + 34);
    expect([step({ go: 1 }, 0.5), step({}, 0.5), step({}, 69), step({}, 1)].map(({ count }) => count)).toEqual([
      '0000',
      '0001',
      '0001',
      '0010',
    ]);
  });

  it('has the iCE40 cells', async (context) => {
    const { step } = await open(context, {
      'top.v': `module top (input osc, clk, d, oe, set, we, input [10:0] at, input [15:0] data, inout pad,
            output in, registered, q, lut, carry, lock, output [15:0] wide, narrow, output reg [7:0] fast, inner);
          initial {fast, inner} = 0;
          wire global, pll, hf;
          SB_GB buffer (.USER_SIGNAL_TO_GLOBAL_BUFFER(clk), .GLOBAL_BUFFER_OUTPUT(global));
          SB_IO #(.PIN_TYPE(6'b1010_01)) io (.PACKAGE_PIN(pad), .OUTPUT_ENABLE(oe), .D_OUT_0(d), .D_IN_0(in));
          SB_IO #(.PIN_TYPE(6'b0101_01)) flop (.PACKAGE_PIN(registered), .OUTPUT_CLK(global), .D_OUT_0(d));
          SB_DFFNES falling (.Q(q), .C(global), .E(oe), .S(set), .D(d));
          SB_LUT4 #(.LUT_INIT(16'h0004)) gate (.O(lut), .I0(d), .I1(oe), .I2(1'b0), .I3(1'b0));
          SB_CARRY adder (.CO(carry), .I0(d), .I1(oe), .CI(set));
          SB_RAM40_4K #(.INIT_1(256'hBEEF_0000)) words (.RDATA(wide), .RCLK(clk), .RE(1'b1), .RADDR(at),
            .WCLK(clk), .WE(we), .WADDR(at), .MASK(16'h00FF), .WDATA(data));
          SB_RAM40_4K #(.READ_MODE(1), .WRITE_MODE(1)) bytes (.RDATA(narrow), .RCLK(clk), .RE(1'b1), .RADDR(at),
            .WCLK(clk), .WE(we), .WADDR(at), .WDATA(data));
          SB_PLL40_CORE #(.DIVR(0), .DIVF(55), .DIVQ(3)) seven (.REFERENCECLK(osc), .PLLOUTCORE(pll), .LOCK(lock),
            .RESETB(1'b1), .BYPASS(1'b0));
          SB_HFOSC #(.CLKHF_DIV("0b10")) twelve (.CLKHFPU(1'b1), .CLKHFEN(1'b1), .CLKHF(hf));
          always @(posedge pll) fast <= fast + 1;
          always @(posedge hf) inner <= inner + 1;
        endmodule`,
    });
    const pulse = () => step({ clk: 1 }) && step({ clk: 0 });
    expect(step({ clk: 0, d: 0, oe: 0, set: 0, we: 0, at: 17, data: 0x1555, pad: 1 })).toMatchObject({
      pad: 'z',
      in: '1',
      q: '0',
      lut: '0',
      lock: '0',
    });
    expect(step({ oe: 1 })).toMatchObject({ pad: '0', in: '0', lut: '1', carry: '0' });
    expect(step({ set: 1 })).toMatchObject({ q: '1', carry: '1' });
    step({ set: 0, we: 1 });
    expect(pulse()).toMatchObject({ q: '0', wide: (0xbeef).toString(2) });
    expect(step({ d: 1, we: 0 })).toMatchObject({ registered: '0' });
    expect(pulse()).toMatchObject({ registered: '1', q: '1', wide: '0001010111101111', narrow: '0001010101010101' });
    step({ at: 256 + 17 });
    expect(pulse()).toMatchObject({ narrow: '0000000000000000' });

    const [before, after] = [step({}, 1000), step({}, 1000)];
    const edges = (name: string) => Number.parseInt(after[name], 2) - Number.parseInt(before[name], 2);
    expect([edges('fast'), edges('inner'), after.lock]).toEqual([100, 12, '1']);
  });
});

describe('a fault in a design is given with its line, and what to do', () => {
  const inTop = (body: string) => ({
    'inner.vh': '\n\nwire w = ;\n',
    'top.v': `// One\n/* Two */\nmodule top (input a, output y);\n${body}\nendmodule\n`,
  });

  it.for([
    ['assign y = a\nwire b;', /top.v:5: syntax error.*on the line before for a missing ";"/],
    ['`include "inner.vh"', /inner.vh:3: syntax error/],
    ['\nbufer u (a, y);', /top.v:5: there is no module "bufer"; check its spelling, or add the file/],
    ['SB_GB u (.IN(a));', /top.v:4: SB_GB has no port "IN"/],
    ['assign y = `WIDTH;', /top.v:4: `WIDTH is not defined; define it/],
    ['`include "gone.vh"', /top.v:4: there is no file "gone.vh" to include/],
    ['`ifdef A', /top.v:4: add the `endif/],
    ['reg m [0:1];\ninitial $readmemh("gone.hex", m);', /top.v:5: .*gone.hex/],
    [
      'reg r; initial @(posedge a) r = 1;',
      /top.v:4: syntax error.*If it is right, Yosys cannot read it: leave out --engine/,
    ],
    ['pullup (y);', /top.v:4: a netlist cannot have "pullup"; to run this design, leave out --engine netlist/],
  ] as const)('%s', async ([body, message]) => {
    await expect(compileFiles(inTop(body), 'netlist')).rejects.toThrow(message);
  });

  it('a loop, but not a latch, a ripple or a two-way buffer', async () => {
    const files = inTop(`reg held; always @* if (a) held = y;
      wire [3:0] ripple = {3'b0, a} | ripple << 1;
      wire near, far; assign near = a ? far : 1'bz, near = a ? 1'bz : held, far = a ? ripple[3] : near;
      wire ring = !(ring && a);
      assign y = ring ^ (far & 1'b0);`);
    const { warnings } = (await compileFiles(files, 'netlist')).report;
    expect(warnings).toEqual([expect.stringMatching(/top.v:7: a combinational loop runs through ring. Break it/)]);
    const { step } = await openRig(files, 'netlist');
    expect(step({ a: 0 }).y).toBe('1');
    expect(() => step({ a: 1 })).toThrow(/top.v:7: ring oscillates, in a combinational loop/);
  });
});

describe('what a netlist would lose', () => {
  const design = (body: string) => ({
    'top.v': `module part #(parameter N = 1) (input a); wire inner = a; endmodule
      module top (input a, output y); part #(2) p (a); ${body} endmodule`,
  });

  it.for([
    ['assign #5 y = a;', 'a # delay'],
    ['wire [1:0] #(1, 2) w = a; assign y = w;', 'a # delay'],
    ['reg r; always @(a) r <= #1.5 a; assign y = r;', 'a # delay'],
    ['reg r; always @(a) begin : named #(2) r = a; end assign y = r;', 'a # delay'],
    ['not #(3) (y, a);', 'a # delay'],
    ['assign y = a; specify (a => y) = 7; endspecify', 'a specify block'],
    ['always @(posedge a) $display("up");', '$display'],
    ["wand w; assign w = a, w = 1'bz, y = w;", '"wand"'],
    ['assign y = p.inner;', 'the hierarchical name p.inner'],
  ])('%s', async ([body, what], context) => {
    needsProgram(context, 'iverilog');
    const [chosen, forced] = [await compileFiles(design(body)), await compileFiles(design(body), 'netlist')];
    expect(chosen.report).toMatchObject({ engine: 'icarus', reason: expect.stringContaining(what), warnings: [] });
    expect(forced.report.warnings).toEqual([
      expect.stringContaining(`top.v:2: not tested: the design ran without ${what}`),
    ]);
  });

  it('is nothing in a comment, a string or a branch that is left out', async () => {
    const body = '/* #5 */ localparam S = "#5"; \n`ifdef SLOW\n assign #5 y = a; \n`else\n assign y = a; \n`endif\n';
    expect((await compileFiles(design(body))).report).toEqual({ engine: 'netlist', warnings: [], dropsDelays: false });
  });
});

describe('what synthesis would read in another way', () => {
  const warningsOf = (body: string, defines = {}, outside = '') => {
    const text = `module top (input a, output reg y);\n${body}\nendmodule\n${outside}`;
    return new Source([{ name: 'top.v', text }], defines, () => undefined).synthesisWarnings('top');
  };
  const off = (code: string) => `// synthesis translate_off\n${code}\n// synthesis translate_on\n`;
  const ONLY_SIMULATED = '`ifndef SYNTHESIS\ninitial y = 0;\n`endif';

  it.for([
    ['always @* case (a) // synopsys full_case\n 1: y = 1; endcase', /^top.v:2: synthesis obeys full_case/],
    ['always @* (* parallel_case *) casez (a) 1: y = 1; endcase', /^top.v:2: synthesis obeys parallel_case/],
    [off('initial y = 0;'), /^top.v:2: the code after translate_off ran here/],
    [
      '/* pragma synthesis_off */ always @(a) y <= a; /* pragma synthesis_on */',
      /^top.v:2: the code after synthesis_off ran here/,
    ],
    [ONLY_SIMULATED, /^top.v:2: synthesis defines SYNTHESIS and this run does not/],
  ] as const)('%s', ([body, message]) => {
    expect(warningsOf(body)).toEqual([expect.stringMatching(message)]);
  });

  it('is nothing that only prints, is left out, lies in a test bench, or is defined', () => {
    const bench = (body: string) => `module bench; reg y;\n${body}\nendmodule\n`;
    expect([
      ...warningsOf(off('always @(a) if (a == 1) $display("a = 1");')),
      ...warningsOf('// No full_case here.'),
      ...warningsOf(`\`ifdef NEVER\n${off('initial y = 0;')}${ONLY_SIMULATED}\n\`endif`),
      ...warningsOf('', {}, bench(off('initial y = 0;') + ONLY_SIMULATED)),
      ...warningsOf('', {}, off(bench('initial y = 0;'))),
      ...warningsOf(ONLY_SIMULATED, { SYNTHESIS: 1 }),
    ]).toEqual([]);
  });

  it.for(['netlist', 'icarus'] as const)('is a warning on %s', async (engine, context) => {
    if (engine === 'icarus') needsProgram(context, 'iverilog');
    const { report } = await compileFiles(
      { 'top.v': `module top (output reg y);\n${ONLY_SIMULATED}\nendmodule` },
      engine,
    );
    expect(report.warnings).toEqual([expect.stringContaining('top.v:2: synthesis defines SYNTHESIS')]);
  });
});
