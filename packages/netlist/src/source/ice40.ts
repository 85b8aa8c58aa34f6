// Models of Lattice's iCE40 cells, by name, for both engines. An enable that is left open is on.
// Not modelled: delays, pull-ups, I/O standards, a PLL's phase, lock time and external feedback, and warm boot.

/** The one cell that the netlist engine runs itself. */
export const CLOCK_CELL = 'mca_kit_clock';

/** With no half period of its own it scales the reference, and starts at that one's second rising edge. */
const CLOCK = `module ${CLOCK_CELL} #(parameter HALF_PERIOD_PS = 0, MULTIPLY = 1, DIVIDE = 1) (input reference, output clock);
\`ifdef __ICARUS__
  reg high;
  reg [63:0] half_ps = HALF_PERIOD_PS, first_ps;
  assign clock = high === 1'b1;
  initial begin
    if (half_ps == 0) begin
      @(posedge reference) first_ps = $time;
      @(posedge reference) half_ps = (($time - first_ps) * DIVIDE + MULTIPLY) / (2 * MULTIPLY);
    end
    forever #(half_ps) high = !clock;
  end
\`endif
endmodule`;

const IO_PARAMETERS = `#(parameter [5:0] PIN_TYPE = 0, parameter PULLUP = 0, NEG_TRIGGER = 0, IO_STANDARD = "SB_LVCMOS")`;
const IO_INPUTS = [
  'LATCH_INPUT_VALUE',
  'CLOCK_ENABLE',
  'INPUT_CLK',
  'OUTPUT_CLK',
  'OUTPUT_ENABLE',
  'D_OUT_0',
  'D_OUT_1',
];
const IO_PORTS = `input ${IO_INPUTS.join(', ')}, output D_IN_0, D_IN_1`;

const byName = (ports: readonly string[]): string => ports.map((port) => `.${port}(${port})`).join(', ');

const SB_IO = `module SB_IO ${IO_PARAMETERS} (inout PACKAGE_PIN, ${IO_PORTS});
  reg in_first = 0, in_second = 0, out_first = 0, out_second = 0, drives = 0, held = 0;
  wire on = CLOCK_ENABLE !== 1'b0;
  if (NEG_TRIGGER) begin
    always @(negedge INPUT_CLK) if (on) in_first <= PACKAGE_PIN;
    always @(posedge INPUT_CLK) if (on) in_second <= PACKAGE_PIN;
    always @(negedge OUTPUT_CLK) if (on) {out_first, drives} <= {D_OUT_0, OUTPUT_ENABLE};
    always @(posedge OUTPUT_CLK) if (on) out_second <= D_OUT_1;
  end else begin
    always @(posedge INPUT_CLK) if (on) in_first <= PACKAGE_PIN;
    always @(negedge INPUT_CLK) if (on) in_second <= PACKAGE_PIN;
    always @(posedge OUTPUT_CLK) if (on) {out_first, drives} <= {D_OUT_0, OUTPUT_ENABLE};
    always @(negedge OUTPUT_CLK) if (on) out_second <= D_OUT_1;
  end

  wire in = PIN_TYPE[0] ? PACKAGE_PIN : in_first;
  always @* if (LATCH_INPUT_VALUE !== 1'b1) held = in;
  assign D_IN_0 = PIN_TYPE[1] ? held : in;
  assign D_IN_1 = in_second;

  wire both_edges = (OUTPUT_CLK ^ (NEG_TRIGGER != 0)) ? out_first : out_second;
  wire out = PIN_TYPE[3:2] == 2 ? D_OUT_0 : PIN_TYPE[3:2] == 1 ? out_first : PIN_TYPE[3:2] == 3 ? !out_first : both_edges;
  if (PIN_TYPE[5:4] != 0) assign PACKAGE_PIN = (PIN_TYPE[5:4] == 1 || (PIN_TYPE[4] ? drives : OUTPUT_ENABLE)) ? out : 1'bz;
endmodule`;

const SB_GB_IO = `module SB_GB_IO ${IO_PARAMETERS} (inout PACKAGE_PIN, output GLOBAL_BUFFER_OUTPUT, ${IO_PORTS});
  assign GLOBAL_BUFFER_OUTPUT = PACKAGE_PIN;
  SB_IO #(${byName(['PIN_TYPE', 'NEG_TRIGGER'])}) io (${byName(['PACKAGE_PIN', ...IO_INPUTS, 'D_IN_0', 'D_IN_1'])});
endmodule`;

