// What the watchdog needs to know about a card that is being verified.
import { type RunningVerification, type VerifyReport, verificationProgress } from '@mca-kit/adapter-kit';
import { EXIT_FINDINGS } from '../exit.ts';
import type { LoadedCard } from '../system/index.ts';
import { note } from '../terminal.ts';
import { type Activity, exitCodeOfStop } from '../watchdog/watchdog.ts';

export function verifying(
  run: RunningVerification,
  { slot, model }: LoadedCard,
  limitSeconds: number,
  onHang: (report: VerifyReport) => void,
): Activity {
  return {
    suspect: model.length > 0 ? { slot, place: model[0] } : undefined,
    progress: verificationProgress(run, limitSeconds),
    end(stop): number {
      if (stop.hang && !stop.request) onHang(run.abandon(stop.hang));
      if (stop.hang) note(stop.hang);
      return exitCodeOfStop(stop, EXIT_FINDINGS);
    },
  };
}
