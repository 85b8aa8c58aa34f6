// Turns what was measured on a card's pins into the checks `timing` and `chip-timing`.

import { type Breach, type Margin, PARAMETERS, type Plot } from '@mca-kit/mca-bus';
import { type ChipNeed, counted, nsToTicks, type TimingLog, VcdWriter } from '@mca-kit/sim';
import type { Ledger } from './ledger.ts';
import type { CheckId, Family, Fault } from './report.ts';
import type { Session } from './session.ts';

/** The checks that cannot but fail when one of these causes does. */
const SPOILED: Readonly<Record<string, readonly CheckId[]>> = {
  arbiter: ['arb-level', 'arb-contest', 'arb-release', 'dma-count', 'fairness'],
  'data hold': ['model', 'id', 'reset', 'pos-readback', 'option-rom', 'irq-latch', 'channel-check'],
  'burst release': ['dma-count'],
  T54: ['dma-count'],
  T42: ['fairness'],
};

/** A driver that is turned on by the wrong signal is also late, when measured from the right one. */
const EXPLAINED_BY: Readonly<Record<string, string>> = {
  arbiter: 'out-of-turn the card began to drive ARB',
  'read data': 'data-contention the card drove D before',
  'data release': 'data-contention the card drove D before',
};

export function judgeTiming({ pins, log, ledger, options }: Session): void {
  if (!pins) return;
  for (const [cause, breach] of log.breaches) {
    const isExplained = cause in EXPLAINED_BY && ledger.hasFaults('protocol', EXPLAINED_BY[cause]);
    const isResult = isExplained && !options.keepsConsequences;
    if (isResult) ledger.notTested('timing', 'protocol must be mended first');
    else ledger.add(breach.ofChip ? 'chip-timing' : 'timing', faultOfBreach(breach));
    if (options.keepsConsequences) continue;
    const first = isResult ? 'protocol' : breach.margin.parameter;
    for (const id of SPOILED[cause] ?? []) ledger.withdrawFaults(id, `${first} must be mended first`);
  }
  passTiming(ledger, marginsOf(log, PARAMETERS), PARAMETERS, pins.pinModel.needs);
}

/** `parameters` are the bus's own, by name. */
export function passTiming(
  ledger: Ledger,
  margins: readonly Margin[],
  parameters: object,
  needs: readonly ChipNeed[] = [],
): void {
  const ofChips = margins.filter(({ parameter }) => !(parameter in parameters));
  ledger.pass('timing', summarise(margins.filter((margin) => !ofChips.includes(margin))));
  for (const { name } of needs) {
    if (ofChips.some(({ parameter }) => parameter.startsWith(`${name}: `)))
      ledger.pass('chip-timing', summarise(ofChips));
    else ledger.notTested('chip-timing', `no cycle made the strobe "${name}"; let the script's prepare() use the chip`);
  }
}

/** The manual's parameters in its own order, and then the chips' needs. */
export function marginsOf(log: Pick<TimingLog, 'margins'>, parameters: object): Margin[] {
  const ids = Object.keys(parameters);
  const place = ({ parameter }: Margin): number => (ids.includes(parameter) ? ids.indexOf(parameter) : ids.length);
  return [...log.margins.values()].sort((a, b) => place(a) - place(b));
}

/** The machine with matched memory runs every other cycle in 250 ns. */
export function withMatchedMemory(families: readonly Family[]): Family[] {
  return [...new Set<Family>(families.includes('250ns') ? [...families, 'matched-memory'] : families)];
}

export function plotToVcd({ signals }: Plot): string {
  const numbers = (level: string): [value: number, floating: number] => [
    Number.parseInt(level.replace(/[xz]/g, level.length === 1 ? '1' : '0'), 2),
    level.length === 1 ? 0 : Number.parseInt(level.replace(/1/g, '0').replace(/[xz]/g, '1'), 2),
  ];
  const declared = signals.map(({ name, bits, changes }) => {
    const [idle, idleFloating] = numbers(changes[0].level);
    return { name: name.replace(/[()]/g, '').replaceAll(' ', '_'), bits, idle, idleFloating };
  });
  const pieces: string[] = [];
  const writer = new VcdWriter(declared, (text) => pieces.push(text));
  const edges = signals.flatMap(({ changes }, signal) => changes.slice(1).map((change) => ({ ...change, signal })));
  for (const { ns, signal, level } of edges.sort((a, b) => a.ns - b.ns))
    writer.edge(nsToTicks(ns), signal, ...numbers(level));
  return pieces.join('');
}

function summarise(margins: readonly Margin[]): string {
  // Data may always be let go with the command, so a hold of 0 is no news.
  const telling = margins.filter(({ bound, limitNs }) => bound === 'max' || limitNs > 0);
  const [least] = telling.toSorted((a, b) => a.marginNs - b.marginNs);
  return `${counted(margins.length, 'parameter')} measured${least ? `; the least margin is ${least.marginNs} ns, on ${least.parameter}` : ''}`;
}

export function faultOfBreach({ margin, ofChip, detail, plot, families }: Breach<Family>): Fault {
  const { parameter, what, bound, limitNs, measuredNs, pin, corner } = margin;
  const named = [...families].filter((family) => family !== undefined);
  // Every machine may rely on a limit of the manual's, but only one has matched memory.
  const isLimited =
    named.length === families.size &&
    (ofChip || (parameter.includes('FC') && named.every((family) => family !== '200ns')));
  return {
    status: 'fail',
    expected: `${parameter} (${what}) of ${limitNs} ns or ${bound === 'min' ? 'more' : 'less'}`,
    seen: `${measuredNs} ns on ${pin}${detail}, in the corner "${corner}"`,
    timing: margin,
    ...(isLimited && { families: ofChip ? withMatchedMemory(named) : ['matched-memory'] }),
    plot,
    waveform: plotToVcd(plot),
  };
}
