// The flag that `boot` and `verify` share. It is apart from the watchdog so that `--help` need not load that.
import { InvalidArgumentError, Option } from 'commander';

export const DEFAULT_MODEL_TIMEOUT_SECONDS = 10;

export interface WatchdogOptions {
  readonly modelTimeout?: number;
}

export function modelTimeoutOption(): Option {
  const text = `how long one call into a card's model or script may last (default: ${DEFAULT_MODEL_TIMEOUT_SECONDS})`;
  return new Option('--model-timeout <seconds>', text).argParser(parseSeconds);
}

export function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (!(seconds > 0 && Number.isFinite(seconds))) throw new InvalidArgumentError('Give a number of seconds above 0.');
  return seconds;
}
