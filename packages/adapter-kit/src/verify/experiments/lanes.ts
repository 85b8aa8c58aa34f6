// Reads and writes parts of each wide port (Figure 2-49), and tries the reserved codes of Figure 2-2.
import { type Channel, type PinCard, SLOW_CORNER } from '@mca-kit/mca-bus';
import { describeAddress, formatHex, type Size } from '@mca-kit/sim';
import { STRAY_REQUESTS } from '../corners/trials.ts';
import { type CardPort, followingBits, isRegister, PATTERNS, portsOf, read, sizeMask, write } from '../registers.ts';
import { SETTLE_NS, type Session } from '../session.ts';

/** Time for a wait that a reserved cycle has set off to end. */
const RECOVERY_NS = 4000;
const RESERVED_PORTS = 4;

export function tryByteLanes(session: Session): void {
  const { bench, ledger, pins } = session;
  let tried = 0;
  let wide = 0;
  // The slow corner puts wrong data on the lanes that a write does not use.
  pins?.setCorner(SLOW_CORNER);
  for (const testCase of session.casesWithNewRanges) {
    session.begin(testCase, true, STRAY_REQUESTS);
    for (const port of portsOf(session).filter(({ size }) => size > 1)) {
      wide++;
      if (ledger.hasFaults('byte-lanes')) break;
      const following = followingBits(bench.channel, port);
      const lanes = [0, 1, 2, 3].filter((lane) => isRegister((following >>> (8 * lane)) & 0xff));
      const isSteady = (): boolean => new Set(PATTERNS.map(() => read(bench.channel, port))).size === 1;
      const isRom = port.space === 'memory' && following === 0 && isSteady();
      if (lanes.length < 2 && !isRom) continue;
      tried++;
      const fault =
        findWrongRead(bench.channel, port, isRom ? -1 : following) ??
        (isRom ? undefined : findWrongWrite(bench.channel, port, following));
      if (fault && !isCounting(session, port)) session.fail('byte-lanes', port.claim, ...fault);
    }
  }
  // The search ends at the first fault.
  if (ledger.hasFaults('byte-lanes')) ledger.noteMore('byte-lanes');
  session.setBaseCorner(ledger.hasFaults('byte-lanes') ? SLOW_CORNER : session.baseCorner);
  if (tried > 0) ledger.pass('byte-lanes', 'each byte of a wide port is read and written by itself');
  else if (wide > 0) ledger.notTested('byte-lanes', 'no port of 16 or 32 bits reads back what is written to it');
  else if (pins) ledger.pass('byte-lanes', 'the card drives only D0-D7');
}

/** A register that the card itself steps, such as a count that a write has set going, proves nothing. */
function isCounting({ bench }: Session, port: CardPort): boolean {
  const before = read(bench.channel, port);
  bench.advance(SETTLE_NS);
  return read(bench.channel, port) !== before;
}

/** Each byte of a port, and each pair in one of 32 bits. */
function partsOf(port: CardPort): CardPort[] {
  const sizes: Size[] = port.size === 4 ? [1, 2] : [1];
  return sizes.flatMap((size) =>
    Array.from({ length: port.size - size + 1 }, (_, lane) => ({ ...port, address: port.address + lane, size })),
  );
}

function describe({ space, address, size }: CardPort): string {
  return `${8 * size}-bit ${describeAddress(space, address)}`;
}

function findWrongRead(channel: Channel, port: CardPort, mask: number): [expected: string, seen: string] | undefined {
  write(channel, port, PATTERNS[0]);
  const whole = read(channel, port);
  for (const part of partsOf(port)) {
    const shift = 8 * (part.address - port.address);
    const bits = (mask >>> shift) & sizeMask(part.size);
    const [expected, value] = [(whole >>> shift) & bits, read(channel, part) & bits];
    if (value !== expected)
      return [
        `${formatHex(expected)} from ${describe(part)}, as part of ${formatHex(whole)}`,
        `${formatHex(value)} (is it on the right lane?)`,
      ];
  }
  return undefined;
}

function findWrongWrite(channel: Channel, port: CardPort, mask: number): [expected: string, seen: string] | undefined {
  for (const part of partsOf(port)) {
    const shift = 8 * (part.address - port.address);
    const lanes = sizeMask(part.size) << shift;
    write(channel, port, PATTERNS[0]);
    write(channel, part, 0x1e87);
    const expected = (((PATTERNS[0] & ~lanes) | ((0x1e87 << shift) & lanes)) & mask) >>> 0;
    const value = (read(channel, port) & mask) >>> 0;
    if (value === expected) continue;
    const lines = port.size === 4 ? '-BE0 to -BE3' : 'A0 and -SBHE';
    return [
      `a write to ${describe(part)} to change only that, and leave ${formatHex(expected)}`,
      `${formatHex(value)} (does the card obey ${lines}?)`,
    ];
  }
  write(channel, port, 0);
  return undefined;
}

export function tryReservedStatus(session: Session): void {
  const { pins, ledger } = session;
  if (!pins) return;
  for (const testCase of session.casesWithNewRanges) {
    // What else a reserved cycle does to the card's outputs, no master looks at.
    const found = session.apart(() => {
      session.begin(testCase, true, STRAY_REQUESTS);
      const ports = portsOf(session);
      const registers = ports.filter((port) => isRegister(followingBits(session.bench.channel, port)));
      const tried = [
        ...new Set([
          ...registers.slice(0, RESERVED_PORTS),
          ...ports.filter(({ claim, address }) => address === claim.start),
        ]),
      ];
      for (const port of tried) tryCodesAt(session, pins, port);
      return tried.length;
    });
    const [first] = found.ledger.faults().filter(([id]) => id === 'status-decode');
    if (first && !ledger.hasFaults('status-decode')) ledger.add('status-decode', first[2]);
    if (first) ledger.noteMore('status-decode');
    if (found.result > 0)
      ledger.pass('status-decode', 'with -S0 and -S1 both active, or neither, the card gives no data and stores none');
  }
}

function tryCodesAt(session: Session, card: PinCard, port: CardPort): void {
  const { bench } = session;
  const { channel } = bench;
  const mask = followingBits(channel, port);
  for (const status of ['both low', 'both high'] as const) {
    read(channel, port);
    card.withReservedStatus(status, () => read(channel, port));
    bench.advance(RECOVERY_NS);
    if (!isRegister(mask)) continue;
    write(channel, port, PATTERNS[0]);
    card.withReservedStatus(status, () => write(channel, port, PATTERNS[1]));
    bench.advance(RECOVERY_NS);
    if (!((read(channel, port) ^ PATTERNS[0]) & mask) || isCounting(session, port)) continue;
    session.fail(
      'status-decode',
      port.claim,
      `${describe(port)} to ignore a cycle with -S0 and -S1 ${status}`,
      'it take that for a write',
    );
  }
}
