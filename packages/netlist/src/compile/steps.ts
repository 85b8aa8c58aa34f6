// Divides a design into steps, each of which runs when something that it reads has changed, and puts them in order.
import { depthFirst } from './depth-first.ts';
import type { Clocked, Graph, NetValue } from './graph.ts';
import type { Bits } from './rtlil.ts';

export type Task =
  | { readonly kind: 'value'; readonly value: NetValue }
  /** Looks for edges of one bit, and starts the processes that wait for them. */
  | { readonly kind: 'edge'; readonly bit: number }
  | { readonly kind: 'process'; readonly process: Clocked }
  | { readonly kind: 'output'; readonly port: number; readonly bits: Bits };

export type EvalStep = Task & {
  /** The values that only this step needs, in the order in which it computes them. */
  readonly locals: readonly NetValue[];
  readonly reads: readonly NetValue[];
};

export interface Schedule {
  /** The values that are kept in the state. */
  readonly stored: ReadonlySet<NetValue>;
  readonly steps: readonly EvalStep[];
}

export function isCombinational({ kind }: NetValue): boolean {
  return kind === 'cell' || kind === 'variable' || kind === 'net' || kind === 'pad';
}

/** What a process reads to do its work. */
function signalsOf({ updates, writes }: Pick<Clocked, 'updates' | 'writes'>): Bits[] {
  return [
    ...updates.map(({ from }) => from),
    ...writes.flatMap(({ address, data, enable }) => [address, data, enable]),
  ];
}

function targetsOf(graph: Graph, { updates, writes }: Pick<Clocked, 'updates' | 'writes'>): Set<NetValue> {
  return graph.valuesIn([
    ...updates.map(({ to }) => to),
    ...writes.map(({ memory }) => graph.memoryValue(memory).bits),
  ]);
}

/** The values that can reach a port, and the parts of the processes that set them. */
function liveParts(graph: Graph, roots: readonly Bits[]): [NetValue[], Clocked[]] {
  const inputsOf = new Map<NetValue, Bits[]>();
  for (const { edges, updates, writes } of graph.clocked) {
    const parts = [
      ...updates.map((update) => ({ updates: [update], writes: [] })),
      ...writes.map((write) => ({ updates: [], writes: [write] })),
    ];
    for (const part of parts) {
      const signals = [...signalsOf(part), edges.map(({ bit }) => bit)];
      for (const target of targetsOf(graph, part)) inputsOf.set(target, [...(inputsOf.get(target) ?? []), ...signals]);
    }
  }
  const live = new Set(
    depthFirst(graph.valuesIn(roots), (value) => graph.valuesIn(inputsOf.get(value) ?? graph.operandsOf(value))),
  );
  const processes = graph.clocked.map((process) => ({
    ...process,
    updates: process.updates.filter(({ to }) => live.has(graph.valueOf(to[0]) as NetValue)),
    writes: process.writes.filter(({ memory }) => live.has(graph.memoryValue(memory))),
  }));
  return [[...live], processes.filter(({ updates, writes }) => updates.length + writes.length > 0)];
}

/**
 * The first step that is due always runs next. The order is: the logic that makes clocks and resets, the edges, the
 * processes, and then all other logic. So a flip-flop takes what its logic gave before the edge, as a real one does.
 */
export function schedule(graph: Graph): Schedule {
  const outputs = graph.ports.flatMap(({ output: bits }, port): Task[] =>
    bits ? [{ kind: 'output', port, bits }] : [],
  );
  const atPorts = graph.ports.flatMap(({ input, output, pad }) => [input?.bits ?? [], output ?? [], pad?.bits ?? []]);
  const atPowerOn = [
    ...graph.initialValues.map(({ from }) => from),
    ...graph.memoryLoads.flatMap(({ ports }) => Object.values(ports)),
  ];
  const [live, processes] = liveParts(graph, [...atPorts, ...atPowerOn]);
  const edgeBits = [...new Set(processes.flatMap(({ edges }) => edges.map(({ bit }) => graph.sourceOf(bit))))];
  const drivers = live.flatMap((value) => (value.kind === 'net' ? value.drivers : []));
  const stored = graph.valuesIn([...atPorts, ...atPowerOn, edgeBits, ...drivers]);
  for (const value of live)
    if (value.name !== undefined || value.kind === 'net' || !isCombinational(value)) stored.add(value);

  const stepOf = (task: Task, signals: readonly Bits[], alsoReads: Iterable<NetValue> = []): EvalStep => {
    const cone = depthFirst(graph.valuesIn(signals), (value) =>
      stored.has(value) ? [] : graph.valuesIn(graph.operandsOf(value)),
    );
    const reads = new Set([...cone.filter((value) => stored.has(value)), ...alsoReads]);
    return { ...task, locals: cone.filter((value) => !stored.has(value)), reads: [...reads] };
  };
  const logic = new Map(
    [...stored]
      .filter(isCombinational)
      .map((value) => [value, stepOf({ kind: 'value', value }, graph.operandsOf(value))]),
  );
  const ordered = (roots: Iterable<NetValue>): EvalStep[] =>
    depthFirst(roots, (value) => logic.get(value)?.reads ?? []).flatMap((value) => logic.get(value) ?? []);
  const early = new Set(ordered(graph.valuesIn([edgeBits])));

  return {
    stored,
    steps: [
      ...early,
      ...edgeBits.map((bit) => stepOf({ kind: 'edge', bit }, [[bit]])),
      ...processes.map((process) =>
        stepOf({ kind: 'process', process }, signalsOf(process), targetsOf(graph, process)),
      ),
      ...ordered(logic.keys()).filter((step) => !early.has(step)),
      ...outputs.map((task) => stepOf(task, task.kind === 'output' ? [task.bits] : [])),
    ],
  };
}
