// From an ADF, and a model if there is one, to a verdict.
import type { Adf, Diagnostic } from '@mca-kit/adf-parser';
import { holdsOnIsa } from '@mca-kit/pos-sim';
import type { CardModel } from '../adapter/api.ts';
import type { FittedIsaCard, IsaSubject } from '../bench/isa-bench.ts';
import { verifyIsaCard } from '../verify/isa/verify-isa-card.ts';
import { faultSummary } from '../verify/ledger.ts';
import { type Fault, STATUSES, type VerifyReport } from '../verify/report.ts';
import type { VerifyScript } from '../verify/script.ts';
import { type VerifyOptions, verifyCard } from '../verify/verify-card.ts';
import type { VerilogCard } from '../verilog/card.ts';
import { withEarnedPasses } from './earned.ts';
import { withEngineCheck } from './engine.ts';
import { judgeFamilies } from './margins.ts';
import type { JudgedCheck, Verdict } from './verdict.ts';
import { applyWaivers, type Waiver } from './waivers.ts';

/** While these checks have faults, the experiments leave out what may follow from them. */
const CAUSES_OF_OTHERS: readonly string[] = ['timing', 'corners', 'protocol', 'arb-contest', 'dma-select'];

export interface Evidence {
  /** What the linter found in the ADF. Without it there is no check `adf`. */
  readonly diagnostics?: readonly Diagnostic[];
  readonly waivers?: readonly Waiver[];
}

export interface JudgeOptions extends Evidence, Omit<VerifyOptions, 'onStart'> {
  /** As for `verifyCard`. `judge` weighs the report of a run that is abandoned. */
  onStart?(run: Parameters<NonNullable<VerifyOptions['onStart']>>[0], judge: (report: VerifyReport) => Verdict): void;
}

/** For a card that cannot be run. */
export function judgeAdfAlone(whyNoModel: string, { diagnostics, waivers = [] }: Evidence): Verdict {
  const model: JudgedCheck = { id: 'model', status: 'not-tested', message: `not tested: ${whyNoModel}`, faults: [] };
  const adfWaivers = waivers.filter(({ check }) => check === 'adf');
  return {
    checks: applyWaivers([...adfChecks(diagnostics), model], adfWaivers),
    sweeps: [],
    margins: [],
    corners: [],
    families: [],
  };
}

/** Runs the experiments on a card, and weighs what they show. `adf` has no conditions left. */
export function judgeCard(adf: Adf, create: () => CardModel, options: JudgeOptions = {}): Verdict {
  const { diagnostics, waivers, onStart, ...rest } = options;
  let card: CardModel | undefined;
  const judge = (report: VerifyReport): Verdict => weigh(report, card, options.script, { diagnostics, waivers });
  const keepsConsequences = waivers?.some(({ check }) => CAUSES_OF_OTHERS.includes(check));
  return judge(
    verifyCard(adf, () => (card = create()), { ...rest, keepsConsequences, onStart: (run) => onStart?.(run, judge) }),
  );
}

/** The same on an ISA or EISA board. */
export function judgeIsaCard(adf: Adf, subject: IsaSubject, options: JudgeOptions = {}): Verdict {
  const { diagnostics: linted, waivers, onStart, ...rest } = options;
  const diagnostics = linted?.filter(holdsOnIsa);
  const models: FittedIsaCard['model'][] = [];
  const fit: IsaSubject['fit'] = (selection, slotWidth) => {
    const fitted = subject.fit(selection, slotWidth);
    // Each setting of the jumpers has a card of its own, and any of them may have asked the ADF for a choice.
    for (const item of models.pop()?.authorship?.askedItems ?? []) fitted.model.authorship?.askedItems.add(item);
    models.push(fitted.model);
    return fitted;
  };
  const judge = (report: VerifyReport): Verdict => weigh(report, models[0], options.script, { diagnostics, waivers });
  const keepsConsequences = waivers?.some(({ check }) => check === 'timing');
  return judge(
    verifyIsaCard(adf, { ...subject, fit }, { ...rest, keepsConsequences, onStart: (run) => onStart?.(run, judge) }),
  );
}

function weigh(
  { ok: _, checks: found, ...measured }: VerifyReport,
  card: Pick<CardModel, 'authorship'> | undefined,
  script: VerifyScript | undefined,
  { diagnostics, waivers = [] }: Evidence,
): Verdict {
  const earned = card?.authorship ? withEarnedPasses(found, card.authorship, script) : found;
  // What ended a run stands for all that the run did not get to, and the other waivers have had no chance.
  const endedEarly = measured.endedEarly || measured.sweeps.length === 0 || found.some(({ id }) => id === 'model');
  const usable = endedEarly ? waivers.filter(({ check }) => check === 'adf') : waivers;
  const engineReport = (card as Partial<VerilogCard> | undefined)?.engineReport;
  const checks = applyWaivers([...adfChecks(diagnostics), ...withEngineCheck(earned, engineReport)], usable);
  const families = judgeFamilies(measured.families, checks);
  if (!engineReport?.dropsDelays) return { ...measured, endedEarly, checks, families };
  // Without its delays a design can be found unfit, but never fit.
  const unfit = families.filter(({ verdict }) => verdict === 'unfit');
  return { ...measured, endedEarly, checks, margins: [], families: unfit };
}

function adfChecks(diagnostics: readonly Diagnostic[] | undefined): JudgedCheck[] {
  if (!diagnostics) return [];
  const faults = diagnostics
    .map(({ severity, source, message, rule }): Fault => {
      const status = severity === 'error' ? 'fail' : 'warn';
      return { status, line: source.line, expected: `no ${severity}`, seen: `${message} [${rule}]` };
    })
    .sort((a, b) => STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status));
  const message = faultSummary(faults) || 'the ADF has no errors and no warnings';
  return [{ id: 'adf', status: faults[0]?.status ?? 'pass', message, faults }];
}
