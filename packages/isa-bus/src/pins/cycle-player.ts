// Plays a master's cycles on a card's pins, and measures the answers.
import { describeAddress, JUST, MB, NEVER, nsToTicks, roundedNs, type Space, ticksToNs } from '@mca-kit/sim';
import {
  awaitReady,
  checkSharedLines,
  measureRelease,
  measureWait,
  noAnswer,
  type PinAnswer,
  showsAnswer,
  takeData,
} from './command.ts';
import { LA_HELD_NS } from './corners.ts';
import type { IsaPinPort } from './isa-pin-port.ts';
import { ISA_PIN, LA_MASK } from './isa-pins.ts';
import { CARD_LIMITS, GIVEN_LIMITS, type GivenId } from './limits.ts';

const { SA, LA, SD, BALE, AEN } = ISA_PIN;
const SBHE: number = ISA_PIN['-SBHE'];
const ZERO_WAIT: number = ISA_PIN['-0WS'];

/** t5e, t14a and t14c. */
const LA_AFTER_COMMAND_TICKS: number = nsToTicks(39);
export const AEN_SETUP_TICKS: number = nsToTicks(111);
export const AEN_HOLD_TICKS: number = nsToTicks(41);
/** t13b: an 8-bit command ends no sooner than this after -0WS. */
const ZERO_WAIT_TO_END_TICKS: number = nsToTicks(80);
/** A command follows the falling edge of SYSCLK by this much, so that a flip-flop on that edge has no race. */
const AFTER_SYSCLK_TICKS: number = nsToTicks(2);
/** Of the last eight reads, so many must have changed their data late before it is taken for slow logic. */
const LATE_READS = 3;

export interface PlayedAccess {
  readonly space: Space;
  readonly address: number;
  readonly write: boolean;
  /** 1, or 2 at an even address. */
  readonly bytes: number;
  readonly value?: number;
  /** Whether the card's ADF claims the address. */
  readonly isClaimed: boolean;
  /** A port that belongs to another EISA slot, so that this slot's AEN is high. */
  readonly hasAen?: boolean;
  /** False where the board withholds -SMEMR and -SMEMW below 1 MB. */
  readonly smemStrobe?: boolean;
}

export function commandPinsOf(space: Space, address: number, write: boolean, smemStrobe: boolean = true): number[] {
  if (space === 'io') return [ISA_PIN[write ? '-IOW' : '-IOR']];
  const own = ISA_PIN[write ? '-MEMW' : '-MEMR'];
  return address < MB && smemStrobe ? [own, ISA_PIN[write ? '-SMEMW' : '-SMEMR']] : [own];
}

export class CyclePlayer {
  allowsMemcs16FromSa: boolean = true;
  lastAccess: PlayedAccess | undefined = undefined;
  /** When the latest command ended. */
  endTicks: number = NEVER;
  /** What LA holds, and since when. */
  private heldLa: number | undefined = undefined;
  private laTicks: number = 0;
  private saTicks: number = 0;
  private lateReads: number = 0;

  constructor(
    private readonly port: IsaPinPort,
    /** Where the model has SYSCLK: its period, and the time of a falling edge. */
    private readonly sysclk?: { readonly periodTicks: number; readonly fallTicks: number },
  ) {}

  /** Another master has had the address lines. */
  forgetAddress(): void {
    this.heldLa = undefined;
    this.port.cancel(LA);
  }

