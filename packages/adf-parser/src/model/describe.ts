import { formatRange } from '@mca-kit/sim';
import { describeConditions } from './conditions.ts';
import { formatPattern } from './notation.ts';
import type { BytePattern } from './queries.ts';
import type { Conditional, Settings } from './types.ts';

/** `pos[1]=XXXXX010b` */
export function describePattern(pattern: BytePattern): string {
  return `pos[${pattern.index}]=${formatPattern(pattern)}`;
}

function described<T extends Conditional>(elements: readonly T[], describe: (element: T) => string): string[] {
  return elements.map((element) => {
    const { conditions } = element;
    return conditions.length > 0 ? `${describe(element)} if ${describeConditions(conditions)}` : describe(element);
  });
}

export function describeBits({ pos }: Settings): string[] {
  return described(pos, describePattern);
}

/** Everything but the POS bits, in the words of the language: `io 220h-22Fh`, `int 5`. */
export function describeResources({ io, mem, irq, arb, exec, vpd }: Settings): string[] {
  return [
    described(io, (range) => `io ${formatRange(range)}`),
    described(mem, (range) => `mem ${formatRange(range)}`),
    described(irq, ({ level }) => `int ${level}`),
    described(arb, ({ level, shared }) => `arb ${shared ? 'SharedArb ' : ''}${level}`),
    described(exec, () => 'Exec'),
    described(vpd, ({ value }) => `vpd(${value})`),
  ].flat();
}

const MAX_DESCRIBED_CLAIMS = 4;

/** Some kinds of resource for a message, cut short: `io 220h-22Fh, int 5`. */
export function describeClaims(settings: Settings, kinds: readonly ('io' | 'mem' | 'irq' | 'arb')[]): string {
  const some = Object.fromEntries(kinds.map((kind) => [kind, settings[kind].slice(0, MAX_DESCRIBED_CLAIMS + 1)]));
  const claims = describeResources({ pos: [], io: [], mem: [], irq: [], arb: [], exec: [], vpd: [], ...some });
  return claims.slice(0, MAX_DESCRIBED_CLAIMS).join(', ') + (claims.length > MAX_DESCRIBED_CLAIMS ? ' and more' : '');
}
