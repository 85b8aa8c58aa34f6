// What a card drives when nothing is asked of it.
import type { IsaPinName } from '@mca-kit/isa-bus';
import { joined } from '@mca-kit/sim';
import type { CaseClaim } from '../cases.ts';
import type { IsaSession } from './session.ts';

/** For a request that the jumpers have turned off. */
const UNCLAIMED_WAIT_NS = 1e6;
const POLARITY = ' (if a port is inverted on the board, say so in the pin map)';

/** Gives false if the card holds the bus, so that nothing else can be tested. */
export function tryResetDrv(session: IsaSession): boolean {
  for (const testCase of session.cases) {
    session.begin(testCase, false);
    const { pins, bench } = session;
    const after = pins?.activeOutputs ?? [
      ...bench.activeIrqs.map((level) => `IRQ${level}`),
      ...session.risen('DRQ').map((channel) => `DRQ${channel}`),
    ];
    const irqs = after.filter((name) => name.startsWith('IRQ'));
    const others = after.filter((name) => !irqs.includes(name));
    const during = pins?.activeInReset.filter((name) => !after.includes(name) && !name.startsWith('IRQ')) ?? [];
    const hint = pins ? POLARITY : '';
    if (others.length > 0)
      session.fail('reset-drv', testCase, 'no active output on a quiet bus after a reset', joined(others) + hint);
    if (during.length > 0)
      session.fail('reset-drv', testCase, 'no active output while RESET DRV is high', joined(during));
    if (irqs.length > 0)
      session.warn(
        'reset-drv',
        testCase,
        'every IRQ line low or floating after a reset',
        `${joined(irqs)} high${hint}`,
      );
    if (others.some((name) => !/^(DRQ|-IOCHCK)/.test(name))) return false;
  }
  session.ledger.pass('reset-drv', 'no output is active during a reset or after it');
  return true;
}

/** Needs no script: whatever made the card drive a line, the ADF must claim it. A low level fights another card too. */
export function reportUnclaimedLines(session: IsaSession): void {
  const { pins, current } = session;
  for (const [family, kind, id] of [
    ['IRQ', 'irq', 'irq-level'],
    ['DRQ', 'arb', 'dma-channel'],
  ] as const) {
    const claims = session.claims(kind);
    const expected = claims.map(({ start }) => `${family} ${start}`).join(' or ') || `no ${family}`;
    const isClaimed = (line: number): boolean => claims.some(({ start }) => start === line);
    const risen = session.risen(family);
    for (const line of risen)
      if (!isClaimed(line)) session.fail(id, claims[0] ?? current, expected, `${family} ${line}`);
    const driven = pins?.pinModel.outputs.filter((name) => name.startsWith(family) && pins.drives(name)) ?? [];
    const held = driven
      .map((name) => Number(name.slice(family.length)))
      .filter((line) => !isClaimed(line) && !risen.includes(line));
    if (held.length === 0) continue;
    const seen = `${family} ${joined(held)} driven low, which would silence another card there`;
    session.fail(id, claims[0] ?? current, `every ${family} line to float but the claimed one`, seen);
  }
}

/** Gives the line that the card raised, claimed or not. */
export function judgeRaisedLine(
  session: IsaSession,
  family: 'IRQ' | 'DRQ',
  claim: CaseClaim | undefined,
): number | undefined {
  session.waitFor(() => session.risen(family).length > 0, claim ? undefined : UNCLAIMED_WAIT_NS);
  const risen = session.risen(family);
  const expected = claim ? `${family} ${claim.start}` : `no ${family}`;
  const seen = risen.length > 0 ? `${family} ${risen.join(' and ')}` : `no ${family}`;
  if (seen !== expected) {
    const name = `${family}${claim?.start}` as IsaPinName;
    const floats = claim && risen.length === 0 && session.pins && !session.pins.drives(name);
    const hint = floats ? ` (${name} floats: an ISA card drives it high to ask)` : '';
    session.fail(family === 'IRQ' ? 'irq-level' : 'dma-channel', claim ?? session.current, expected, seen + hint);
  }
  return risen[0];
}