  /** Runs one cycle from the model's present, to the end of its hold times. A word is cut short by an 8-bit card. */
  play(access: PlayedAccess, spy?: () => void): PinAnswer {
    const { port } = this;
    const { space, address, write } = access;
    port.occasion = () => `a ${write ? 'write to' : 'read of'} ${describeAddress(space, address)}`;
    this.lastAccess = access;
    const answer = noAnswer();
    const commandTicks = this.sendAddress(access);
    const strobes = commandPinsOf(space, address, write, access.smemStrobe);
    port.commandTicks = commandTicks;
    port.showAt(commandTicks - 1, spy);
    for (const pin of strobes) port.pulseLow(pin, commandTicks);
    if (!write) port.dataFromTicks = commandTicks;
    else if (this.ticks('t10a') <= 0) port.drive(commandTicks - this.ticks('t10a'), SD, lanesOf(access));

    const endTicks = this.findEnd(access, answer);
    for (const pin of strobes) port.drive(endTicks, pin, 1);
    // Outside their windows the lines carry wrong levels, so that a card which looks late gets them.
    port.drive(endTicks + this.ticks('t6e'), SA, ~address);
    port.drive(endTicks + this.ticks('t6e'), SBHE, usesHighByte(access) ? 1 : 0);
    if (write) port.drive(endTicks + this.ticks('t10b'), SD, ~lanesOf(access));
    if (access.hasAen) port.drive(endTicks + AEN_HOLD_TICKS, AEN, 0);
    port.showAt(endTicks - 1, spy);
    port.showAt(endTicks + Math.min(this.ticks('t6e'), this.ticks('t10b')) - 1, spy);
    port.runTo(endTicks + Math.max(this.ticks('t6e'), this.ticks('t10b')));
    this.endTicks = endTicks;
    this.judge(access, answer);
    return answer;
  }

  /** Runs a cycle for so long into its command, and ends that. A reset must follow. */
  breakOff(access: PlayedAccess, afterNs: number): void {
    const { port } = this;
    const { space, address, write } = access;
    const commandTicks = this.sendAddress(access);
    this.endTicks = commandTicks + nsToTicks(afterNs);
    port.commandTicks = port.dataFromTicks = commandTicks;
    for (const pin of commandPinsOf(space, address, write)) port.pulseLow(pin, commandTicks, this.endTicks + JUST);
    port.runTo(this.endTicks);
  }

  private ticks(id: GivenId): number {
    return nsToTicks(this.port.corner.ns[id]);
  }

  private onSysclk(ticks: number): number {
    const { sysclk } = this;
    if (!sysclk) return ticks;
    const firstTicks = sysclk.fallTicks + AFTER_SYSCLK_TICKS;
    return Math.ceil(firstTicks + Math.ceil((ticks - firstTicks) / sysclk.periodTicks) * sysclk.periodTicks);
  }

  /** Gives the time of the command. For memory it depends on -MEMCS16, so the model is run until that is due. */
  private sendAddress(access: PlayedAccess): number {
    const { port } = this;
    const { space, address, write } = access;
    const startTicks = port.nowTicks;
    const isMemory = space === 'memory';
    const la = isMemory ? address & LA_MASK : 0;
    port.cancel(LA);
    port.float(startTicks, SD);
    port.drive(startTicks, LA, la);
    if (la !== this.heldLa) this.laTicks = startTicks;
    if (access.hasAen) port.drive(startTicks, AEN, 1);

    const setupTicks = this.ticks(isMemory ? 't6a' : 't6c');
    const earliestTicks = this.onSysclk(
      Math.max(
        startTicks + Math.max(0, this.ticks('t4a') - this.ticks('t6d')) + setupTicks,
        isMemory ? this.laTicks + this.ticks('t5c') : startTicks + AEN_SETUP_TICKS,
        this.endTicks + this.ticks(isMemory ? 't7f' : 't7h'),
      ),
    );
    this.saTicks = earliestTicks - setupTicks;
    const baleEndTicks = this.saTicks + this.ticks('t6d');
    port.drive(this.saTicks, SA, address);
    port.drive(this.saTicks, SBHE, usesHighByte(access) ? 0 : 1);
    port.drive(baleEndTicks - this.ticks('t4a'), BALE, 1);
    port.drive(baleEndTicks, BALE, 0);
    const dataTicks = earliestTicks - this.ticks('t10a');
    if (write && dataTicks < earliestTicks) port.drive(dataTicks, SD, lanesOf(access));
    else if (write) port.drive(this.saTicks, SD, ~lanesOf(access));
    this.heldLa = la;
    if (!isMemory) return earliestTicks;

    port.runTo(earliestTicks - 1);
    const narrowTicks = Math.max(
      this.laTicks + this.ticks('t5d'),
      this.saTicks + this.ticks('t6c'),
      this.endTicks + this.ticks('t7h'),
    );
    const commandTicks = port.isLow(ISA_PIN['-MEMCS16'])
      ? earliestTicks
      : this.onSysclk(Math.max(earliestTicks, narrowTicks));
    this.measureMemorySize();
    if (port.corner.ns.t5b < LA_HELD_NS) {
      port.drive(Math.max(baleEndTicks + this.ticks('t5b'), commandTicks + LA_AFTER_COMMAND_TICKS), LA, ~la & LA_MASK);
      this.heldLa = undefined;
    }
    return commandTicks;
  }

