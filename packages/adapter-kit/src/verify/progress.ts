// How a watchdog tells a run that goes on from one whose model or script will not return.
import type { RunningVerification } from './verify-card.ts';

// A script that polls for ever moves simulated time on, so that is progress only until one call has used this much,
const LONGEST_STEP_NS = 1e9;
// or, for a simulator that would need an hour to get there, this many time limits of the host's.
const LONGEST_STEP_LIMITS = 12;

/** The function gives the same value for as long as the run gets nowhere. */
export function verificationProgress(run: RunningVerification, limitSeconds: number): () => unknown {
  let latest = { step: {}, startMs: 0 };
  return () => {
    const { step, bench } = run.session() ?? {};
    if (!step || !bench) return bench?.nowNs;
    if (latest.step !== step) latest = { step, startMs: performance.now() };
    const seconds = (performance.now() - latest.startMs) / 1000;
    const isOverlong = bench.nowNs - step.startNs > LONGEST_STEP_NS || seconds > LONGEST_STEP_LIMITS * limitSeconds;
    return isOverlong ? step : bench.nowNs;
  };
}
