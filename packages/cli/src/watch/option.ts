// The flag that `boot` and `verify` share.
import { Option } from 'commander';

/** Marks a run that a watcher has started with its own arguments, so that it does not watch in its turn. */
export const WATCHED_VARIABLE = 'MCA_WATCHED_RUN';

export interface WatchOptions {
  readonly watch?: boolean;
}

export function watchOption(what: string): Option {
  return new Option('--watch', `run again whenever ${what} changes`);
}

export function isWatcher({ watch }: WatchOptions): boolean {
  return watch === true && process.env[WATCHED_VARIABLE] === undefined;
}
