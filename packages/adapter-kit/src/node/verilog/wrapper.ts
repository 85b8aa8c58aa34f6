// Writes the Verilog that holds a design for Icarus. It reads one line for each step: the level of every input, the
// time to run to, and what to do then. It writes the time and the outputs at each change. Clocks run inside it.
//
// Its femtoseconds order what happens within one picosecond: clock edges, then inputs, then the answer.
import { firstWordOf, type Oscillator, type Port, WORD_BITS } from '@mca-kit/netlist';
import { ANSWER_EARLY } from './simulator.ts';

export const WRAPPER_MODULE = 'mca_kit_channel';

/**
 * A step has the inputs and inouts, and a sample the outputs and inouts, each in order and from its most significant
 * bit. A sample gives an inout twice: against a pull-down and against a pull-up, which only the design overcomes.
 */
export function writeWrapper(
  top: string,
  parameters: Readonly<Record<string, number>>,
  ports: readonly Port[],
  oscillators: readonly Oscillator[],
): string {
  const netOf = (port: Port): string => `port${ports.indexOf(port)}`;
  const driven = ports.filter(({ direction }) => direction !== 'output');
  const sampled = ports.flatMap((port) => {
    const net = netOf(port);
    return { input: [], output: [net], inout: [`${net}_down`, `${net}_up`] }[port.direction];
  });
  const drivenBits = driven.reduce((sum, { bits }) => sum + bits, 0);
  const overrides = Object.entries(parameters).map(([name, value]) => `.${name}(${value})`);
  const declarations = [
    ...oscillators.map(({ halfPeriodPs }, index) => {
      const clock = `clock${index}`;
      // A gate gives its 0 before any process waits, where an initial value would be a falling edge.
      return `reg ${clock}_high; wire ${clock} = ${clock}_high === 1'b1; always #(64'd${halfPeriodPs}000) ${clock}_high = !${clock};`;
    }),
    ...ports.flatMap((port) => declare(port, netOf(port), firstWordOf(ports, port), oscillators)),
  ];

  return `\`timescale 1fs / 1fs
module ${WRAPPER_MODULE};
  reg [${Math.max(drivenBits, 1) - 1}:0] levels;
  reg [63:0] until_ps, until_fs;
  reg [1:0] answer;
  reg started = 0;
  ${declarations.join('\n  ')}
  \\${top} ${overrides.length > 0 ? `#(${overrides.join(', ')}) ` : ''}card (${ports.map((port) => `.\\${port.name} (${netOf(port)})`).join(', ')});

  initial begin : steps
    $timeformat(-12, 0, "", 20);
    #1;
    while ($fscanf(32'h8000_0000, "%b %d %d", levels, until_ps, answer) == 3) begin
      ${driven.length > 0 ? `{${driven.map((port) => `${netOf(port)}_given`).join(', ')}} = levels;` : ''}
      until_fs = until_ps * 1000 + (answer ? 4 : 2);
      begin : waiting
        #(until_fs > $time + 2 ? until_fs - $time : 2);
      end
      if (answer) begin
        $write("\\002");
        $fflush;
        started <= 1;
      end
    end
    $finish(0);
  end

  always @(${['started', ...sampled].join(' or ')}) begin
    #1;
    if (started) $write("\\001%0d %b\\001", $time / 1000, {${sampled.join(', ') || "1'b0"}});
    if (started && answer == ${ANSWER_EARLY}) disable steps.waiting;
  end
endmodule
`;
}

function declare({ bits, direction }: Port, net: string, word: number, oscillators: readonly Oscillator[]): string[] {
  const range = `[${bits - 1}:0]`;
  if (direction === 'output') return [`wire ${range} ${net};`];

  // A port is driven whole where it can be: bit by bit, a new address would ripple through the design once for each.
  const clocks = Array.from({ length: bits }, (_, bit) =>
    oscillators.findIndex((clock) => (clock.word - word) * WORD_BITS + clock.bit === bit),
  );
  const sources = clocks.map((clock, bit) => (clock < 0 ? `${net}_given[${bit}]` : `clock${clock}`));
  const given = clocks.some((clock) => clock >= 0) ? `{${sources.reverse().join(', ')}}` : `${net}_given`;
  const common = `wire ${range} ${net}; reg ${range} ${net}_given;`;
  if (direction === 'input') return [common, `assign ${net} = ${given};`];

  // A change of strength alone wakes no process, so a switch passes the net on to where it becomes a change of level.
  const probe = (name: string, level: number): string =>
    `wire ${range} ${name}; nmos ${name}_switch ${range} (${name}, ${net}, {${bits}{1'b1}}); ` +
    `assign (pull0, pull1) ${name} = {${bits}{1'b${level}}};`;
  return [common, `assign (weak0, weak1) ${net} = ${given};`, probe(`${net}_down`, 0), probe(`${net}_up`, 1)];
}
