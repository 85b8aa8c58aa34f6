// A 16-bit card with ports, RAM, an interrupt and DMA in both directions. Each bit of `fault` plants one.
//
//   base + 0   a 16-bit register, which waits        base + 4   any write clears the interrupt
//   base + 2   bit 0 interrupts, bit 1 starts DMA    base + 5   a counter that each read, and each DMA read, steps
//   base + 3   the sum of what DMA has sent
module mixed (
    input [17:0]  fault,
    input         high_base,
    input         reset, sysclk, aen, bale, sbhe_n, ior_n, iow_n, memr_n, memw_n, refresh_n, dack_n,
    input [19:0]  sa,
    input [23:17] la,
    inout [15:0]  sd,
    output        iocs16_n, memcs16_n, zero_wait_n, ready, irq, drq
);
  wire [9:0] base  = high_base ? 10'h340 : 10'h300;
  wire       match = sa[9:3] == base[9:3];
  wire       near  = {sa[9:5], sa[3]} == {base[9:5], base[3]};
  wire       port  = match && !aen;
  wire       word  = sa[2:1] == 0;
  wire       dma   = !dack_n;
  wire       low   = !sa[0];
  wire       high  = !sbhe_n || fault[1] && high_base;

  reg [15:0] register;
  reg [7:0]  sum, counter;
  reg        pending, running;
  wire clears = sa[2:0] == 4 && (port || fault[2] && match || fault[3] && near && !aen);
  wire starts = sa[2:0] == 2 && (port || fault[4] && near && !aen && sd[0]);
  always @(posedge iow_n or posedge reset)
    if (reset) {register, sum, pending, running} <= 0;
    else begin
      if (dma && !(fault[5] && sa[2])) sum <= sum + sd[7:0];
      if (port && word || fault[6] && dma && match && word) begin
        if (low) register[7:0] <= sd[7:0];
        if (high) register[15:8] <= sd[15:8];
      end
      if (starts) {running, pending} <= {sd[1], pending | sd[0]};
      if (clears) pending <= 0;
    end

  wire steps = sa[2:0] == 5 && (port || fault[7] && match || fault[8] && near && !aen);
  always @(posedge ior_n or posedge reset)
    if (reset) counter <= 0;
    else if (steps || dma || fault[9] && aen && running) counter <= counter + 1;

  reg in_block, write_block;
  always @* if (bale) in_block = la == 7'h68;
  always @(negedge bale) write_block <= la == 7'h68;
  wire memory = (fault[10] && high_base ? la == 7'h68 : in_block) && refresh_n;
  wire stores = fault[11] ? memory && !aen : fault[12] ? write_block : memory;
  reg [15:0] ram[0:3];
  initial {ram[0], ram[1], ram[2], ram[3]} = 0;
  always @(posedge memw_n)
    if (stores) begin
      if (low) ram[sa[2:1]][7:0] <= sd[7:0];
      if (!sbhe_n) ram[sa[2:1]][15:8] <= sd[15:8];
    end

  wire       command = port && word && !(ior_n && iow_n);
  wire [4:0] clocks  = fault[13] ? 17 : 3;
  reg  [4:0] waited = 0;
  reg        is_stuck = 0;
  always @(posedge sysclk) begin
    waited <= !command ? 0 : waited == clocks ? clocks : waited + 1;
    if (fault[14] && !reset && command) is_stuck <= waited != clocks;
  end

  wire        reads_port = port && !ior_n;
  wire        reads_ram  = memory && !memr_n;
  wire [15:0] stored     = ram[sa[2:1]];
  wire [7:0]  sent       = fault[15] && sa[0] ? sum : counter;
  assign sd[7:0]  = reads_port && word && low ? register[7:0]
                  : reads_port && !word ? (sa[2:0] == 3 ? sum : sa[2:0] == 5 ? counter : {6'b0, running, pending})
                  : reads_ram && low ? stored[7:0]
                  : dma && !ior_n ? sent : 8'bz;
  assign sd[15:8] = sbhe_n ? 8'bz : reads_port && word ? register[15:8] : reads_ram ? stored[15:8] : 8'bz;

  assign iocs16_n    = match && word ? 1'b0 : 1'bz;
  assign memcs16_n   = la == 7'h68 ? 1'b0 : 1'bz;
  assign zero_wait_n = memory && (fault[16] || !(memr_n && memw_n)) || fault[17] && port && sa[2:0] == 6 ? 1'b0 : 1'bz;
  assign ready       = command && waited != clocks || is_stuck ? 1'b0 : 1'bz;
  assign irq         = pending;
  assign drq         = running;
endmodule
