// The local arbiter of Figure 2-43, as the Verilog cards have it: one for single transfers, and one that bursts.

const CONTEST = `  // A bit is driven only while no higher bit has lost: another card pulls low a line that this one leaves high.
  reg  competing;
  wire lost3 = level[3] && !arb[3];
  wire lost2 = level[2] && !arb[2] || lost3;
  wire lost1 = level[1] && !arb[1] || lost2;
  wire lost0 = level[0] && !arb[0] || lost1;
  assign pull_arb[3] = competing && !level[3];
  assign pull_arb[2] = competing && !level[2] && !lost3;
  assign pull_arb[1] = competing && !level[1] && !lost2;
  assign pull_arb[0] = competing && !level[0] && !lost1;
  assign granted     = competing && !lost0 && !arb_gnt;

  // ARB may change as soon as ARB/-GNT rises, so keep who had the last grant.
  reg owner;
  always @(negedge arb_gnt or negedge enabled)
    if (!enabled) owner <= 0;
    else owner <= competing && !lost0;`;

export const SINGLE_ARBITER = `// Competes for the channel, one transfer at a time.
module local_arbiter (
    input        enabled,
    input        request,
    input  [3:0] level,
    input        arb_gnt,
    input  [3:0] arb,
    output [3:0] pull_arb,
    output       pull_preempt,
    output       granted
);
${CONTEST}

  // A card joins only as an arbitration starts, and only after its -PREEMPT. So the owner sits one out.
  assign pull_preempt = enabled && request && !granted;
  always @(posedge arb_gnt or negedge enabled)
    if (!enabled) competing <= 0;
    else competing <= request && !owner;
endmodule`;

export const BURST_ARBITER = `// Competes for the channel, and keeps it until terminal count, the end of the request, or another's -PREEMPT.
module burst_arbiter (
    input        enabled,
    input        request,
    input  [3:0] level,
    input        fair,
    input        arb_gnt,
    input  [3:0] arb,
    input        preempt_n,
    input        m_io,
    input        status,
    input        tc_n,
    output [3:0] pull_arb,
    output       pull_preempt,
    output       pull_burst,
    output       granted
);
${CONTEST}

  // -BURST must go within 40 ns of the last I/O cycle's status (T55), or within 30 ns of -TC (T54).
  wire between_grants = arb_gnt || !enabled;
  reg  last_transfer, counted_out;
  always @(posedge status or posedge between_grants)
    if (between_grants) last_transfer <= 0;
    else if (granted && !m_io && (!preempt_n || !request)) last_transfer <= 1;
  always @(negedge tc_n or posedge between_grants)
    if (between_grants) counted_out <= 0;
    else counted_out <= 1;
  assign pull_burst = granted && !last_transfer && !counted_out;

  // Fairness: a card that was preempted is inactive until every other requester has been served.
  wire all_served = preempt_n || !enabled;
  reg  inactive;
  always @(posedge status or posedge all_served)
    if (all_served) inactive <= 0;
    else if (granted && !m_io && fair) inactive <= 1;

  // A card joins only as an arbitration starts, and only after its -PREEMPT. Without fairness, the owner asks at once.
  wire asking = enabled && request && !inactive;
  assign pull_preempt = asking && (!granted || !fair && last_transfer && !counted_out);
  always @(posedge arb_gnt or negedge enabled)
    if (!enabled) competing <= 0;
    else competing <= asking && (!owner || !fair);
endmodule`;
