// The page's side of Verify and of the bench console. Each asks the user first if the code is not yet trusted.
import type { CardVerdict } from '@mca-kit/adapter-kit/report';
import type { ConsoleAnswer } from '../console/answer.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { AbandonedRun, notLoaded } from './card-failure.ts';
import { prepareJob } from './job.ts';
import type { SandboxLink } from './link.ts';
import { newOutput } from './output.ts';
import type { Job } from './protocol.ts';

export interface VerifyRequest {
  readonly exhaustive?: boolean;
  /** Stops the run at once, and the promise rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** `share` runs from 0 to 1. */
  onProgress?(doing: string, share: number): void;
}

export interface OpenConsole {
  /** Lines run in turn. Rejects with a CardFailure if the model throws or hangs, and the console is then closed. */
  run(line: string): Promise<ConsoleAnswer>;
  close(): void;
}

/** Its checks of the worker's messages need the kit's tables, which the first load does without. */
export function loadSandbox(): Promise<typeof import('./frame.ts')> {
  return import('./frame.ts').catch(() => Promise.reject(notLoaded()));
}

/**
 * The verdict of `mca verify` on the card in a slot. Its paths are names of the workspace's files. A model that throws or
 * loops during the run fails the check `model`; one that cannot be loaded rejects with a CardFailure.
 */
export async function verifySlot(about: Workspace, slot: number, request: VerifyRequest = {}): Promise<CardVerdict> {
  const { exhaustive = false, signal, onProgress } = request;
  const { job, link } = await prepareSlot(about, slot, signal);
  const abort = (): void => link.close(signal?.reason);
  signal?.addEventListener('abort', abort);
  if (signal?.aborted) abort();
  link.on.output = newOutput('verify');
  link.on.progress = ({ doing, share }) => onProgress?.(doing, share);
  try {
    return await link.remote.verify(job, slot, exhaustive);
  } catch (error) {
    if (error instanceof AbandonedRun) return error.verdict;
    throw error;
  } finally {
    signal?.removeEventListener('abort', abort);
    link.close();
    // One run is likely to follow another.
    (await loadSandbox()).keepSpareSandbox(job);
  }
}

/** Puts the card of a slot on a bench of its own, with the choices that it has in the machine. Rejects with a CardFailure. */
export async function openBenchConsole(about: Workspace, slot: number): Promise<OpenConsole> {
  const { job, link } = await prepareSlot(about, slot);
  link.on.output = newOutput('bench');
  try {
    await link.remote.openConsole(job, slot);
  } catch (error) {
    link.close();
    throw error;
  }
  return { run: link.remote.runLine, close: () => link.close() };
}

async function prepareSlot(
  about: Workspace,
  slot: number,
  signal?: AbortSignal,
): Promise<{ job: Job; link: SandboxLink }> {
  const [{ job, leftOut }, { takeSandbox }] = await Promise.all([prepareJob(about, [slot]), loadSandbox()]);
  signal?.throwIfAborted();
  if (leftOut.length > 0) throw leftOut[0];
  return { job, link: takeSandbox(job) };
}
