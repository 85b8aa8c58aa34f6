// A 16-bit ISA card with a bit of `fault` for each thing that can be wrong with it.
//   base + 0   a 16-bit register, whose low byte lights the LEDs
//   base + 2   bit 0 asks for an interrupt, and bit 1 for DMA
//   D00000h    128 KB that repeat two words of RAM
module slave (
    input [31:0]  fault,
    input         high_base,
    input         reset, aen, bale, sbhe_n, ior_n, iow_n, memr_n, memw_n, refresh_n, tc, dack_n, sysclk,
    input [11:0]  sa,
    input [23:17] la,
    input [15:0]  d_in,
    output [15:0] d_out,
    output        drive_low, drive_high, iocs16_n, memcs16_n, ready, irq, other_irq, drq,
    output [7:0]  leds
);
  wire read_ignores_a4 = fault[0], write_ignores_a4 = fault[1], read_ignores_aen = fault[2], write_ignores_aen = fault[3];
  wire ignores_la23 = fault[4], ignores_refresh = fault[5], reads_on_memr = fault[6], reset_keeps_drq = fault[7];
  wire waits_long = fault[8], wide_everywhere = fault[9], no_high_byte = fault[10], ignores_sbhe = fault[11];
  wire drives_in_writes = fault[12], irq_pulses = fault[13], irq_sticks = fault[14], drq_pulses = fault[15];
  wire ignores_tc = fault[16], takes_any_tc = fault[17], la_unlatched = fault[18], memory_needs_aen = fault[19];
  wire dma_drives_low_only = fault[20], drq_sticks = fault[21], memcs16_everywhere = fault[22], is_unknown = fault[23];
  wire la_on_edge = fault[24];

  wire [11:0] base = high_base ? 12'h340 : 12'h300;
  wire near    = sa[11:5] == base[11:5] && sa[3:2] == 0;
  wire port    = near && !sa[4] && !aen;
  wire reading = near && (!sa[4] || read_ignores_a4) && (!ior_n && (!aen || read_ignores_aen) || reads_on_memr && !refresh_n && !memr_n);
  wire writing = near && (!sa[4] || write_ignores_a4) && (!aen || write_ignores_aen);

  wire in_block = la[22:17] == 6'b101000 && (la[23] || ignores_la23);
  reg  latched, clocked = 0;
  always @* if (bale) latched = in_block;
  always @(negedge bale) clocked <= in_block;
  wire memory = (la_unlatched ? in_block : la_on_edge ? clocked : latched) && (refresh_n || ignores_refresh) && !(memory_needs_aen && aen);

  reg [15:0] register, ram0, ram1, never_set;
  reg        pending, asking, has_asked;
  initial {ram0, ram1, asking} = 0;
  wire low = !sa[0], high = !sbhe_n || ignores_sbhe;
  always @(posedge iow_n or posedge reset)
    if (reset) {register, pending} <= 0;
    else if (writing && !sa[1]) register <= {high ? d_in[15:8] : register[15:8], low ? d_in[7:0] : register[7:0]};
    else if (writing && low) pending <= d_in[0] || irq_sticks && pending;
  wire command_n = ior_n && iow_n;
  reg  was_write;
  always @(negedge command_n) was_write <= !iow_n;
  wire clears = reset && !reset_keeps_drq;
  always @(posedge command_n or posedge clears)
    if (clears) asking <= 0;
    else if (tc && (!dack_n || takes_any_tc) && !ignores_tc) asking <= 0;
    else if (was_write && writing && sa[1] && low) asking <= d_in[1] || drq_sticks && asking;
  always @(posedge memw_n)
    if (memory && sa[1]) ram1 <= {high ? d_in[15:8] : ram1[15:8], low ? d_in[7:0] : ram1[7:0]};
    else if (memory) ram0 <= {high ? d_in[15:8] : ram0[15:8], low ? d_in[7:0] : ram0[7:0]};
  always @(posedge tc) if (is_unknown && reset) never_set <= 0;

  // Counts SYSCLKs of a read, and of a request.
  reg [4:0] waited, aged;
  initial {waited, aged} = 0;
  always @(posedge sysclk) begin
    waited <= !reading ? 0 : waited + (waited != 31);
    aged   <= !(pending || asking) ? 0 : aged + (aged != 31);
  end

  wire in_dma = !dack_n && !ior_n;
  wire drives = reading || memory && !memr_n || in_dma || drives_in_writes && port;
  assign d_out      = memory && !memr_n ? (sa[1] ? ram1 : ram0) : in_dma || !sa[1] ? register : is_unknown ? never_set : {14'b0, asking, pending};
  assign drive_low  = drives;
  assign drive_high = drives && !no_high_byte && !(in_dma && dma_drives_low_only);
  assign iocs16_n   = !(near && (!sa[4] || wide_everywhere || read_ignores_a4));
  assign memcs16_n  = !(in_block || memcs16_everywhere && la[23:20] == 4'hE);
  assign ready      = !(reading && waited < (waits_long ? 22 : 3));
  assign irq        = pending && !(irq_pulses && aged == 31);
  assign other_irq  = 0;
  assign drq        = asking && !(drq_pulses && aged == 31);
  assign leds       = register[7:0];
endmodule
