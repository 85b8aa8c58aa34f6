// From a workspace to what a worker is given. Code gets into a job here alone, and only if the user has agreed to it.
import { messageOf } from '@mca-kit/sim';
import { ensureTrusted } from '../commands/consent.tsx';
import { commandServer } from '../serving/client.ts';
import { fetchNetlist } from '../serving/netlist.ts';
import { cardFilesOf, modelledCards, readableFiles, type SlotSources } from '../workspace/card-files.ts';
import { adfsOf, findFile, layoutOf, type Workspace } from '../workspace/workspace.ts';
import { CardFailure } from './card-failure.ts';
import type { Job, SlotCode } from './protocol.ts';

export interface PreparedJob {
  readonly job: Job;
  /** The models that cannot run in this page, or may not. They are not in the job. */
  readonly leftOut: readonly CardFailure[];
}

/** Rejects with a CardFailure if a design does not compile. */
export async function prepareJob(about: Workspace, slots: readonly number[]): Promise<PreparedJob> {
  const cards = slots.flatMap((slot) => cardFilesOf(about, slot) ?? []);
  const mayRun = !cards.some((card) => card.kind && !missingFile(about, card)) || (await ensureTrusted(about));
  const outcomes = await Promise.all(cards.map((card) => codeOf(about, card, mayRun)));
  const code = outcomes.flatMap((outcome) => (outcome instanceof CardFailure ? [] : outcome));
  const texts = new Map(adfsOf(about).map(({ name, text }) => [name, text]));
  return {
    job: { layout: layoutOf(about), texts, code, files: readableFiles(about) },
    leftOut: outcomes.filter((outcome) => outcome instanceof CardFailure),
  };
}

function missingFile(about: Workspace, { model, pinMap }: SlotSources): string | undefined {
  return model.concat(pinMap ?? []).find((name) => !findFile(about, name));
}

async function codeOf(about: Workspace, card: SlotSources, mayRun: boolean): Promise<SlotCode | CardFailure> {
  const { slot, kind } = card;
  if (!kind) return card;
  const missing = missingFile(about, card);
  if (missing) return new CardFailure('unavailable', `${missing} is not open; drop it on the page.`, { slot });
  if (!mayRun) return new CardFailure('declined', `You chose not to run ${card.model[0]}.`, { slot });
  if (kind === 'typescript') return card;
  try {
    return { ...card, design: await fetchNetlist(about, slot) };
  } catch (error) {
    if (!commandServer()) return new CardFailure('unavailable', messageOf(error), { slot });
    const [, file, line] = /^(.+?):(\d+):/.exec(messageOf(error)) ?? [];
    const blame = file ? { slot, file, line: Number(line) } : { slot };
    throw new CardFailure('load', `The card in slot ${slot} cannot be loaded: ${messageOf(error)}`, blame);
  }
}

/** Whether a job for either workspace would run the same code on the same files. */
export function isSameCode(a: Workspace, b: Workspace): boolean {
  if (modelledCards(a).length === 0) return true;
  const [before, now] = [readableFiles(a), readableFiles(b)];
  return before.size === now.size && [...before].every(([name, content]) => now.get(name) === content);
}
