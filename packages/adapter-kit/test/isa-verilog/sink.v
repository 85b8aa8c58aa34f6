// An 8-bit ISA card that takes bytes by DMA, with an input for each thing that can be wrong with it.
//   base + 0   a register
//   base + 1   bit 0 asks for an interrupt, bit 1 for DMA, and bit 2 for a channel check
//   base + 2   reads the latest byte of DMA
module sink (
    input       writes_early, waits_in_one_port, takes_dma_early, takes_any_dma, ignores_dack, asks_once,
    input       irq_floats, irq_ignores_aen, drq_floats, check_sticks,
    input       reset, aen, ior_n, iow_n, dack_n,
    input [9:0] sa,
    inout [7:0] sd,
    output      irq, drq, check_n, ready
);
  wire selected = !aen && sa[9:5] == 5'h18;
  reg [7:0] register, early_register = 0, sample, early_sample = 0;
  reg       pending, asking, checking;
  always @(posedge iow_n or posedge reset)
    if (reset) {register, sample, pending, asking, checking} <= 0;
    else if (selected && sa[4:0] == 0) register <= sd;
    else if (selected && sa[4:0] == 1) {checking, asking, pending} <= sd[2:0] | {check_sticks && checking, 2'b0};
    else if (takes_any_dma ? aen && asking : !dack_n && !ignores_dack) {sample, asking} <= {sd, asking && !asks_once};
  always @(negedge iow_n)
    if (selected && sa[4:0] == 0) early_register <= sd;
    else if (!dack_n) early_sample <= sd;

  wire [7:0] value = sa[1] ? (takes_dma_early ? early_sample : sample) : writes_early ? early_register : register;
  assign sd      = selected && !ior_n && sa[4:2] == 0 && !sa[0] ? value : 8'bz;
  assign irq     = irq_floats && !pending ? 1'bz : pending && !(irq_ignores_aen && sa == 10'h301 && !ior_n);
  assign drq     = drq_floats && !asking ? 1'bz : asking;
  assign check_n = checking ? 1'b0 : 1'bz;
  assign ready   = waits_in_one_port && selected && sa[4:0] == 20 && !iow_n ? 1'b0 : 1'bz;
endmodule
