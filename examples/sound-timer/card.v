// The CPLD between the channel and a slow sound chip. It shares the local data bus with the chip, behind a '245.
// Names that end in _n are active low.
module sound_card (
    input        chreset,
    input        osc,
    input        cd_setup_n,
    input        m_io,
    input        s0_n,
    input        s1_n,
    input        cmd_n,
    input [15:0] a,
    output       cd_sfdbk_n,
    output       cd_chrdy,
    output       irq5_n,
    output       irq7_n,

    inout [7:0]  ld,
    output       buffer_n,
    output       to_card,

    output       chip_rd_n,
    output       chip_wr_n,
    output       chip_a0,
    input        chip_irq_n
);
  localparam [15:0] ID = 16'h5A70;

  reg  [7:0]  pos2;
  wire        enabled = pos2[0];
  wire [15:0] base    = pos2[1] ? 16'h0398 : 16'h0388;

  wire addressed = enabled && cd_setup_n && !m_io && a[15:1] == base[15:1];
  assign cd_sfdbk_n = !addressed;

  reg       selected, in_setup, reading, writing;
  reg [2:0] offset;
  always @(negedge cmd_n or posedge chreset)
    if (chreset) begin
      {selected, in_setup, reading, writing, offset} <= 0;
    end else begin
      selected <= addressed;
      in_setup <= !cd_setup_n && !m_io;
      reading  <= s0_n && !s1_n;
      writing  <= !s0_n && s1_n;
      offset   <= a[2:0];
    end

  always @(posedge cmd_n or posedge chreset)
    if (chreset) pos2 <= 0;
    else if (writing && in_setup && offset == 2) pos2 <= ld;

  assign ld = cmd_n || !reading || !in_setup ? 8'bz
            : offset == 0 ? ID[7:0] : offset == 1 ? ID[15:8] : offset == 2 ? pos2 : 8'hFF;
  assign buffer_n = cmd_n || !(in_setup || selected) || reading == writing;
  assign to_card  = !reading;

  // -CMD may last only 90 ns, and the chip needs 200. Four edges of OSC take at least 209.
  wire      at_chip = selected && !cmd_n && reading != writing;
  reg [3:0] waited;
  wire      done = waited[3];
  always @(posedge osc or posedge cmd_n)
    if (cmd_n) waited <= 0;
    else waited <= {waited[2:0], at_chip};
  assign cd_chrdy = !(addressed && s0_n != s1_n && !at_chip || at_chip && !done);

  // The write strobe ends before -CMD does, which gives the chip its hold time.
  assign chip_rd_n = !(at_chip && reading);
  assign chip_wr_n = !(at_chip && writing && !done);
  assign chip_a0   = offset[0];

  assign irq5_n = enabled && !chip_irq_n && !pos2[2] ? 1'b0 : 1'bz;
  assign irq7_n = enabled && !chip_irq_n && pos2[2] ? 1'b0 : 1'bz;
endmodule
