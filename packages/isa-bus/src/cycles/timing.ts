// How long a cycle lasts. The board gives the totals; the place of the command follows the 82378IB's waveforms.
import { nsToTicks, TICKS_PER_NS } from '@mca-kit/sim';
import type { DmaTiming } from '../spec.ts';
import type { IsaCycle } from './cycle.ts';

/** Real hardware would hang on a slave that is never ready. The model goes on, so that the run can report it. */
const LONGEST_WAIT_NS = 100_000;

/** The part of a DMA transfer that passes before -IOR, and before -IOW. What is left fits the data sheet's pulse widths. */
const DMA_LEAD: Readonly<Record<DmaTiming, readonly [number, number]>> = {
  compatible: [1.5 / 8, 4 / 8],
  A: [2.5 / 6, 3 / 6],
  B: [2.5 / 5, 3 / 5],
  burst: [2 / 3, 2 / 3],
};

/** For a master's cycle whose width and `zeroWait` are known. */
export function timeCycle(cycle: IsaCycle, waitNs: number): void {
  const { timings, width } = cycle;
  const { sysclkNs } = timings;
  const isIo = cycle.space === 'io';
  cycle.zeroWait &&= waitNs === 0 && (width === 8 || (width === 16 && !isIo));
  let ns: number;
  if (width === 32) ns = timings.eisaNs ?? 2 * sysclkNs;
  else if (cycle.zeroWait) ns = width === 8 ? timings.zeroWait8Ns : timings.zeroWait16Ns;
  else if (!isIo) ns = width === 8 ? timings.memory8Ns : timings.memory16Ns;
  else if (width === 16) ns = timings.io16Ns;
  else ns = cycle.board ? (timings.boardIoNs ?? timings.io8Ns) : timings.io8Ns;
  const leadNs = width === 32 || (width === 16 && !isIo) ? sysclkNs : 1.5 * sysclkNs;
  stretch(cycle, ns, leadNs, waitNs, sysclkNs);
}

export function timeTransfer(cycle: IsaCycle, waitNs: number): void {
  const { dmaNs, dmaClockNs } = cycle.timings;
  const timing = cycle.dmaTiming ?? 'compatible';
  const ns = dmaNs[timing] ?? dmaNs.compatible;
  stretch(cycle, ns, ns * DMA_LEAD[timing][cycle.write ? 0 : 1], waitNs, dmaClockNs);
}

/** IOCHRDY is sampled one clock before the command would end, and at each clock after that. */
function stretch(cycle: IsaCycle, ns: number, leadNs: number, waitNs: number, clockNs: number): void {
  const heldNs = Math.min(waitNs, LONGEST_WAIT_NS);
  const lateTicks = heldNs > 0 ? nsToTicks(leadNs + heldNs + clockNs - ns) : 0;
  const clocks = lateTicks > 0 ? Math.ceil((lateTicks - 0.5) / (TICKS_PER_NS * clockNs)) : 0;
  cycle.commandTicks = nsToTicks(leadNs);
  cycle.waitTicks = nsToTicks(heldNs);
  cycle.durationTicks = nsToTicks(ns + clocks * clockNs);
}
