// `mca verify` for one slot of a job.
import { CardBench, FixedDisk, verificationProgress } from '@mca-kit/adapter-kit';
import {
  type CardVerdict,
  type JudgeOptions,
  judgeAdfAlone,
  judgeCard,
  parseWaivers,
  type Verdict,
} from '@mca-kit/adapter-kit/report';
import { type Adf, adfFileName, check, formatId, hasErrors } from '@mca-kit/adf-parser';
import { tidyName } from '@mca-kit/pos-sim';
import type { Clock } from '@mca-kit/sim';
import { kindOfModel, nameFrom } from '../../serving/names.ts';
import { STALL_LIMIT_SECONDS } from '../protocol.ts';
import type { HangWatch } from './hang-watch.ts';
import type { JobCards } from './job-cards.ts';

export type Judge = (options: JudgeOptions) => Verdict;

const SCRATCH_DISK_BYTES = 0x100000;
const GLANCE_NS = 1e6;

/** A disk adapter on the bench is given a blank drive, never the system's image. */
export function scratchDisk(): FixedDisk {
  return new FixedDisk(new Uint8Array(SCRATCH_DISK_BYTES));
}

export function requiredAdf(cards: JobCards, slot: number): Adf {
  const adf = cards.adfIn(slot);
  if (adf) return adf;
  const { file } = cards.job.layout.slots[slot] ?? {};
  const cause = cards.configured.faults[0] ?? (file ? `${file} is not open; drop it on the page` : 'it is empty');
  throw new Error(`Slot ${slot} has no card to test: ${cause}.`);
}

/** A sweep or a wait may keep the worker busy for minutes without any code of the user's. */
export function glanceAsTimePasses(clock: Clock, watch: HangWatch): void {
  const alarm = clock.alarm(() => {
    watch.glance();
    alarm.fireInNs(GLANCE_NS);
  });
  alarm.fireInNs(GLANCE_NS);
}

export async function verifyIn(cards: JobCards, slot: number, exhaustive: boolean): Promise<CardVerdict> {
  const adf = requiredAdf(cards, slot);
  const document = cards.configured.documentIn(slot);
  const { model = [], pinMap, script: scriptFile, waivers: waiverFile } = cards.sourcesIn(slot) ?? {};
  const stock = cards.job.layout.slots[slot]?.builtIn;
  const path = document?.uri ?? adfFileName(adf.id);
  const subject = {
    slots: [slot],
    id: formatId(adf.id),
    name: tidyName(adf.name),
    adf: path,
    waiverFile: waiverFile ?? (stock ? undefined : nameFrom(path, cards.isa ? 'waivers.isa.json' : 'waivers.json')),
  };
  const evidence = {
    diagnostics: document && check(document.parsed, { fileName: document.fileName }),
    waivers: waiverFile ? await parseWaivers(cards.code.text(waiverFile), waiverFile) : [],
  };
  if (document && (stock || model.length > 0) && hasErrors(document.parsed.diagnostics)) {
    return { ...subject, ...judgeAdfAlone('the ADF cannot be read', evidence) };
  }
  const judgeOnBus = await (cards.isa ? cards.isa.judgeOf(slot, adf) : judgeOf(cards, slot, adf));
  if (!judgeOnBus) return { ...subject, ...judgeAdfAlone('there is no model, so only the ADF was checked', evidence) };

  const script = await cards.scriptIn(slot, adf);
  const tested = stock
    ? { kind: 'stock card', files: [stock] }
    : { kind: kindOfModel(model[0]), files: model, pinMap, script: scriptFile };
  const whole = (verdict: Verdict): CardVerdict => ({ ...subject, model: tested, ...verdict });
  const { outbox, watch } = cards.parts;
  let onSession: (() => void) | undefined;
  return whole(
    judgeOnBus({
      ...{ ...evidence, script, exhaustive },
      describeError: (error) => cards.code.describe(error),
      onProgress(doing, share): void {
        onSession?.();
        onSession = undefined;
        outbox.showProgress(doing, share);
      },
      onStart(run, judge): void {
        cards.watchRun(verificationProgress(run, STALL_LIMIT_SECONDS), (seen) => whole(judge(run.abandon(seen))));
        onSession = () => {
          const bench = run.session()?.bench;
          if (bench instanceof CardBench) glanceAsTimePasses(bench.channel.clock, watch);
          else cards.isa?.glanceOn(bench);
        };
      },
    }),
  );
}

async function judgeOf(cards: JobCards, slot: number, adf: Adf): Promise<Judge | undefined> {
  const adapter = await cards.adapterIn(slot, scratchDisk());
  return adapter && ((options) => judgeCard(adf, () => adapter.create(adf, cards.sourcesIn(slot)?.options), options));
}
