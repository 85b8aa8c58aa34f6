// Whom to blame when a card's model throws or hangs.
import { CardError } from '@mca-kit/sim';
import type { LoadedSystem } from '@mca-kit/system';
import { failWithFindings } from '../exit.ts';
import { describeCardError } from '../trace/index.ts';
import { type Activity, OUTSIDE_RUN } from '../watchdog/watchdog.ts';
import type { Target } from './target.ts';

/** One card's fault does not keep the others from ending. */
export function endCard(card: Target['models'][number]): void {
  try {
    card.close?.();
  } catch (error) {
    reportCardError(error);
  }
}

export function reportCardError(error: unknown): void {
  if (!(error instanceof CardError)) throw error;
  process.stderr.write(`${describeCardError(error)}\n`);
  failWithFindings();
}

/** The cards are also called before the run, to be reset, and after it, when all is saved. */
export function outsideRun(loaded: LoadedSystem): Activity {
  return { ...OUTSIDE_RUN, suspect: simulatedCard(loaded) };
}

/** A simulator has no frames on our stack. */
export function simulatedCard({ cards }: LoadedSystem): Activity['suspect'] {
  const simulated = cards.filter(({ model }) => /\.(s?v|vhdl?)$/i.test(model[0] ?? ''));
  return simulated.length === 1 ? { slot: simulated[0].slot, place: simulated[0].model[0] } : undefined;
}
