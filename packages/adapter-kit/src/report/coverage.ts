import { groupBy } from '@mca-kit/sim';
import type { Sweep } from '../verify/report.ts';
import { ALL_MEMORY, LOW_MEMORY, PORTS } from '../verify/sweep-plan.ts';
import { columns } from './layout.ts';

const LONGEST_NAME = 38;

/** Rounded down, so that 100% means all. */
function share(covered: number, total: number): string {
  const percent = Math.floor((10_000 * covered) / total) / 100;
  return `${percent === 0 && covered > 0 ? '<0.01' : percent}%`;
}

/** A table of how much of each address space the sweeps covered. Configurations with the same shares have one row. */
export function coverageTable(sweeps: readonly Sweep[]): string[] {
  if (sweeps.length === 0) return [];
  const groups = groupBy(sweeps, ({ ports, lowMemory, highMemory }) =>
    [share(ports, PORTS), share(lowMemory, LOW_MEMORY), share(highMemory, ALL_MEMORY - LOW_MEMORY)].join(),
  );
  const nameOf = ([{ choice: first }, ...others]: Sweep[]): string => {
    if (others.length > 0) return `${groups.size === 1 ? 'all ' : ''}${others.length + 1} configurations`;
    return first.length > LONGEST_NAME ? `${first.slice(0, LONGEST_NAME - 3)}...` : first;
  };
  const rows = [...groups].map(([shares, choices]) => [nameOf(choices), ...shares.split(',')]);
  return columns([['Addresses covered with', 'I/O ports', 'first 16 MB', 'above 16 MB'], ...rows], 'lrrr');
}
