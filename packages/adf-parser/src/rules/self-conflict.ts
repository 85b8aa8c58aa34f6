// A card whose own parts want the same ports, memory or arbitration level. What is under a condition is left out.
import { formatRange } from '@mca-kit/sim';
import { card, item } from './examples.ts';
import type { CheckedRule } from './rule.ts';
import type { OwnClaim, Owner } from './self-conflict-search.ts';

/** Items that offer the same list of this many choices are twin connectors, as on IBM's Dual Async Adapter. */
const TWIN_CHOICES = 4;

function describe({ space, start, end }: OwnClaim): string {
  return `${space} ${space === 'arbitration level' ? start : formatRange({ start, end })}`;
}

function areTwins(a: Owner, b: Owner): boolean {
  const menu = ({ ways }: Owner): string =>
    ways
      .map((way) => way.map(describe).join())
      .sort()
      .join(';');
  return a.ways.length >= TWIN_CHOICES && a.ways.length === b.ways.length && menu(a) === menu(b);
}

const FIXED = 'FixedResources pos[1]=00000000b io 0300h-030Fh';
const AT_300 = '"300h" pos[0]=XXXXXX0Xb io 0300h-0307h';
const AT_308 = '"308h" pos[0]=XXXXXX1Xb io 0308h-030Fh';
const AT_310 = '"310h" pos[0]=XXXXXX1Xb io 0310h-0317h';

const conflictByDefault: CheckedRule = {
  id: 'self-conflict-by-default',
  severity: 'warning',
  summary: 'The first choice of an item conflicts with the rest of its own card.',
  explanation:
    'Automatic Configuration takes the first choice that fits, so this one is not the default that it seems to be, and an earlier item never gives way to a later one. Two items that offer the same list of four or more choices, such as two serial connectors, are not reported.',
  wrong: card(FIXED, item('Ports', AT_300, AT_310)),
  right: card(FIXED, item('Ports', AT_310)),
  adaptersOnly: true,
  check({ selfConflicts: { clashes, deadlock } }, report): void {
    for (const [earlier, later] of deadlock.length > 0 ? [] : clashes) {
      if (areTwins(earlier.owner, later.owner)) continue;
      const message = `by default ${later.owner.name} wants ${describe(later)}, which conflicts with ${earlier.owner.name} of the same card`;
      report({ message, source: later.source, related: { message: 'claimed here', source: earlier.source } });
    }
  },
};

const conflictAlways: CheckedRule = {
  id: 'self-conflict',
  severity: 'error',
  summary: 'The card conflicts with itself whatever is chosen.',
  explanation:
    'Two parts of one card may not claim the same ports or memory, nor the same arbitration level unless both say SharedArb. If no set of choices avoids that, the card is disabled even in an empty machine.',
  wrong: card(FIXED, item('Ports', AT_300, AT_308)),
  right: card('FixedResources pos[1]=00000000b', item('Ports', AT_300, AT_308)),
  adaptersOnly: true,
  check({ selfConflicts: { clashes, deadlock } }, report): void {
    if (deadlock.length === 0 || clashes.length === 0) return;
    const [earlier, later] = clashes[0];
    const names = new Intl.ListFormat('en').format(deadlock.map(({ name }) => name));
    const message = `${names} conflict whatever is chosen, here over ${describe(later)}, so the card is always disabled`;
    report({ message, source: later.source, related: { message: 'claimed here', source: earlier.source } });
  },
};

export const SELF_CONFLICT_RULES: readonly CheckedRule[] = [conflictByDefault, conflictAlways];
