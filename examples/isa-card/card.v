// The checksum engine of ../verilog-card as an 8-bit ISA card: a DMA slave that adds up a block and interrupts at its end.
// It has no clock of its own. Names that end in _n are active low.
//
//   base + 0   write 1 to start and 0 to stop; reads the sum
//   base + 1   bit 0 reads the interrupt pending latch; any write clears it
module isa_checksum_card (
    input       reset_drv,
    input       aen,
    input [9:0] sa,
    input       ior_n,
    input       iow_n,
    inout [7:0] d,          // behind a '245
    output      buffer_n,
    input       high_base,  // from a jumper
    output      irq,        // jumpers join these three to the connector
    output      drq,
    input       dack_n,
    input       tc
);
  reg [7:0] sum;
  reg       running, pending;

  // With AEN high the address is a DMA transfer's, and -DACK alone selects a card.
  wire [9:0] base     = high_base ? 10'h350 : 10'h340;
  wire       selected = !aen && sa[9:1] == base[9:1];

  always @(posedge iow_n or posedge reset_drv)
    if (reset_drv) begin
      {sum, running, pending} <= 0;
    end else if (!dack_n) begin
      sum <= sum + d;
      if (tc) {running, pending} <= 2'b01;
    end else if (selected) begin
      if (sa[0]) pending <= 0;
      else {sum, running} <= {8'h00, d[0]};
    end

  assign d        = selected && !ior_n ? (sa[0] ? {7'b0, pending} : sum) : 8'bz;
  assign buffer_n = !(selected || !dack_n);
  assign irq      = pending;
  assign drq      = running;
endmodule