  private measureMemorySize(): void {
    const { port, laTicks, saTicks } = this;
    const pin = ISA_PIN['-MEMCS16'];
    const changed = port.outputs.lastChange(pin, laTicks, port.nowTicks);
    if (changed === NEVER) return;
    const limit = port.outputs.low(pin) ? CARD_LIMITS.t11a : CARD_LIMITS.t11b;
    const followsSa = changed >= saTicks && changed - laTicks > nsToTicks(limit.limitNs);
    if (followsSa && this.allowsMemcs16FromSa) port.meter.hold(CARD_LIMITS.t11d, pin, saTicks, changed);
    else {
      const hint = followsSa ? 'does it wait for SA or BALE? It must come from LA17 to LA23 alone' : undefined;
      // LA may have stood for many cycles, and need not have.
      const latestLaTicks = Math.max(laTicks, saTicks + this.ticks('t6a') - this.ticks('t5c'));
      port.meter.hold(limit, pin, followsSa ? latestLaTicks : laTicks, changed, undefined, hint);
    }
  }

  /** Runs the command as far as the card has a say in its end. */
  private findEnd({ space }: PlayedAccess, answer: PinAnswer): number {
    const { port } = this;
    const { commandTicks } = port;
    if (space === 'memory') answer.isWide = port.outputs.low(ISA_PIN['-MEMCS16']) !== 0;
    port.runTo(commandTicks + nsToTicks(CARD_LIMITS.t15a.limitNs));
    if (space === 'io') answer.isWide = port.isLow(ISA_PIN['-IOCS16']);

    const { isWide } = answer;
    const widthTicks = this.ticks(isWide ? (space === 'io' ? 't7b' : 't7a') : 't7d');
    // IOCHRDY is looked at as long before the end as in the shortest command.
    const leastNs = isWide ? CARD_LIMITS.t15a.limitNs : CARD_LIMITS.t15b.limitNs;
    const spareTicks = widthTicks - leastWidthTicks(space, isWide);
    const sampleTicks = commandTicks + nsToTicks(leastNs) + spareTicks;
    if (!isWide && port.model.outputs.includes('-0WS')) {
      const stepTicks = ZERO_WAIT_TO_END_TICKS;
      for (let at = commandTicks + this.ticks('t7e') - stepTicks; at < sampleTicks; at += stepTicks) {
        port.runTo(at);
        if (port.isLow(ZERO_WAIT) && !port.isLow(ISA_PIN.IOCHRDY)) return at + stepTicks;
      }
    }
    const isQuick = isWide && space === 'memory' && !port.isLow(ISA_PIN.IOCHRDY);
    if (isQuick && port.isLow(ZERO_WAIT, commandTicks + nsToTicks(CARD_LIMITS.t13a.limitNs))) {
      if (this.ticks('t7c') < widthTicks) return commandTicks + this.ticks('t7c');
    }
    port.runTo(sampleTicks);
    return Math.max(commandTicks + widthTicks, awaitReady(port) + this.ticks('t7i'));
  }

