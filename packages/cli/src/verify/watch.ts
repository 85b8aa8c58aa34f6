// What the watchdog needs to know about a card that is being verified.
import type { RunningVerification, VerifyReport } from '@mca-kit/adapter-kit';
import { EXIT_FINDINGS } from '../exit.ts';
import type { LoadedCard } from '../system/index.ts';
import { note } from '../terminal.ts';
import { type Activity, exitCodeOfStop } from '../watchdog/watchdog.ts';

// A script that polls for ever moves simulated time on, so that is progress only until one call has used this much,
const LONGEST_STEP_NS = 1e9;
// or, for a simulator that would need an hour to get there, this many time limits of the host's.
const LONGEST_STEP_LIMITS = 12;

export function verifying(
  run: RunningVerification,
  { slot, model }: LoadedCard,
  limitSeconds: number,
  onHang: (report: VerifyReport) => void,
): Activity {
  let latest = { step: {}, startMs: 0 };
  return {
    suspect: model.length > 0 ? { slot, place: model[0] } : undefined,
    progress(): unknown {
      const { step, bench } = run.session() ?? {};
      if (!step || !bench) return bench?.nowNs;
      if (latest.step !== step) latest = { step, startMs: performance.now() };
      const seconds = (performance.now() - latest.startMs) / 1000;
      const isOverlong = bench.nowNs - step.startNs > LONGEST_STEP_NS || seconds > LONGEST_STEP_LIMITS * limitSeconds;
      return isOverlong ? step : bench.nowNs;
    },
    end(stop): number {
      if (stop.hang && !stop.request) onHang(run.abandon(stop.hang));
      if (stop.hang) note(stop.hang);
      return exitCodeOfStop(stop, EXIT_FINDINGS);
    },
  };
}
