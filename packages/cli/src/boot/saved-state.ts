// The files of --save-state and --load-state, and of the debugger's `save` and `load`.
import { statSync } from 'node:fs';
import type { VirtualSystem } from '@mca-kit/adapter-kit/system';
import { MB, StateError } from '@mca-kit/sim';
import { UsageError } from '../exit.ts';
import { readFile, writeFileAtomically } from '../files.ts';
import { keepSpareCopy } from '../spare-copy.ts';
import type { BootOptions } from './options.ts';
import { holdsState, requireWritable } from './paths.ts';
import type { AnySystem } from './target.ts';

const MAX_STATE_BYTES = 2000 * MB;

/** Makes the system as the flags say, and turns a refusal into an error that names the file. */
export function withState(
  { loadState, saveState, debug }: BootOptions,
  make: (options: { state?: Uint8Array; savable?: boolean }) => VirtualSystem,
): VirtualSystem {
  if (saveState !== undefined) requireStateOutput(saveState);
  const state = loadState === undefined ? undefined : readFile(loadState, MAX_STATE_BYTES);
  try {
    const system = make({ state, savable: saveState !== undefined || debug });
    if (saveState !== undefined) system.machine.state.requireSavable();
    return system;
  } catch (error) {
    if (!(error instanceof StateError)) throw error;
    const advice = error.message.includes('drive B') ? ' (--share with an empty folder fits one)' : '';
    const what = loadState === undefined ? `save the state to ${saveState}` : `restore ${loadState}`;
    throw new UsageError(`cannot ${what}: ${error.message}${advice}`);
  }
}

/** Returns a line for the report. */
export function saveStateTo(path: string, system: AnySystem): string {
  if (!('saveState' in system)) throw new UsageError("only a PS/2's state can be saved");
  requireStateOutput(path);
  let state: Uint8Array;
  try {
    state = system.saveState();
  } catch (error) {
    throw error instanceof StateError ? new UsageError(`cannot save the state to ${path}: ${error.message}`) : error;
  }
  try {
    writeFileAtomically(path, state);
  } catch (error) {
    throw new UsageError(`${(error as Error).message}. ${keepSpareCopy('The state', path, state)}`);
  }
  return `Saved the state to ${path}.`;
}

/** A state replaces nothing but a state. In `mca boot --save-state system.json` the flag has taken the SYSTEM. */
function requireStateOutput(path: string): void {
  requireWritable(path);
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing?.isFile() || existing.size === 0 || holdsState(path)) return;
  throw new UsageError(`will not write over ${path}, which is not a saved state`);
}
