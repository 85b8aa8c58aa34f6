// Finds combinational loops, bit by bit: a ripple from one bit of a vector to the next is none.
import { depthFirst } from './depth-first.ts';
import { assignmentsIn, conditionsIn, extend, type Graph, type NetValue } from './graph.ts';
import type { Bits } from './rtlil.ts';

const BITWISE = /^\$(not|and|or|xor|xnor|mux)$/;

/** A vertex is a bit, or a value, which stands for what all of its bits depend on. */
type Vertex = number | NetValue;

/** The named values of each loop. A latch or a tri-state net is meant to be in one, and ends the search. */
export function findLoops(graph: Graph): NetValue[][] {
  const sources = (signals: readonly Bits[]): number[] => signals.flat().map((bit) => graph.sourceOf(bit));
  const assigned = new Map<NetValue, Map<number, number[]>>();
  for (const value of graph.values) {
    if (value.kind !== 'variable') continue;
    const byBit = new Map(value.bits.map((bit): [number, number[]] => [bit, []]));
    for (const { to, from } of assignmentsIn(value.root)) {
      for (const [place, bit] of to.entries()) {
        byBit.get(value.bits[bit - value.wire.bits[0]])?.push(graph.sourceOf(from[place]));
      }
    }
    assigned.set(value, byBit);
  }
  const copiesOf = (bit: number): number[] => assigned.get(graph.valueOf(bit) as NetValue)?.get(bit) ?? [];
  const latched = new Set<number>();
  const variableBits = [...assigned.keys()].flatMap(({ bits }) => bits);
  depthFirst(variableBits, copiesOf, (members) => latched.add(members[0]));

  function dependsOn(vertex: Vertex): Vertex[] {
    if (typeof vertex !== 'number') {
      if (vertex.kind === 'variable') return sources(conditionsIn(vertex.root));
      if (vertex.kind !== 'cell') return [];
      return sources(BITWISE.test(vertex.cell.type) ? [vertex.cell.ports.S ?? []] : graph.operandsOf(vertex));
    }
    const value = graph.valueOf(vertex);
    if (!value || latched.has(vertex)) return [];
    if (value.kind !== 'cell' || !BITWISE.test(value.cell.type)) return [value, ...copiesOf(vertex)];
    const { ports, parameters } = value.cell;
    const place = vertex - value.bits[0];
    const operands = [ports.A, ports.B ?? []].map((bits) => extend(bits, place + 1, parameters.A_SIGNED === 1));
    return [value, ...sources(operands.map((bits) => bits.slice(place)))];
  }

  const loops: NetValue[][] = [];
  const reported = new Set<NetValue>();
  const named = graph.values.filter(({ name }) => name !== undefined).flatMap(({ bits }) => bits);
  depthFirst<Vertex>(named, dependsOn, (members) => {
    const values = members.flatMap((vertex) => (typeof vertex === 'number' ? (graph.valueOf(vertex) ?? []) : []));
    const loop = [...new Set(values)].filter(({ name }) => name !== undefined);
    if (loop.length > 0 && !loop.some((value) => reported.has(value))) loops.push(loop);
    for (const value of loop) reported.add(value);
  });
  return loops;
}
