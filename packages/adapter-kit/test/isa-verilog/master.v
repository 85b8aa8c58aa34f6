// An ISA bus master that copies `words` words from 10000h to 20000h in each tenure, for as long as `run` is high.
// Each step is a SYSCLK.
module master (
    input [7:0]    words,
    input          run, refreshes, is_hasty, keeps_driving, ignores_ready, drives_in_reads,
    input          reset, sysclk, dack_n, ready,
    output         drq, master_n,
    output [19:0]  sa,
    output [23:17] la,
    output         sbhe_n, memr_n, memw_n, refresh_n,
    inout [15:0]   sd
);
  localparam IDLE = 0, ASK = 1, OWN = 2, WORK = 3, REST = 4;
  reg [2:0]  state;
  reg [3:0]  step;
  reg [7:0]  done;
  reg [15:0] index, word;
  reg        has_owned;
  always @(posedge sysclk or posedge reset)
    if (reset) {state, step, done, index, word, has_owned} <= 0;
    else case (state)
      IDLE: if (run) state <= ASK;
      ASK: if (!dack_n) {state, has_owned} <= {OWN[2:0], 1'b1}; else if (!run) state <= IDLE;
      OWN: {state, step, done} <= {WORK[2:0], 12'b0};
      WORK: if (ready || ignores_ready) begin
        step <= step + 1;
        if (step == 2) word <= sd;
        if (step == (refreshes ? 11 : 7)) begin
          {step, done, index} <= {4'b0, done + 8'd1, index + 16'd2};
          if (done + 1 == words) state <= REST;
        end
      end
      REST: if (dack_n) {state, step} <= {step == 15 ? IDLE[2:0] : REST[2:0], step + 4'd1};
    endcase

  wire drives  = state == WORK || is_hasty && state == OWN || keeps_driving && has_owned;
  wire command = state == WORK && (step[1:0] == 1 || step[1:0] == 2);
  wire writes  = step[3:2] == 1;
  assign drq       = state == ASK || state == OWN || state == WORK;
  assign master_n  = state == OWN || state == WORK ? 1'b0 : 1'bz;
  assign sa        = drives ? {writes ? 4'h2 : 4'h1, index} : 20'bz;
  assign la        = drives ? {6'b0, writes} : 7'bz;
  assign sbhe_n    = drives ? 1'b0 : 1'bz;
  assign memr_n    = state == WORK ? !(command && !writes) : 1'bz;
  assign memw_n    = state == WORK ? !(command && writes) : 1'bz;
  assign refresh_n = state == WORK && step[3] ? 1'b0 : 1'bz;
  assign sd        = state == WORK && (writes || drives_in_reads) ? word : 16'bz;
endmodule
