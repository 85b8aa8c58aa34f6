// The result of `mca verify --format json`, and of the library's `verify`. Fields may be added, but never changed.
import type { Margin } from '@mca-kit/mca-bus';
import type { Fault } from '../verify/report.ts';
import { ALL_MEMORY, LOW_MEMORY, PORTS } from '../verify/sweep-plan.ts';
import { drawPlot } from './plot.ts';
import { allPass, type CardVerdict } from './verdict.ts';
import { keyOf } from './waivers.ts';
import { uncheckedOnIsa } from './wording.ts';

const PLOT_COLUMNS = 80;

export interface VerifyFinding {
  readonly status: 'fail' | 'warn';
  readonly choice?: string;
  /** In the ADF. */
  readonly line?: number;
  readonly expected: string;
  readonly seen: string;
  readonly timing?: Margin;
  /** The families of PS/2s in which it shows. Absent for all. */
  readonly families?: readonly string[];
  /** The rows of a waveform drawn in text. */
  readonly plot?: readonly string[];
  /** The path of a VCD file. */
  readonly waveform?: string;
  /** With a reason added, the entry of waivers.json that waives it. Absent if none can. */
  readonly waiver?: object;
  /** Why it is waived. */
  readonly reason?: string;
}

export interface VerifyResult {
  /** No check failed. */
  readonly ok: boolean;
  readonly checks: readonly {
    readonly id: string;
    readonly status: 'pass' | 'fail' | 'warn' | 'not-tested';
    /** Why it is not tested: `follows-adf`, `kit`, `no-subject` or `waived`. More may come. */
    readonly basis?: string;
    readonly message: string;
    readonly slot: number;
    readonly faults: readonly VerifyFinding[];
    readonly waived: readonly VerifyFinding[];
  }[];
  readonly cards: readonly {
    readonly slots: readonly number[];
    readonly id: string;
    readonly name: string;
    readonly adf: string;
    /** Null if only the ADF was checked. */
    readonly model: {
      readonly kind: string;
      readonly files: readonly string[];
      readonly pinMap?: string;
      readonly script?: string;
    } | null;
    /** The ISA or EISA board whose rules were applied. Absent for the Micro Channel. */
    readonly machine?: string;
    /** On such a board, what no check looks at. */
    readonly unchecked?: readonly string[];
    /** Design files near the ADF that were not run. */
    readonly notRun: readonly { readonly path: string; readonly kind: string }[];
    /** These three are empty unless the model has pins. */
    readonly corners: readonly string[];
    readonly margins: readonly Margin[];
    readonly families: readonly {
      readonly family: string;
      readonly models: string;
      readonly verdict: 'fit' | 'unfit';
      readonly reasons: readonly string[];
      readonly waived: readonly string[];
    }[];
    readonly sweeps: readonly ({ readonly choice: string } & Readonly<
      Record<'io' | 'lowMemory' | 'highMemory', { readonly covered: number; readonly total: number }>
    >)[];
  }[];
}

export function jsonReport(cards: readonly CardVerdict[], strict: boolean): VerifyResult {
  return {
    ok: allPass(cards, strict),
    checks: cards.flatMap((card) =>
      card.checks.map((check) => ({
        id: check.id,
        status: check.status,
        basis: check.basis,
        message: check.message,
        slot: card.slots[0],
        faults: check.faults.map((fault) => ({ ...findingOf(card, fault), waiver: keyOf(check, fault) })),
        waived: (check.waived ?? []).map((fault) => findingOf(card, fault)),
      })),
    ),
    cards: cards.map(
      ({ slots, id, name, adf, model, machine, untested, corners, margins, families, sweeps }, index) => ({
        slots,
        id,
        name,
        adf,
        model: model ?? null,
        ...(machine && { machine, unchecked: uncheckedOnIsa(cards[index]) }),
        notRun: untested?.files ?? [],
        corners,
        margins,
        families,
        sweeps: sweeps.map(({ choice, ports, lowMemory, highMemory }) => ({
          choice,
          io: { covered: ports, total: PORTS },
          lowMemory: { covered: lowMemory, total: LOW_MEMORY },
          highMemory: { covered: highMemory, total: ALL_MEMORY - LOW_MEMORY },
        })),
      }),
    ),
  };
}

function findingOf({ waveforms }: CardVerdict, fault: Fault): VerifyFinding {
  const { alike: _, noticedNs: _noticedNs, ...shown } = fault;
  return { ...shown, plot: fault.plot && drawPlot(fault.plot, PLOT_COLUMNS), waveform: waveforms?.get(fault) };
}