const SB_GB = `module SB_GB (input USER_SIGNAL_TO_GLOBAL_BUFFER, output GLOBAL_BUFFER_OUTPUT);
  assign GLOBAL_BUFFER_OUTPUT = USER_SIGNAL_TO_GLOBAL_BUFFER;
endmodule`;

/** A tree of choices, so that an unknown input matters only where the table depends on it. */
const SB_LUT4 = `module SB_LUT4 #(parameter [15:0] LUT_INIT = 0) (output O, input I0, I1, I2, I3);
  wire [7:0] half = I3 !== 1'bz && I3 ? LUT_INIT[15:8] : LUT_INIT[7:0];
  wire [3:0] quarter = I2 !== 1'bz && I2 ? half[7:4] : half[3:0];
  wire [1:0] pair = I1 !== 1'bz && I1 ? quarter[3:2] : quarter[1:0];
  assign O = I0 !== 1'bz && I0 ? pair[1] : pair[0];
endmodule`;

const SB_CARRY = `module SB_CARRY (output CO, input I0, I1, CI);
  assign CO = I0 & I1 | I0 & CI | I1 & CI;
endmodule`;

/** SB_DFF, then N for the falling edge, E for an enable, and SR or SS (synchronous) or R or S (asynchronous). */
function flipFlop(edge: string, enable: string, preset: string): string {
  const pin = preset.slice(-1);
  const force = `if (${pin}) Q <= ${pin === 'S' ? 1 : 0}; else`;
  const [isAsynchronous, isSynchronous] = [preset.length === 1, preset.length === 2];
  const inputs = ['C', enable, pin, 'D'].filter(Boolean).join(', ');
  return `module SB_DFF${edge}${enable}${preset} (output reg Q, input ${inputs});
  initial Q = 0;
  always @(${edge ? 'negedge' : 'posedge'} C${isAsynchronous ? ` or posedge ${pin}` : ''})
    ${isAsynchronous ? force : ''} ${enable ? "if (E !== 1'b0)" : ''} begin ${isSynchronous ? force : ''} Q <= D; end
endmodule`;
}

/**
 * 256 words of 16 bits. In modes 1 to 3 the address bits above 7 choose one of every 2, 4 or 8 adjacent bits, and
 * the data pins are the even ones, every fourth from 1, or 3 and 11.
 */
function blockRam(suffix: string): string {
  const [read, write] = ['R', 'W'].map((side) =>
    suffix.includes(`N${side}`) ? { pin: `${side}CLKN`, edge: 'negedge' } : { pin: `${side}CLK`, edge: 'posedge' },
  );
  const rows = [...'0123456789ABCDEF'].map((digit) => `INIT_${digit}`);
  return `module SB_RAM40_4K${suffix} #(parameter WRITE_MODE = 0, READ_MODE = 0,
    parameter [255:0] ${rows.map((row) => `${row} = 0`).join(', ')}) (
    output reg [15:0] RDATA, input ${read.pin}, RCLKE, RE, input [10:0] RADDR,
    input ${write.pin}, WCLKE, WE, input [10:0] WADDR, input [15:0] MASK, WDATA);
  localparam [4095:0] INIT = {${rows.toReversed().join(', ')}};
  reg [15:0] words [0:255];
  integer i;
  initial for (i = 0; i < 256; i = i + 1) words[i] = INIT[16 * i +: 16];

  wire [15:0] open, spread;
  genvar n;
  for (n = 0; n < 16; n = n + 1) begin : lane
    assign open[n] = WRITE_MODE == 0 ? MASK[n] !== 1'b1 : (WADDR[10:8] & (1 << WRITE_MODE) - 1) == n % (1 << WRITE_MODE);
    assign spread[n] = WDATA[(n >> WRITE_MODE << WRITE_MODE) + (WRITE_MODE == 3 ? 3 : WRITE_MODE == 2)];
  end
  always @(${write.edge} ${write.pin})
    if (WE && WCLKE !== 1'b0) words[WADDR[7:0]] <= spread & open | words[WADDR[7:0]] & ~open;

  localparam [15:0] FIRSTS = READ_MODE == 0 ? 16'hFFFF : READ_MODE == 1 ? 16'h5555 : READ_MODE == 2 ? 16'h1111 : 16'h0101;
  always @(${read.edge} ${read.pin})
    if (RE && RCLKE !== 1'b0)
      RDATA <= (words[RADDR[7:0]] >> (RADDR[10:8] & (1 << READ_MODE) - 1) & FIRSTS) << (READ_MODE == 3 ? 3 : READ_MODE == 2);
endmodule`;
}

