// What only pins can get wrong in a slave or a local arbiter: a line that comes late, or is driven out of turn.
// The limits are those of Figures 2-43, 2-52, 2-55 and 2-64.
import { describeAddress, nsToTicks } from '@mca-kit/sim';
import type { Cycle } from '../cycles/cycle.ts';
import type { RuleName } from '../monitor/rules.ts';
import type { Slot } from '../slot.ts';
import type { OutputPin, PinSample } from './pin-device.ts';
import { drivesData, type PinPort } from './pin-port.ts';

/** T14 and T26, from the address. T13 is 5 ns less. The extra tick lets a design meet the limit exactly. */
export const DECODE_LIMIT_TICKS: number = nsToTicks(60) + 1;
/** T20, from the command. */
export const READ_DATA_LIMIT_TICKS: number = nsToTicks(60) + 1;

const DATA_SIZE_PINS: readonly OutputPin[] = ['-CD_DS_16', '-CD_DS_32'];
const DECODED_PINS: readonly OutputPin[] = ['-CD_SFDBK', 'CD_CHRDY', ...DATA_SIZE_PINS];

export interface AnswerSamples {
  /** At DECODE_LIMIT_TICKS. */
  readonly due: PinSample;
  /** Just before the command. */
  readonly decoded: PinSample;
  /** At T28, at READ_DATA_LIMIT_TICKS and at the end of a default cycle. A matched memory cycle has none. */
  readonly afterCommand: readonly PinSample[];
  readonly end: PinSample;
}

export function checkAnswer(slot: Slot, cycle: Cycle, selected: boolean, samples: AnswerSamples): void {
  const { due, decoded, afterCommand, end } = samples;
  function report(rule: RuleName, deed: string, subject?: string): void {
    const access = `a ${cycle.write ? 'write to' : 'read of'} ${describeAddress(cycle.space, cycle.address)}`;
    slot.backplane.monitor.report(rule, slot.slot, `${deed} ${access}`, subject);
  }

  if (cycle.write && drivesData(end)) report('data-contention', `the card drove D to ${drivenLanes(end)} during`);
  else if (drivesData(decoded)) report('data-contention', 'the card drove D before the command of', 'early');

  if (!selected && cycle.setupSlot === 0) {
    // A write or a DMA transfer may select a card that gives no sign of it but this.
    const size = !cycle.write && cycle.master.kind !== 'dma' && DATA_SIZE_PINS.find((pin) => isLow(decoded, pin));
    if (size) report('stray-data-size', `${size} was active, though the card did not answer`);
    return;
  }

  const late = DECODED_PINS.find((pin) => isLow(decoded, pin) && !isLow(due, pin));
  if (late) report('late-answer', `${late} came over 60 ns after the address in`, late);
  if (!isLow(decoded, 'CD_CHRDY') && afterCommand.length > 0) {
    if (afterCommand.some((sample) => isLow(sample, 'CD_CHRDY'))) {
      report('chrdy-late', 'CD CHRDY went inactive only after -CMD, too late to extend');
    } else if (cycle.setupSlot === 0 && !cycle.write && drivesData(end) && !drivesData(afterCommand[1])) {
      report('late-answer', 'the data came over 60 ns after -CMD in', 'D');
    }
  }
}

function drivenLanes({ D = '' }: PinSample): string {
  return D.replace(/^(z{8})+/, '');
}

function isLow(sample: PinSample, pin: OutputPin): boolean {
  return sample[pin] === '0';
}

export interface Grant {
  /** What the card left on ARB3-ARB0 when the arbitration had settled. */
  readonly driven: number;
  readonly won: boolean;
  /** Just before ARB/-GNT falls, and at T42 after. */
  readonly before: PinSample;
  readonly after: PinSample;
}

export function checkGrant(port: PinPort, { driven, won, before, after }: Grant): void {
  const { slot, backplane } = port.slot;
  const outOfTurn = (deed: string): void => backplane.monitor.report('out-of-turn', slot, `the card ${deed}`, deed);
  const pulled = port.lowBits(before, 'ARB');

  if (pulled & driven) outOfTurn('began to drive ARB in the middle of an arbitration');
  if (port.lowBits(before, '-BURST') || (!won && port.lowBits(after, '-BURST'))) {
    outOfTurn('drove -BURST without the grant');
  }
  // A card that has withdrawn, as when it is disabled, owes nothing.
  if (!won || pulled === 0) return;
  if (pulled & ~port.lowBits(after, 'ARB')) outOfTurn('took its level off ARB when it was granted the channel');
  if (port.lowBits(after, '-PREEMPT')) {
    backplane.monitor.report('preempt-held', slot, '-PREEMPT was still active 50 ns after the grant');
  }
}
