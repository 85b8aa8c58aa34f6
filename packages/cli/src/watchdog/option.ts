// The flags that `boot` and `verify` share. They are apart from the watchdog so that `--help` need not load that.
import type { Engine } from '@mca-kit/adapter-kit';
import { InvalidArgumentError, Option } from 'commander';

export const DEFAULT_MODEL_TIMEOUT_SECONDS = 10;

export interface WatchdogOptions {
  readonly modelTimeout?: number;
}

export interface EngineOptions {
  /** For Verilog cards. Without it the netlist engine runs, unless a design needs Icarus. */
  readonly engine?: Engine;
}

export function engineOption(): Option {
  const text = 'what runs a Verilog card (default: netlist, or icarus for a design that a netlist would change)';
  return new Option('--engine <engine>', text).choices(['netlist', 'icarus']);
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