  private judge(access: PlayedAccess, answer: PinAnswer): void {
    const { port, endTicks } = this;
    const { space, address, write, bytes } = access;
    const { isWide } = answer;
    if (space === 'io') this.measurePortSize();
    const wait = measureWait(port, endTicks, isWide ? CARD_LIMITS.t15a : CARD_LIMITS.t15b);
    if (wait) answer.waitNs = roundedNs(wait[1] - wait[0]);
    const quickEndTicks = wait ? Infinity : this.measureZeroWait(space, answer);
    if (!write) {
      const lanes = !isWide ? 0xff : bytes === 2 ? 0xffff : address & 1 ? 0xff00 : 0xff;
      const steadyTicks = takeData(port, endTicks, lanes, answer);
      const usualEndTicks = Math.min(quickEndTicks, port.commandTicks + leastWidthTicks(space, isWide));
      this.measureData(
        steadyTicks,
        Math.max(usualEndTicks, wait ? wait[1] + nsToTicks(GIVEN_LIMITS.t7i.limitNs) : NEVER),
        lanes,
      );
      if (!isWide && port.outputs.driven(SD, endTicks - JUST) & 0xff00) {
        const size = space === 'io' ? '-IOCS16' : '-MEMCS16';
        port.report('isa-wrong-lane', `the card drove SD8 to SD15 without ${size} in ${port.occasion()}`, space);
      }
      measureRelease(port, endTicks, CARD_LIMITS.t9d);
    }
    if (!access.isClaimed && !isWide && !showsAnswer(answer)) checkSharedLines(port, endTicks - JUST);
  }

  private measurePortSize(): void {
    const { port, saTicks } = this;
    const pin = ISA_PIN['-IOCS16'];
    const changed = port.outputs.lastChange(pin, saTicks, this.endTicks - JUST);
    if (changed === NEVER) return;
    const limit = port.outputs.low(pin, changed) ? CARD_LIMITS.t12a : CARD_LIMITS.t12b;
    const hint = changed >= port.commandTicks && port.commandTicks - saTicks > nsToTicks(limit.limitNs);
    port.meter.hold(limit, pin, saTicks, changed, undefined, hint ? 'does it wait for the command?' : undefined);
  }

  /** Gives the earliest end of the command that -0WS allows, or Infinity. */
  private measureZeroWait(space: Space, answer: PinAnswer): number {
    const { port, endTicks } = this;
    const { commandTicks, outputs } = port;
    if ((space === 'io' && answer.isWide) || !port.isLow(ZERO_WAIT, endTicks - JUST)) return Infinity;
    answer.zeroWait = true;
    const fell = Math.max(commandTicks, outputs.lastChange(ZERO_WAIT, commandTicks, endTicks - JUST));
    if (!answer.isWide)
      return Math.max(commandTicks + nsToTicks(GIVEN_LIMITS.t7e.limitNs), fell + ZERO_WAIT_TO_END_TICKS);
    port.meter.hold(CARD_LIMITS.t13a, ZERO_WAIT, commandTicks, fell);
    return commandTicks + nsToTicks(GIVEN_LIMITS.t7c.limitNs);
  }

  /** A status bit may change at any moment, so data that was driven in time and changed later counts only if that recurs. */
  private measureData(steadyTicks: number, earliestEndTicks: number, lanes: number): void {
    if (steadyTicks === NEVER) return;
    const { outputs, meter } = this.port;
    const dueTicks = earliestEndTicks - nsToTicks(CARD_LIMITS.t9b.limitNs);
    const isLate = steadyTicks > dueTicks;
    const wasDriven = outputs.lastChange(SD, dueTicks + JUST, this.endTicks - JUST, 0, lanes) === NEVER;
    this.lateReads = ((this.lateReads << 1) | Number(isLate)) & 0xff;
    if (isLate && wasDriven && this.lateReads.toString(2).replaceAll('0', '').length < LATE_READS) return;
    const hint = isLate ? `it came ${ticksToNs(steadyTicks - this.port.commandTicks)} ns after the command` : undefined;
    meter.hold(CARD_LIMITS.t9b, SD, steadyTicks, earliestEndTicks, undefined, hint);
  }
}

function leastWidthTicks(space: Space, isWide: boolean): number {
  return nsToTicks(GIVEN_LIMITS[isWide ? (space === 'io' ? 't7b' : 't7a') : 't7d'].limitNs);
}

function usesHighByte({ address, bytes }: PlayedAccess): boolean {
  return bytes === 2 || (address & 1) === 1;
}

/** An odd byte is on both lanes, for a card of either width. With an even byte the high lane is wrong. */
function lanesOf({ address, bytes, value = 0 }: PlayedAccess): number {
  if (bytes === 2) return value & 0xffff;
  return (value & 0xff) | (((address & 1 ? value : ~value) & 0xff) << 8);
}
