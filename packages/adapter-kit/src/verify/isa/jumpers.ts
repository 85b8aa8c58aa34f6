// Which of an ADF's choices the card can have on this board, and what ten address bits make of their ports.
import type { Adf, Settings } from '@mca-kit/adf-parser';
import { ISA_MACHINES, type IsaMachineName } from '@mca-kit/machines';
import { ISA_PORT_MASK, type Resource, resourcesOf, stockClaims, tenBitPorts, whyNotOnIsa } from '@mca-kit/pos-sim';
import { type AddressRange, counted, formatRange, overlaps } from '@mca-kit/sim';
import { FIXED_RESOURCES } from '../../adapter/claims.ts';
import type { IsaSubject } from '../../bench/isa-bench.ts';
import { type CaseClaim, offeredChoices, type Setter, setterOf } from '../cases.ts';
import type { Ledger } from '../ledger.ts';
import type { IsaSession } from './session.ts';

const NAMED_CHOICES = 3;
const OWN_PORTS = 'ports that ten address lines see within 100h-3FFh';

/** What many machines have beside the stock cards. */
const COMMON_PORTS: readonly (AddressRange & { readonly holder: string })[] = [
  { holder: 'second fixed disk controller', start: 0x170, end: 0x177 },
  { holder: 'game port', start: 0x200, end: 0x207 },
  { holder: 'second parallel port', start: 0x278, end: 0x27a },
  { holder: 'second serial port', start: 0x2f8, end: 0x2ff },
  { holder: 'monochrome adapter', start: 0x3b0, end: 0x3bf },
];

/**
 * Gives a test of whether a choice can be set, or nothing if the card cannot run at all. A card with a `refusal` has real
 * jumpers, so a choice of theirs that the bus cannot have is its fault.
 */
export function judgeJumpers(
  adf: Adf,
  machineName: IsaMachineName,
  ledger: Ledger,
  refusal: IsaSubject['refusal'],
): ((item: number, choice: number) => boolean) | undefined {
  const machine = ISA_MACHINES[machineName];
  const whyNot = (resource: Resource): string | undefined => whyNotOnIsa(resource, machine, machine.slots[0].width);
  function obstacleTo({ choice, settings }: Setter, status: 'fail' | 'warn'): string | undefined {
    const resource = resourcesOf(settings).find(whyNot);
    if (!resource) return undefined;
    const seen = `a need for ${whyNot(resource)}`;
    const place = { status, choice, line: resource.source.line };
    if (resource.kind === 'io') {
      const slotSpace =
        machine.bus === 'EISA' && resource.start > ISA_PORT_MASK ? ', which EISA gives out by slot' : '';
      ledger.add('io-alias', { ...place, expected: OWN_PORTS, seen: seen + slotSpace });
    } else if (status === 'fail')
      ledger.add('jumpers', { ...place, expected: `what a slot of the ${machineName} has`, seen });
    return `it needs ${whyNot(resource)}`;
  }

  let canRun = !obstacleTo({ choice: FIXED_RESOURCES, settings: adf.fixed }, 'fail');
  const leftOut: string[] = [];
  const possible = adf.items.map((item, index) => {
    const offered = offeredChoices(item);
    const isPossible = (settings: Settings): boolean => !resourcesOf(settings).some(whyNot);
    const hasOther = offered.some((choice) => isPossible(item.choices[choice]) && !refusal?.(index, choice));
    canRun &&= hasOther || offered.length === 0;
    return offered.filter((choice) => {
      const setter = setterOf(adf, index, item.choices[choice]);
      const cause = refusal?.(index, choice) ?? obstacleTo(setter, refusal || !hasOther ? 'fail' : 'warn');
      if (cause) leftOut.push(`${setter.choice} (${cause})`);
      return !cause;
    });
  });
  const more = leftOut.length > NAMED_CHOICES ? `; and ${leftOut.length - NAMED_CHOICES} more` : '';
  const rest = leftOut.length > 0 ? `. Left out: ${leftOut.slice(0, NAMED_CHOICES).join('; ')}${more}` : '';
  if (canRun)
    ledger.pass(
      'jumpers',
      `the bus has what ${adf.items.length > 0 ? `${counted(possible.flat().length, 'choice')} and ` : ''}the fixed resources need${rest}`,
    );
  else if (!ledger.hasFaults('jumpers')) {
    ledger.add('jumpers', {
      status: 'fail',
      expected: 'a setting of the jumpers that can be tried',
      seen: `none${rest}`,
    });
  }
  return canRun ? (item, choice) => possible[item].includes(choice) : undefined;
}

export function tryAliases(session: IsaSession): void {
  const { cases, ledger } = session;
  const all = cases.flatMap(({ claims }) => claims.filter(({ kind }) => kind === 'io'));
  const ranges = all.filter((claim, index) => all.findIndex(({ source }) => source === claim.source) === index);
  if (ranges.length === 0) return;
  for (const claim of ranges) reportStandardPorts(session, claim);
  for (const [index, claim] of ranges.entries()) {
    const twin = ranges.slice(0, index).find((other) => areImages(claim, other));
    if (twin) reportTwins(session, twin, claim);
  }
  ledger.pass(
    'io-alias',
    `in ten bits, ${counted(ranges.length, 'range')} of ports ${ranges.length === 1 ? 'stays' : 'stay'} apart from each other and from the standard ports`,
  );
}

function areImages(a: AddressRange, b: AddressRange): boolean {
  return !overlaps(a, b) && overlaps(tenBitPorts(a), tenBitPorts(b));
}

/** The standard cards decode ten bits, so they answer there however well this card decodes. */
function reportStandardPorts(session: IsaSession, claim: CaseClaim): void {
  const stock = stockClaims(1, true).filter(({ kind }) => kind === 'io');
  const held = [...stock, ...COMMON_PORTS].find((ports) => areImages(claim, ports));
  if (!held) return;
  const seen = `${formatRange(claim)}, an image of ${formatRange(tenBitPorts(claim))}, where the ${held.holder} has ${formatRange(held)}`;
  session[COMMON_PORTS.includes(held) ? 'warn' : 'fail'](
    'io-alias',
    claim,
    'ports that are no image of a standard port',
    seen,
  );
}

function reportTwins(session: IsaSession, first: CaseClaim, second: CaseClaim): void {
  const testCase = session.cases.find(({ claims }) => claims.some(({ source }) => source === first.source));
  if (!testCase) return;
  session.begin(testCase);
  const together = testCase.claims.some(({ source }) => source === second.source);
  const lacksLines = ((first.start ^ second.start) & (2 ** session.portBits - 1) & ~ISA_PORT_MASK) === 0;
  const image = (second.start & ~ISA_PORT_MASK) | Math.max(first.start & ISA_PORT_MASK, second.start & ISA_PORT_MASK);
  if (!lacksLines && (together || !session.touch('io', image).isAnswered)) return;
  const seen = `${formatRange(second)}, which the card cannot tell from ${formatRange(first)} of ${first.choice}`;
  if (together) session.fail('io-alias', second, 'ranges that differ in the address lines that the card has', seen);
  else session.warn('io-alias', second, 'choices that differ in the address lines that the card decodes', seen);
}
