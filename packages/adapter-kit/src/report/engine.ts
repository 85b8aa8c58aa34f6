// What a verdict owes to the engine that ran a Verilog design.
import type { Fault } from '../verify/report.ts';
import type { EngineReport } from '../verilog/model.ts';
import type { JudgedCheck } from './verdict.ts';

const ENGINE_NAMES = { netlist: 'the netlist engine', icarus: 'Icarus Verilog' } as const;

/** A design that ran without its delays has not earned a pass on these. */
const TIMING_CHECKS: readonly JudgedCheck['id'][] = ['timing', 'corners', 'chip-timing'];

export function withEngineCheck(
  checks: readonly JudgedCheck[],
  report: EngineReport | undefined,
): readonly JudgedCheck[] {
  if (!report) return checks;
  const { engine, reason, warnings, dropsDelays } = report;
  const faults = warnings.map(
    (seen): Fault => ({ status: 'warn', expected: 'a design that runs as it is written', seen }),
  );
  const ran = `${ENGINE_NAMES[engine]} ran the whole design${reason ? `, since ${reason}` : ''}`;
  const own: JudgedCheck = { id: 'engine', status: faults[0]?.status ?? 'pass', message: warnings[0] ?? ran, faults };
  const unearned = { status: 'not-tested', message: "not tested: the design's own delays were left out" } as const;
  const isUnearned = ({ id, status }: JudgedCheck): boolean =>
    dropsDelays && status === 'pass' && TIMING_CHECKS.includes(id);
  return [own, ...checks.map((check) => (isUnearned(check) ? { ...check, ...unearned } : check))];
}
