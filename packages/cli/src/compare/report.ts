// What `mca compare` found, its verdict, and its JSON form.
import type { ComparedRun, Comparison, Pair, TrafficByte } from '@mca-kit/adapter-kit/compare';
import { describeOnIsa, describeResource } from '@mca-kit/pos-sim';
import { type BusFinding, formatLocation } from '@mca-kit/sim';
import { describeOutcome, hasSucceeded } from '../boot/report.ts';
import type { Ending, Run } from '../boot/run.ts';

export interface MachineRun {
  readonly machine: string;
  /** As `mca boot` would judge it. */
  readonly ok: boolean;
  readonly ending: Ending;
  readonly seconds: number;
  /** Each card's resources. */
  readonly cards: readonly { readonly slot: number; readonly resources: readonly string[] }[];
  /** How the run ended, and what went wrong, in sentences. */
  readonly outcome: readonly string[];
  /** Those of the bus monitor that are no porting hazard. */
  readonly findings: readonly BusFinding[];
  readonly screen: string;
}

export interface CompareReport extends Comparison {
  readonly runs: Pair<MachineRun>;
  readonly isStrict: boolean;
}

export function summarise(run: Run, { name, isIsa, cards, otherFindings, machine }: ComparedRun): MachineRun {
  return {
    machine: name,
    ok: hasSucceeded(run),
    ending: run.ending ?? 'quit',
    seconds: machine.seconds,
    cards: cards.map(({ slot, claims }) => ({ slot, resources: claims.map(isIsa ? describeOnIsa : describeResource) })),
    outcome: describeOutcome(run),
    findings: otherFindings,
    screen: machine.screenText(),
  };
}

/** What DOS prints as it starts may differ, and a sound driver may reach its card otherwise on each bus. */
export function outputDiffers({ text, picturesDiffer }: Comparison): boolean {
  return picturesDiffer || text.some(({ source }) => source !== 'early');
}

/** A guest that hangs without a word is no failure to `mca boot`, but here the other machine shows that it should end. */
export function hungRun(runs: Pair<MachineRun>): MachineRun | undefined {
  const unfinished = runs.filter(({ ending }) => ending === 'timeLimit');
  return unfinished.length === 1 && runs.every(({ ok }) => ok) ? unfinished[0] : undefined;
}

export function hasPassed(report: CompareReport): boolean {
  const { runs, hazards, traffic, isStrict } = report;
  if (isStrict && traffic.some(({ difference }) => difference)) return false;
  return runs.every(({ ok }) => ok) && !hungRun(runs) && hazards.length === 0 && !outputDiffers(report);
}

export function reportAsJson(report: CompareReport): object {
  const { runs, traffic, text, picturesDiffer, hazards } = report;
  const byteOf = (byte: TrafficByte | undefined): object | null =>
    byte ? { ...byte, gapNs: undefined, location: byte.location && formatLocation(byte.location) } : null;
  return {
    version: 1,
    ok: hasPassed(report),
    runs: runs.map((run) => ({
      ...run,
      findings: run.findings.map((finding) => ({
        ...finding,
        location: finding.location && formatLocation(finding.location),
      })),
    })),
    traffic: traffic.map(({ difference, ...stream }) => ({
      ...stream,
      difference: difference ? { index: difference.index, bytes: difference.bytes.map(byteOf) } : null,
    })),
    output: text.map(({ lines, ...difference }) => ({ ...difference, lines: lines.map((line) => line ?? null) })),
    picturesDiffer,
    hazards: hazards.map((hazard) => ({
      ...hazard,
      sightings: hazard.sightings.map((seen) => ({
        ...seen,
        location: seen.location && formatLocation(seen.location),
      })),
    })),
  };
}
