// A bus master with a 20 MHz clock of its own, which writes three words at 30000h in each tenure while `run` is high.
// Each value of `fault` but 0 plants one.
module filler (
    input [7:0]    fault,
    input          run, reset, clock, dack_n, ready,
    output         drq, master_n, sbhe_n, memw_n,
    output [19:0]  sa,
    output [23:17] la,
    output [15:0]  sd
);
  localparam IDLE = 0, ASK = 1, OWN = 2, WORK = 3, LEAVE = 4, REST = 5;
  reg [2:0] state = IDLE;
  reg [3:0] step = 0;
  reg [1:0] index = 0;
  wire [3:0] own_steps = fault == 1 ? 2 : 3;
  always @(posedge clock)
    if (reset && !(fault == 2 && state == WORK)) {state, step, index} <= 0;
    else if (!reset) case (state)
      IDLE: if (run) state <= ASK;
      ASK: if (!dack_n) state <= OWN; else if (!run) state <= IDLE;
      OWN: if (step == own_steps) {state, step} <= {WORK[2:0], 4'b0}; else step <= step + 1;
      WORK: if (ready) begin
        step <= step + 1;
        if (step == 15) {state, index} <= index == 2 ? {LEAVE[2:0], 2'b0} : {WORK[2:0], index + 2'd1};
      end
      LEAVE: state <= REST;
      REST: if (dack_n) {state, step} <= {step == 15 ? IDLE[2:0] : REST[2:0], step + 4'd1};
    endcase

  wire drives  = state == WORK;
  wire command = drives && step >= 4 && step < 13;
  wire owns    = state == OWN || drives && !(fault == 3 && index == 2 && step > 6) || state == LEAVE;
  assign drq       = state == ASK || state == OWN || drives || state == LEAVE;
  assign master_n  = owns ? 1'b0 : 1'bz;
  assign sa[16:0]  = drives ? {14'h2000, index, fault == 4} : 17'bz;
  assign sa[19:17] = drives && fault != 5 ? (fault == 6 ? 3'd0 : 3'd1) : 3'bz;
  assign la        = drives ? 7'd1 : 7'bz;
  assign sbhe_n    = drives && fault != 7 ? fault == 4 || fault == 10 && step > 8 : 1'bz;
  assign memw_n    = drives ? !command : 1'bz;
  assign sd[7:0]   = drives || fault == 8 && state == OWN ? {6'h10, index} : 8'bz;
  assign sd[15:8]  = drives && fault != 9 ? 8'h5a : 8'bz;
endmodule
