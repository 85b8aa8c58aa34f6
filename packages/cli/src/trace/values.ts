import type { TraceKind } from '@mca-kit/mca-bus';
import { MatchTextError, TRACE_KINDS } from '@mca-kit/mca-bus/match-text';
import { InvalidArgumentError } from 'commander';

export const ALL_BUT_REFRESH: readonly TraceKind[] = TRACE_KINDS.filter((kind) => kind !== 'refresh');

const LONGEST_HISTORY = 100_000;

/** Makes a parser's complaint one that names the flag. */
export function forFlag<Value>(
  parse: (text: string, earlier?: Value) => Value,
): (text: string, earlier?: Value) => Value {
  return (text, earlier) => {
    try {
      return parse(text, earlier);
    } catch (error) {
      throw error instanceof MatchTextError ? new InvalidArgumentError(error.message) : error;
    }
  };
}

export function parseCount(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

export function parseHistory(text: string): number {
  const count = parseCount(text);
  if (count > LONGEST_HISTORY) throw new InvalidArgumentError(`At most ${LONGEST_HISTORY} events can be kept.`);
  return count;
}
