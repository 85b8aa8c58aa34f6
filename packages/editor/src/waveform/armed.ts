import type { TraceMatch } from '@mca-kit/mca-bus';
import { type Signal, signal } from '@preact/signals';

/** What the user has told the trigger `match` to wait for. It is armed again at every power-on. */
export const triggerMatch: Signal<TraceMatch | undefined> = signal();
