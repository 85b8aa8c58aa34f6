// Reads each option ROM as POST does.

import { ROM_AREA } from '@mca-kit/adf-parser';
import { contains, formatHex, formatRange, hexDigits } from '@mca-kit/sim';
import { byteSum, ROM_BLOCK_BYTES, ROM_LENGTH_OFFSET, ROM_SIGNATURE } from '../../adapter/option-rom.ts';
import type { CaseClaim } from '../cases.ts';
import type { SessionBase } from '../session-base.ts';
import { ROM_STEP_BYTES } from '../sweep-plan.ts';

const SPEAKS_OF_ROM = /\b(E*P?ROM|BIOS)\b/i;
const UNDRIVEN_WORD = 0xffff;
const SIGNATURE_WORD: number = ROM_SIGNATURE[0] | (ROM_SIGNATURE[1] << 8);

export function tryOptionRoms(session: SessionBase): void {
  const tried = new Set<CaseClaim['source']>();
  // Where cycles are costly, a ROM is summed at its first address only.
  const sumsEvery = !session.hasCostlyCycles || session.options.exhaustive;
  const summed = new Set<number | undefined>();
  for (const testCase of session.cases) {
    const claims = testCase.claims.filter(({ kind, source }) => kind === 'mem' && !tried.has(source));
    if (claims.length > 0) session.begin(testCase);
    for (const claim of claims) {
      tried.add(claim.source);
      if (scanClaim(session, claim, sumsEvery || !summed.has(claim.item))) summed.add(claim.item);
    }
  }
}

/** Returns whether the range holds a ROM. */
function scanClaim(session: SessionBase, claim: CaseClaim, sums: boolean): boolean {
  const { bench } = session;
  const first = bench.readMemory(claim.start, 2);
  if (first === SIGNATURE_WORD && (!contains(ROM_AREA, claim.start) || claim.start % ROM_STEP_BYTES !== 0)) {
    const expected = `an option ROM at a multiple of 2 KB within ${formatRange(ROM_AREA)}, where POST looks`;
    session.fail('option-rom', claim, expected, `one at ${formatHex(claim.start)}`);
    return true;
  }
  let found = false;
  let address = Math.max(ROM_AREA.start, roundUp(claim.start));
  while (address <= Math.min(claim.end, ROM_AREA.end)) {
    const isRom = bench.readMemory(address, 2) === SIGNATURE_WORD;
    found ||= isRom;
    address += isRom ? Math.max(ROM_STEP_BYTES, roundUp(judgeRom(session, claim, address, sums))) : ROM_STEP_BYTES;
  }
  if (!found && SPEAKS_OF_ROM.test(claim.choice ?? '')) reportMissing(session, claim, first);
  return found;
}

function roundUp(address: number): number {
  return Math.ceil(address / ROM_STEP_BYTES) * ROM_STEP_BYTES;
}

/** Gives the length that the ROM declares. */
function judgeRom(session: SessionBase, claim: CaseClaim, address: number, sums: boolean): number {
  const { bench } = session;
  const bytes = bench.readMemory(address + ROM_LENGTH_OFFSET) * ROM_BLOCK_BYTES;
  const room = Math.min(claim.end, ROM_AREA.end) + 1 - address;
  if (bytes === 0 || bytes > room) {
    const expected = `the ROM at ${formatHex(address)} to declare 512 to ${room.toLocaleString('en')} bytes`;
    session.fail('option-rom', claim, expected, bytes.toLocaleString('en'));
  } else if (sums) {
    session.stopRecording();
    const sum = byteSum(Uint8Array.from({ length: bytes }, (_, offset) => bench.readMemory(address + offset)));
    session.restartRecording();
    bench.readMemory(address, 4);
    const expected = `the bytes of the ROM at ${formatHex(address)} to sum to 00h`;
    if (sum !== 0) session.fail('option-rom', claim, expected, `${hexDigits(sum, 2)}h`);
  }
  session.ledger.pass('option-rom', 'the signature, the length and the checksum are right');
  return bytes;
}

function reportMissing(session: SessionBase, claim: CaseClaim, first: number): void {
  if (first === UNDRIVEN_WORD) {
    session.ledger.notTested('option-rom', `the model drives no data at ${formatHex(claim.start)} (${claim.choice})`);
  } else {
    const seen = `${hexDigits(first & 0xff, 2)}h ${hexDigits(first >> 8, 2)}h`;
    session.warn('option-rom', claim, `the signature 55h AAh at ${formatHex(claim.start)}`, seen);
  }
}
