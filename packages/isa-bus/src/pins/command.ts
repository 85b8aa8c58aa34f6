// What every cycle has once its command has begun: the wait for IOCHRDY, and a read's data.
import { JUST, type Limit, NEVER, nsToTicks } from '@mca-kit/sim';
import type { IsaPinPort } from './isa-pin-port.ts';
import { ISA_PIN, SHARED_PINS } from './isa-pins.ts';
import { CARD_LIMITS } from './limits.ts';

const { SD, IOCHRDY } = ISA_PIN;

/** The 82378's own limit, t15e. The cycle is ended there, so that the run can go on. */
const LONGEST_WAIT_TICKS: number = nsToTicks(15_600);
const WAIT_STEP_TICKS: number = nsToTicks(100);
/** A card that still drives SD after this is left to it. */
const LONGEST_RELEASE_TICKS: number = nsToTicks(1000);

/** What a card did in one cycle. */
export interface PinAnswer {
  /** Whether it drove -IOCS16 for a port, or -MEMCS16 for memory. */
  isWide: boolean;
  zeroWait: boolean;
  /** How long IOCHRDY was low. */
  waitNs: number;
  /** A read's bytes, with ones where the lines floated or were unknown. */
  value: number;
  /** The bits of `value` that the card drove, and those of them that were unknown. */
  driven: number;
  unknown: number;
}

export function noAnswer(): PinAnswer {
  return { isWide: false, zeroWait: false, waitNs: 0, value: 0xffff, driven: 0, unknown: 0 };
}

/** ISA has no feedback, and a size is only an address decode, so a write may show no sign at all. */
export function showsAnswer({ driven, waitNs, zeroWait }: PinAnswer): boolean {
  return driven !== 0 || waitNs > 0 || zeroWait;
}

/** Runs on while IOCHRDY is low. Gives the time at which it came back, or NEVER if it was not low. */
export function awaitReady(port: IsaPinPort): number {
  const fromTicks = port.nowTicks;
  if (!port.isLow(IOCHRDY)) return NEVER;
  while (port.isLow(IOCHRDY) && port.nowTicks - fromTicks < LONGEST_WAIT_TICKS)
    port.runTo(port.nowTicks + WAIT_STEP_TICKS);
  return port.isLow(IOCHRDY) ? port.nowTicks : port.outputs.lastChange(IOCHRDY, fromTicks, port.nowTicks);
}

/**
 * Measures a low pulse of IOCHRDY in the command that has just ended. `limit` is for its start, and counts from
 * `fromTicks`. Gives its start and end, if there was one.
 */
export function measureWait(
  port: IsaPinPort,
  endTicks: number,
  limit: Limit | undefined,
  fromTicks: number = port.commandTicks,
): readonly [number, number] | undefined {
  const { outputs, meter, commandTicks } = port;
  const wasLow = outputs.low(IOCHRDY, commandTicks) !== 0;
  const changed = wasLow
    ? outputs.lastChange(IOCHRDY, NEVER, commandTicks)
    : outputs.firstChange(IOCHRDY, commandTicks, endTicks - JUST);
  if (changed === NEVER || (!wasLow && outputs.low(IOCHRDY, changed) === 0)) return undefined;
  const fell = Math.max(changed, commandTicks);
  const rose = outputs.low(IOCHRDY, endTicks - JUST) ? endTicks : outputs.lastChange(IOCHRDY, fell, endTicks - JUST);
  if (limit) meter.hold(limit, IOCHRDY, fromTicks, Math.max(fromTicks, fell));
  if (rose < endTicks) meter.hold(CARD_LIMITS.t15e, IOCHRDY, changed, rose);
  return [fell, rose];
}

/** Takes `lanes` of SD as a read's command ends. Gives the time from which they were steady, or NEVER if undriven. */
export function takeData(port: IsaPinPort, endTicks: number, lanes: number, answer: PinAnswer): number {
  const { outputs } = port;
  const shift = lanes === 0xff00 ? 8 : 0;
  const driven = outputs.driven(SD, endTicks - JUST) & lanes;
  answer.value = ((outputs.value | outputs.unknown) & lanes) >> shift;
  answer.driven = driven >> shift;
  answer.unknown = (outputs.value & outputs.unknown & lanes) >> shift;
  if (answer.unknown) port.report('isa-unknown-level', `SD was x in ${port.occasion()}`, 'SD');
  if (driven === 0) return NEVER;
  return Math.max(port.commandTicks, outputs.lastChange(SD, port.commandTicks, endTicks - JUST, lanes, lanes));
}

/** Call it after the end of a read command. It runs on until the card has let go of SD. */
export function measureRelease(port: IsaPinPort, endTicks: number, limit: Limit): void {
  const { outputs } = port;
  while (outputs.driven(SD) && port.nowTicks - endTicks < LONGEST_RELEASE_TICKS)
    port.runTo(port.nowTicks + WAIT_STEP_TICKS);
  port.dataFromTicks = Infinity;
  if (outputs.driven(SD)) {
    port.report('isa-data-contention', `the card did not let go of SD after ${port.occasion()}`, 'SD held');
  } else {
    const released = outputs.lastChange(SD, endTicks, port.nowTicks, 0, -1);
    if (released !== NEVER) port.meter.hold(limit, SD, endTicks, released);
  }
}

/** For a cycle that is not the card's. */
export function checkSharedLines(port: IsaPinPort, atTicks: number): void {
  for (const pin of SHARED_PINS) {
    if (!port.isHigh(pin, atTicks)) continue;
    const name = port.nameOf(pin);
    port.report('isa-open-collector', `${name} was driven high in ${port.occasion()}, which is not the card's`, name);
  }
}
