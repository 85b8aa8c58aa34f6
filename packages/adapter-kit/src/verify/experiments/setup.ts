// What setup cycles show: the ID, the state after a reset, and the option bytes.

import { CARD_ENABLE, formatBits, formatId, formatPattern, OPTION_BYTES } from '@mca-kit/adf-parser';
import { POS2 } from '@mca-kit/mca-bus';
import { encodePos, tidyName } from '@mca-kit/pos-sim';
import { counted, hexDigits } from '@mca-kit/sim';
import { isProgrammable } from '../cases.ts';
import { RIVAL_SLOT } from '../rival.ts';
import { SETTLE_NS, type Session } from '../session.ts';
import { listOf } from './stimuli.ts';

/** Bits 7 and 6 of pos[3] belong to channel check. */
const FREE_BITS: readonly number[] = [0xfe, 0xff, 0xff, 0x3f];

export function tryId(session: Session): void {
  const { bench, adf } = session;
  const place = { line: adf.idSource?.line };
  function expectId(when: string): boolean {
    const id = bench.readIdWhenReady();
    const seen = id === 0 ? '0000, which means not ready, for more than 1 s' : formatId(id);
    if (id !== adf.id) session.fail('id', place, `the ID ${formatId(adf.id)} ${when}`, seen);
    // The later tries are left out.
    if (id !== adf.id) session.ledger.noteMore('id');
    return id === adf.id;
  }

  session.reset();
  const resetNs = bench.nowNs;
  const isReady = (bench.readSetup(0) | bench.readSetup(1)) !== 0;
  if (!expectId('after a reset')) return;
  if (!isReady && adf.id !== 0) {
    const seen = `0000, which means not ready, for up to ${Math.ceil((bench.nowNs - resetNs) / 1e6)} ms (Models 50 and 60 do not wait for it)`;
    session.warn('id', place, `the ID ${formatId(adf.id)} at once after a reset`, seen);
  }
  session.begin(session.cases[0]);
  if (!expectId('from the enabled card')) return;
  bench.writeSetup(0, ~adf.id & 0xff);
  bench.writeSetup(1, (~adf.id >> 8) & 0xff);
  expectId('after a write to its read-only registers');
  session.ledger.pass('id', `the card gives the ID ${formatId(adf.id)}`);
}

export function tryReset(session: Session): void {
  const { bench } = session;
  resetInterrupts(session);
  session.begin(session.cases[0]);
  bench.reset();
  bench.readIdWhenReady();
  const value = bench.readSetup(POS2);
  if (value & CARD_ENABLE) {
    session.fail('reset', {}, 'card enable (bit 0 of port 102h) clear after CHRESET', `${hexDigits(value, 2)}h`);
  }
  session.ledger.pass('reset', 'CHRESET clears card enable');
}

/** Only a warning: the guidelines ask a reset to clear card enable, and name nothing else. */
function resetInterrupts(session: Session): void {
  const { bench, cases } = session;
  function interruptsAfterReset(): boolean {
    session.begin(cases[0]);
    bench.advance(SETTLE_NS);
    return bench.activeIrqs.length > 0;
  }

  for (const stimulus of listOf(session.script.interrupt)) {
    if (interruptsAfterReset() || !session.runScript('irq-level', () => stimulus.provoke(bench))) return;
    const place = session.claimFor('irq', stimulus) ?? cases[0];
    session.provoked = place;
    if (!session.waitFor(() => bench.activeIrqs.length > 0) || !interruptsAfterReset()) continue;
    session.warn(
      'reset',
      place,
      'CHRESET to clear a pending interrupt',
      `IRQ ${bench.activeIrqs[0]} once enabled again`,
    );
  }
}

export function tryReadback(session: Session): void {
  for (const testCase of session.cases) {
    session.begin(testCase);
    const written = encodePos(session.adf, testCase.selection, true).slice(0, OPTION_BYTES);
    for (const [index, value] of written.entries()) compareRegister(session, index, value);
  }
  configureNeighbour(session);
  session.ledger.pass('pos-readback', `the option bits read back in ${counted(session.cases.length, 'configuration')}`);
}

/** Every slot's registers are at the same ports, and only -CD SETUP tells whose turn it is. */
function configureNeighbour(session: Session): void {
  const { bench } = session;
  session.begin(session.cases[0]);
  for (const [index, free] of FREE_BITS.entries()) {
    const register = POS2 + index;
    const before = bench.readSetup(register);
    // Bits that the card itself reports may change at any time.
    const mask = (index === 0 ? CARD_ENABLE : 0) | (free & setBitsOf(session, index));
    bench.writeSetup(register, before ^ mask, RIVAL_SLOT);
    const after = bench.readSetup(register);
    if (!((before ^ after) & mask)) continue;
    const expected = `port 10${register}h to ignore a write while the card's -CD SETUP is inactive`;
    session.fail('pos-readback', {}, expected, `${hexDigits(before, 2)}h become ${hexDigits(after, 2)}h`);
  }
}

function setBitsOf({ current }: Session, index: number): number {
  const settings = current.setters.flatMap(({ settings }) => settings.pos).filter((pos) => pos.index === index);
  return settings.reduce((bits, { mask }) => bits | mask, 0);
}

function compareRegister(session: Session, index: number, written: number): void {
  const read = session.bench.readSetup(POS2 + index);
  if (index === 0 && !(read & CARD_ENABLE)) {
    session.fail('pos-readback', {}, 'card enable (bit 0 of port 102h) to read back as 1', '0');
  }
  let wrong = (read ^ written) & FREE_BITS[index];
  // Backwards, since the last setting of a bit is the one that was written.
  for (const { choice, item, settings } of session.current.setters.toReversed()) {
    for (const { mask, source } of settings.pos.filter((pos) => pos.index === index && pos.mask & wrong)) {
      const expected = `pos[${index}]=${formatPattern({ mask, value: written })}`;
      const seen = `${formatPattern({ mask, value: read })}, wrong in ${formatBits(wrong & mask)}`;
      // A bit that never changes needs no flip-flop, and many cards give it none.
      session[item === undefined ? 'warn' : 'fail']('pos-readback', { choice, line: source.line }, expected, seen);
      wrong &= ~mask;
    }
  }
}

/** Says which items the other experiments leave out, in whole or in part. */
export function noteUnprogrammableChoices({ adf, ledger }: Session): void {
  const prompts = adf.items
    .filter(({ choices, programItem }) => programItem !== undefined || !choices.every(isProgrammable))
    .map(({ prompt }) => `"${tidyName(prompt)}"`);
  if (prompts.length > 0) ledger.notTested('choices', `an adapter program or subaddressing sets ${prompts.join(', ')}`);
}
