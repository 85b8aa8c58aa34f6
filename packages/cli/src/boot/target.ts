// What differs between a PS/2 and an ISA machine in a run of `mca boot` or `mca compare`.
import type { IsaSystem } from '@mca-kit/adapter-kit/isa';
import type { VirtualSystem } from '@mca-kit/adapter-kit/system';
import type { IsaBus } from '@mca-kit/isa-bus';
import type { Channel } from '@mca-kit/mca-bus';
import type { BusProbe } from '@mca-kit/sim';
import type { LoadedSystem } from '@mca-kit/system';
import type { ModelWatchdog } from '../watchdog/watchdog.ts';
import type { Media } from './media.ts';
import type { BootOptions } from './options.ts';
import { makePs2Target } from './ps2-target.ts';

export type AnySystem = VirtualSystem | IsaSystem;
export type AnyMachine = AnySystem['machine'];

export interface Target {
  readonly system: AnySystem;
  readonly probe: BusProbe;
  /** To be said before the run. */
  readonly notes: readonly string[];
  /** Close them when the run is over. */
  readonly models: readonly { close?(): void }[];
  /** How the machine came to be set as it is. */
  describeSetup(): string[];
  /** What could not be set as the cards ask. */
  describeConflicts(): string[];
  describePostError(code: number): string;
  /** What else may explain a POST that failed, or a guest that did. */
  describeFirmware(): string[];
  /** What each card is set to. It may run cycles. */
  describeCards(): string[];
  /** Throws a UsageError. */
  saveCmos(): void;
}

export interface TargetParts {
  readonly loaded: LoadedSystem;
  readonly media: Media;
  readonly watchdog: ModelWatchdog;
  readonly options: BootOptions;
  /** Is called when the models are loaded, before any of them goes into its slot. */
  onLoaded(): void;
}

/** A PS/2 run does not wait for the other boards to load. */
export async function makeTarget(parts: TargetParts): Promise<Target> {
  const { isaMachine } = parts.loaded;
  return isaMachine ? (await import('./isa-target.ts')).makeIsaTarget(isaMachine, parts) : makePs2Target(parts);
}

export function busOf(machine: AnyMachine): Channel | IsaBus {
  return 'channel' in machine ? machine.channel : machine.bus;
}
