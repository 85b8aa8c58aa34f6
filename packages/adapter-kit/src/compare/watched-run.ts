// What the hazard watchers know of the machine that they watch.
import type { Adf } from '@mca-kit/adf-parser';
import type { PcMachine } from '@mca-kit/pc';
import type { Resource } from '@mca-kit/pos-sim';
import { type AddressRange, type Bus, contains } from '@mca-kit/sim';
import type { AnyMachineName } from '@mca-kit/system';
import type { Sightings } from './hazards.ts';

/** A card as it is configured or jumpered. */
export interface WatchedCard {
  readonly slot: number;
  readonly file: string;
  /** With `If` resolved. */
  readonly adf: Adf;
  readonly claims: readonly Resource[];
}

export interface WatchedRun {
  readonly name: AnyMachineName;
  readonly isIsa: boolean;
  readonly machine: PcMachine;
  readonly bus: Bus;
  /** On a PS/2 it is empty until POST has been configured. */
  readonly cards: readonly WatchedCard[];
  /** Whether the running code is the board's, or that of one of the kit's own cards. */
  readonly isInFirmware: boolean;
  readonly sightings: Sightings;
}

export function claimAt({ claims }: WatchedCard, kind: 'io' | 'mem', address: number): AddressRange | undefined {
  return claims.find((claim) => claim.kind === kind && contains(claim, address));
}

export function cardAtPort({ cards }: WatchedRun, port: number): WatchedCard | undefined {
  return cards.find((card) => claimAt(card, 'io', port));
}

/** The physical address of a byte at some distance from the running instruction. */
export function codeAddress({ processor }: PcMachine, offset: number): number | undefined {
  return processor.physicalAddress((processor.segment('cs').base + processor.location.eip + offset) >>> 0);
}
