// What a card drives when nothing is asked of it.
import type { IsaPinName } from '@mca-kit/isa-bus';
import { describeAddress, groupBy, joined } from '@mca-kit/sim';
import type { CaseClaim } from '../cases.ts';
import { NEUTRAL_PORT } from './levels.ts';
import type { IsaSession } from './session.ts';

/** For a request that the jumpers have turned off. */
const UNCLAIMED_WAIT_NS = 1e6;
/** Early in a command, and when a wait has begun. */
const RESETS_AFTER_NS: readonly number[] = [150, 400];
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

/** The reset button may be pressed in the middle of a cycle. One address stands for all that answer alike. */
export function tryResetInCycle(session: IsaSession): void {
  const [testCase] = session.cases;
  const { ledger } = session;
  if (!session.pins || ledger.hasFaults('reset-drv') || ledger.hasFaults('bus-drive', 'isa-data-contention')) return;
  session.begin(testCase);
  const accesses = session
    .places()
    .flatMap(({ claim, space, address, size }) =>
      [false, true].map((write) => ({ claim, space, address, write, bytes: size })),
    );
  const kinds = groupBy(accesses, (access) =>
    [access.space, access.write, access.bytes, Boolean(session.pins?.probe(access).waitNs)].join(),
  );
  for (const [access] of kinds.values()) {
    for (const afterNs of RESETS_AFTER_NS) {
      session.begin(testCase);
      session.pins.breakOffCycle(access, afterNs);
      const cycle = `a ${access.write ? 'write to' : 'read of'} ${describeAddress(access.space, access.address)}`;
      if (!judgeSuddenReset(session, access.claim, `${afterNs} ns into ${cycle}`)) return;
    }
  }
}

/** Resets a design as it is, and gives whether that took it off the bus. Its requests are judged elsewhere. */
export function judgeSuddenReset(session: IsaSession, claim: CaseClaim, when: string): boolean {
  const { bench, pins } = session;
  bench.restorePins();
  bench.reset();
  // -0WS may follow the address, which only the next cycle changes.
  const during = pins?.activeInReset.filter((name) => name !== '-0WS') ?? [];
  if (during.length === 0) session.touch('io', NEUTRAL_PORT);
  const active = new Set([...during, ...(pins?.activeOutputs ?? [])]);
  const held = [...active].filter((name) => !/^(IRQ|DRQ|-IOCHCK)/.test(name));
  if (held.length === 0) return true;
  const seen = `${joined(held)} still active, after a reset that came ${when}`;
  session.fail('reset-drv', claim, 'a reset to take the card off the bus at any moment', seen);
  return false;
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