/** With simple feedback the output is the reference times (DIVF + 1), over (DIVR + 1) and 2 to the DIVQ. */
function pll(name: string, reference: string): string {
  return `module ${name} #(parameter FEEDBACK_PATH = "SIMPLE", PLLOUT_SELECT = "GENCLK", DIVR = 0, DIVF = 0, DIVQ = 0,
    FILTER_RANGE = 0, DELAY_ADJUSTMENT_MODE_FEEDBACK = "FIXED", DELAY_ADJUSTMENT_MODE_RELATIVE = "FIXED",
    FDA_FEEDBACK = 0, FDA_RELATIVE = 0, SHIFTREG_DIV_MODE = 0, ENABLE_ICEGATE = 0, TEST_MODE = 0,
    EXTERNAL_DIVIDE_FACTOR = 1) (
    input ${reference}, output PLLOUTCORE, PLLOUTGLOBAL, input EXTFEEDBACK, input [7:0] DYNAMICDELAY, output LOCK,
    input BYPASS, RESETB, LATCHINPUTVALUE, output SDO, input SDI, SCLK);
  localparam integer FEEDBACK = FEEDBACK_PATH == "SIMPLE" ? 1 << DIVQ : 1, HALVES = PLLOUT_SELECT == "GENCLK_HALF" ? 2 : 1;
  localparam integer MULTIPLY = DIVF + 1, DIVIDE = (DIVR + 1) * FEEDBACK * HALVES;
  wire clock;
  ${CLOCK_CELL} #(.MULTIPLY(MULTIPLY), .DIVIDE(DIVIDE)) source (.reference(${reference}), .clock(clock));
  reg [3:0] locking = 0;
  always @(posedge ${reference}) locking <= RESETB === 1'b0 ? 4'b0 : {locking[2:0], 1'b1};
  assign LOCK = locking[3];
  assign PLLOUTCORE = BYPASS === 1'b1 ? ${reference} : clock && RESETB !== 1'b0;
  assign PLLOUTGLOBAL = PLLOUTCORE;
endmodule`;
}

/** 48 MHz, divided by 1, 2, 4 or 8. */
const SB_HFOSC = `module SB_HFOSC #(parameter CLKHF_DIV = "0b00", TRIM_EN = "0b0") (input CLKHFPU, CLKHFEN, output CLKHF);
  localparam integer HALF_PS = CLKHF_DIV == "0b11" ? 83333 : CLKHF_DIV == "0b10" ? 41667 : CLKHF_DIV == "0b01" ? 20833 : 10417;
  wire clock;
  ${CLOCK_CELL} #(.HALF_PERIOD_PS(HALF_PS)) source (.reference(1'b0), .clock(clock));
  assign CLKHF = clock & CLKHFPU & CLKHFEN;
endmodule`;

/** 10 kHz. */
const SB_LFOSC = `module SB_LFOSC (input CLKLFPU, CLKLFEN, output CLKLF);
  wire clock;
  ${CLOCK_CELL} #(.HALF_PERIOD_PS(50000000)) source (.reference(1'b0), .clock(clock));
  assign CLKLF = clock & CLKLFPU & CLKLFEN;
endmodule`;

const MODELS: readonly string[] = [
  ...[CLOCK, SB_IO, SB_GB_IO, SB_GB, SB_LUT4, SB_CARRY, SB_HFOSC, SB_LFOSC],
  ...['', 'N'].flatMap((edge) =>
    ['', 'E'].flatMap((enable) => ['', 'SR', 'R', 'SS', 'S'].map((preset) => flipFlop(edge, enable, preset))),
  ),
  ...['', 'NR', 'NW', 'NRNW'].map(blockRam),
  pll('SB_PLL40_CORE', 'REFERENCECLK'),
  pll('SB_PLL40_PAD', 'PACKAGEPIN'),
  'module SB_WARMBOOT (input BOOT, S1, S0);\nendmodule',
];

export const ICE40_CELLS: Readonly<Record<string, string>> = Object.fromEntries(
  MODELS.map((text) => [text.split(' ', 2)[1], text]),
);
