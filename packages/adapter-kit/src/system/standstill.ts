import type { PcMachine } from '@mca-kit/pc';

/** Long enough for the serial port to finish sending, and for a card to raise channel check. */
const HALT_GRACE_SECONDS = 1;

/** Why the machine will do nothing more unless someone acts. */
export type Standstill = 'postError' | 'password' | 'nothingToBoot' | 'halted';

const STANDSTILLS: Readonly<Record<string, Standstill | undefined>> = {
  waitingForF1: 'postError',
  password: 'password',
  nothingToBoot: 'nothingToBoot',
};

/** To be asked now and then, with its last answer. */
export function haltedSince(
  { haltedForGood, seconds }: PcMachine,
  knownSeconds: number | undefined,
): number | undefined {
  return haltedForGood ? (knownSeconds ?? seconds) : undefined;
}

export function standstillOf(
  { post, seconds }: PcMachine,
  haltedSinceSeconds: number | undefined,
): Standstill | undefined {
  if (seconds - (haltedSinceSeconds ?? seconds) >= HALT_GRACE_SECONDS) return 'halted';
  return post.stage && STANDSTILLS[post.stage];
}
