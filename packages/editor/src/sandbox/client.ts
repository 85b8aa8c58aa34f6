// The page's side of Verify and of the bench console. Each asks the user first if the code is not yet trusted.
import type { CardVerdict } from '@mca-kit/adapter-kit/report';
import type { Workspace } from '../workspace/workspace.ts';
import type { BenchCommand, BenchResult, BenchState } from './bench-protocol.ts';
import { CardFailure } from './card-failure.ts';

export interface VerifyRequest {
  readonly exhaustive?: boolean;
  /** Stops the run at once, and the promise rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** `share` runs from 0 to 1. */
  onProgress?(doing: string, share: number): void;
}

/**
 * The verdict of `mca verify` on the card in a slot. Its paths are names of the workspace's files. A model that throws or
 * hangs during the run fails the check `model`; one that cannot be loaded rejects with a CardFailure.
 */
export function verifySlot(_about: Workspace, _slot: number, _request: VerifyRequest = {}): Promise<CardVerdict> {
  return Promise.reject(new CardFailure('unavailable', 'Cards cannot be verified in the page yet.'));
}

export interface BenchConsole {
  /** When it opened: the card has the choices that it has in the machine, and is enabled. */
  readonly state: BenchState;
  /** Commands run in turn. Rejects with a CardFailure if the model throws or hangs, and the console is then closed. */
  run(command: BenchCommand): Promise<BenchResult>;
  close(): void;
}

/** Puts the card of a slot on a bench of its own. Rejects with a CardFailure. */
export function openBenchConsole(_about: Workspace, _slot: number): Promise<BenchConsole> {
  return Promise.reject(new CardFailure('unavailable', 'Cards cannot be put on the bench in the page yet.'));
}
