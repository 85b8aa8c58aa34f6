// -IOCS16, -MEMCS16 and -0WS, and the byte lanes.

import { ISA_PORT_MASK, tenBitPorts } from '@mca-kit/pos-sim';
import { contains, describeAddress, formatHex, formatRange, groupBy, KB, type Space, type Width } from '@mca-kit/sim';
import { type DataPlace, followingBits, isRegister, read, write } from '../registers.ts';
import type { IsaSession } from './session.ts';

/** What LA17 to LA23 can tell apart. */
const BLOCK_BYTES: number = 128 * KB;

/** By address, wherever the card answered or announced 16 bits. */
export type WidthsSeen = Readonly<Record<Space, Map<number, Width>>>;

export function judgeWidths(session: IsaSession, seen: WidthsSeen, places: readonly DataPlace[]): void {
  const { pins, ledger } = session;
  const ports = session.claims('io').map(tenBitPorts);
  const stray = [...seen.io].find(
    ([port, width]) => width > 8 && !ports.some((range) => contains(range, port & ISA_PORT_MASK)),
  );
  if (stray && pins) {
    session.touch('io', stray[0]);
    const found = `it at ${describeAddress('io', stray[0])}, where it would break an 8-bit card`;
    session.fail('bus-width', session.current, '-IOCS16 only at the ports that are claimed', found);
  }
  for (const [block, addresses] of groupBy(seen.memory.keys(), (address) => Math.floor(address / BLOCK_BYTES))) {
    judgeBlock(session, block * BLOCK_BYTES, addresses, seen.memory);
  }
  for (const place of places) {
    judgeDataLines(session, place);
    judgeZeroWait(session, place);
  }
  const hasWide = [...seen.io.values(), ...seen.memory.values()].some((width) => width > 8);
  const hasPin = pins?.pinModel.outputs.some((name) => name.endsWith('CS16'));
  if (hasWide || hasPin) ledger.pass('bus-width', 'only what has 16 bits announces them');
}

function judgeBlock(
  session: IsaSession,
  start: number,
  addresses: readonly number[],
  widths: WidthsSeen['memory'],
): void {
  const block = { start, end: start + BLOCK_BYTES - 1 };
  const claims = session.claims('mem');
  const claimAt = (address: number): (typeof claims)[number] | undefined =>
    claims.find((claim) => contains(claim, address));
  const wide = addresses.filter((address) => widths.get(address) === 16);
  if (wide.length === 0) return;
  const claim = wide.map(claimAt).find(Boolean);
  const narrow = addresses.find((address) => widths.get(address) === 8 && claimAt(address));
  session.touch('memory', wide[0]);
  if (!claim) {
    // A model's stray memory is a fault of its decoder already.
    if (!session.pins) return;
    session.fail(
      'bus-width',
      session.current,
      '-MEMCS16 only in a 128 KB block that has claimed memory',
      `it in ${formatRange(block)}`,
      'block',
    );
    return;
  }
  // A design that tells the two apart needs SA for it, which is a matter of timing.
  if (narrow !== undefined && !session.pins) {
    const found = `8 bits at ${formatHex(narrow)} and 16 at ${formatHex(wide[0])}`;
    session.fail('bus-width', claim, `one width in the 128 KB block ${formatRange(block)}`, found);
    return;
  }
  const claimedBytes = claims.reduce(
    (sum, each) => sum + Math.max(0, Math.min(each.end, block.end) - Math.max(each.start, start) + 1),
    0,
  );
  const coversOthers = session.pins ? wide.some((address) => !claimAt(address)) : claimedBytes < BLOCK_BYTES;
  if (!coversOthers) return;
  const found = `${formatRange(claim)} alone, so that another card's 8-bit memory in that block would fail`;
  session.warn('bus-width', claim, `16-bit memory to fill its 128 KB block, ${formatRange(block)}`, found);
}

function judgeDataLines(session: IsaSession, { claim, space, address, size }: DataPlace): void {
  const driven = session.pins?.probe({ space, address, write: false, bytes: size }).driven ?? 0;
  const all = size === 2 ? 0xffff : 0xff;
  const place = describeAddress(space, address);
  const signal = space === 'io' ? '-IOCS16' : '-MEMCS16';
  if (size === 2 && driven === 0 && session.pins?.dataBits === 8)
    session.fail(
      'bus-width',
      claim,
      `SD8 to SD15 to reach a card with ${signal}`,
      `no pins for them, at ${place}`,
      signal,
    );
  if (driven === 0 || driven === all) return;
  if (size === 2 && driven <= 0xff) {
    session.fail(
      'bus-width',
      claim,
      `data on SD8 to SD15 with ${signal}`,
      `them float in a read of a word at ${place}`,
      signal,
    );
  } else {
    const seen = `the bits ${formatHex(all & ~driven)} float at ${place}; a driver must mask them`;
    session.warn('bus-drive', claim, 'every data line of a read to be driven', seen);
  }
}

/** Both AMI manuals want -0WS gated with the command. The 82378 also times it from the address (t13c to t13f). */
function judgeZeroWait(session: IsaSession, { claim, space, address, size }: DataPlace): void {
  const { pins, bench } = session;
  if (!pins?.pinModel.outputs.includes('-0WS') || bench.machine === 'intel-82378') return;
  let isEarly: boolean | undefined;
  pins.probe({ space, address, write: false, bytes: size }, () => {
    isEarly ??= pins.activeOutputs.includes('-0WS');
  });
  if (!isEarly) return;
  const seen = `it low before the command, at ${describeAddress(space, address)}`;
  session.fail('bus-drive', claim, '-0WS from the address gated with a read or write command', seen, '-0WS');
}

/** Each byte of a wide register can be written and read by itself. */
export function tryIsaByteLanes(session: IsaSession): void {
  const { bench, ledger } = session;
  for (const testCase of session.casesWithNewRanges) {
    session.begin(testCase);
    bench.boardRam.fitted = false;
    for (const word of session.places().filter(({ size }) => size === 2)) {
      const bits = followingBits(bench, word);
      if (!isRegister(bits & 0xff) || !isRegister(bits >> 8)) continue;
      for (const odd of [0, 1]) {
        const byte: DataPlace = { ...word, address: word.address + odd, size: 1 };
        const expected = odd ? 0xc35a : 0x96c3;
        write(bench, word, 0x965a);
        write(bench, byte, 0xc3);
        const [asWord, asByte] = [read(bench, word), read(bench, byte)];
        const place = describeAddress(word.space, byte.address);
        if ((asWord ^ expected) & bits) {
          const seen = `${formatHex(asWord, 4)} (does it follow SA0 and -SBHE?)`;
          session.fail(
            'byte-lanes',
            word.claim,
            `${formatHex(expected, 4)} after C3h was written to ${place} alone`,
            seen,
            'write',
          );
        } else if ((asByte ^ 0xc3) & (bits >> (8 * odd)) & 0xff) {
          session.fail('byte-lanes', word.claim, `C3h from a read of ${place} alone`, formatHex(asByte, 2), 'read');
        }
      }
      ledger.pass('byte-lanes', 'each byte of a 16-bit register can be read and written by itself');
    }
    bench.boardRam.fitted = true;
  }
  if (ledger.hasFaults('byte-lanes')) ledger.noteMore('byte-lanes');
}
