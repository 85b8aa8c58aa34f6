// A 16-bit bursting bus master that copies words, with cycles timed to Figure 2-52 from a 25 ns clock.
// It splits a word itself when -DS 16 RTN stays high. Two inputs plant faults.
module copier (
    input        clock, chreset, cd_setup_n,
    inout [23:0] a,
    inout [15:0] d,
    inout        m_io, s0_n, s1_n, cmd_n,
    output       adl_n, made24, sbhe_n,
    input        chrdyrtn, ds16rtn_n, arb_gnt,
    inout [3:0]  arb,
    inout        preempt_n,
    output       burst_n,

    input        go,
    input [23:0] source, target,
    input [7:0]  words,
    input        greedy,    // ignores -PREEMPT
    input        careless   // ignores -DS 16 RTN
);
  localparam [15:0] ID = 16'h0A41;

  reg [7:0] pos2;
  reg       setup_read, setup_write;
  reg [2:0] register;
  always @(negedge cmd_n or posedge chreset)
    if (chreset) {setup_read, setup_write, register} <= 0;
    else {setup_read, setup_write, register} <= {!cd_setup_n && !s1_n, !cd_setup_n && !s0_n, a[2:0]};
  always @(posedge cmd_n or posedge chreset)
    if (chreset) pos2 <= 0;
    else if (setup_write && register == 2) pos2 <= d[7:0];
  wire [7:0] pos_data = register == 0 ? ID[7:0] : register == 1 ? ID[15:8] : register == 2 ? pos2 : 8'hFF;
  assign d[7:0] = setup_read && !cmd_n ? pos_data : 8'bz;

  reg  [7:0] copied;
  reg        competing, inactive, yielded;
  wire [3:0] level   = pos2[7:4];
  wire       request = pos2[0] && go && copied != words && !inactive;
  wire [3:0] lost    = level & ~arb;
  wire       granted = competing && !lost && !arb_gnt;
  always @(posedge arb_gnt or posedge chreset) competing <= !chreset && request;
  assign arb[3] = competing && !level[3] ? 1'b0 : 1'bz;
  assign arb[2] = competing && !level[2] && !lost[3] ? 1'b0 : 1'bz;
  assign arb[1] = competing && !level[1] && !lost[3:2] ? 1'b0 : 1'bz;
  assign arb[0] = competing && !level[0] && !lost[3:1] ? 1'b0 : 1'bz;
  assign preempt_n = request && !granted ? 1'b0 : 1'bz;

  // Phase 0 has the address, 1 to 5 the status, 2 and 3 -ADL, and 4 to 7 the command. The first address waits for
  // `settled` (T43B), and written data outlasts the command by two clocks (T18).
  reg  [2:0]  phase, since_ready;
  reg  [1:0]  settled, data_held;
  reg         writing, high_byte, narrow, extended;
  reg  [15:0] written;
  // An extended command lasts eight clocks or more (T16A), and goes on after CHRDYRTN until the data is valid (T28D, T29S).
  wire        ready = !extended || since_ready >= 6;
  reg  [15:0] word;
  wire        owner = granted && !yielded;
  assign burst_n = owner ? 1'b0 : 1'bz;
  assign a       = owner ? (writing ? target : source) + {copied, high_byte} : 24'bz;
  assign {m_io, made24, sbhe_n} = owner ? 3'b110 : 3'bz;
  assign s0_n    = owner ? !(writing && phase >= 1 && phase <= 5) : 1'bz;
  assign s1_n    = owner ? !(!writing && phase >= 1 && phase <= 5) : 1'bz;
  assign adl_n   = owner ? !(phase == 2 || phase == 3) : 1'bz;
  assign cmd_n   = granted ? phase < 4 : 1'bz;
  assign d       = granted && data_held != 0 ? written : 16'bz;

  always @(posedge clock or posedge chreset)
    if (chreset) begin
      {copied, inactive, yielded, phase, writing, high_byte, narrow, extended, since_ready, settled, data_held} <= 0;
    end else begin
      if (!chrdyrtn) {extended, since_ready} <= 4'b1000;
      else if (!ready) since_ready <= since_ready + 1;
      if (writing && phase >= 2) {data_held, written} <= {2'd2, high_byte ? {2{word[15:8]}} : word};
      else if (data_held != 0) data_held <= data_held - 1;
      settled <= {settled[0], granted};
      if (preempt_n) inactive <= 0;
      if (!granted) {phase, yielded, extended} <= 0;
      else if (owner && settled[1] && (phase != 7 || ready)) begin
        phase <= phase + 1;
        if (phase == 4) narrow <= ds16rtn_n && !careless;
        if (phase == 7) begin
          extended <= 0;
          if (!writing) word <= high_byte ? {d[7:0], word[7:0]} : d;
          high_byte <= narrow && !high_byte;
          if (!narrow || high_byte) begin
            writing <= !writing;
            if (writing) begin
              copied   <= copied + 1;
              inactive <= !preempt_n && !greedy;
              yielded  <= copied + 1 == words || (!preempt_n && !greedy);
            end
          end
        end
      end
    end
endmodule
