// What only pins can get wrong in a slave's answer (Figures 2-52 to 2-63, 2-65, 2-67 and 2-68).
import { byteMask, JUST, NEVER, nsToTicks, type PinHistory } from '@mca-kit/sim';
import type { ParameterId } from '../cycles/parameters.ts';
import type { RuleName } from '../monitor/rules.ts';
import { LIMIT_TICKS } from './cycle-plan.ts';
import type { PinMeter } from './pin-meter.ts';
import { PIN } from './pin-model.ts';
import type { PinPort } from './pin-port.ts';
import type { PlayedCycle } from './played-cycle.ts';

/** The lines that follow the unlatched address, with their limits in a basic and in a matched memory cycle. */
const DECODED: readonly { readonly pin: number; readonly basic: ParameterId; readonly matched: ParameterId }[] = [
  { pin: PIN['-CD_SFDBK'], basic: 'T14', matched: 't7FC' },
  { pin: PIN['-CD_DS_16'], basic: 'T13', matched: 't5FC' },
  { pin: PIN['-CD_DS_32'], basic: 'T13', matched: 't5FC' },
];

/** A status bit may change in the middle of a read. Data that does so in this many of eight reads is late. */
const UNSTEADY_READS = 3;
/** A release of CD CHRDY within this of -CMD was meant to be synchronous. */
const NEARLY_SYNCHRONOUS_TICKS: number = nsToTicks(60);
const WAITS_FOR_STATUS = 'does it wait for the status, -ADL or a clock?';

export class AnswerChecks {
  private readonly outputs: PinHistory;
  private readonly meter: PinMeter;
  /** A bit for each of the latest reads, set if its data changed after it was due. */
  private unsteadyReads: number = 0;

  constructor(private readonly port: PinPort) {
    this.outputs = port.outputs;
    this.meter = port.meter;
  }

  /** When the data has been taken. */
  judgeAnswer(cycle: PlayedCycle): void {
    const driven = this.outputs.driven(PIN.D) & byteMask(this.port.slot.width >> 3);
    if (cycle.reserved) {
      // A buffer that is open to a local bus which nothing drives gives X or ones, and no data.
      if (driven & this.outputs.low(PIN.D))
        this.report('reserved-status', 'the card drove D, with a reserved code on -S0 and -S1, in', cycle);
      return;
    }
    if (!cycle.inSetup) this.judgeDecoding(cycle);
    this.judgeSize(cycle);
    if (cycle.notReady !== NEVER) this.judgeNotReady(cycle);

    const early = this.outputs.lastChange(PIN.D, cycle.lastCommandEnd + LIMIT_TICKS.T22, cycle.command - JUST, 0, -1);
    const foreign = driven & ~byteMask(cycle.inSetup ? 1 : cycle.width >> 3);
    if (cycle.write && driven) this.report('data-contention', 'the card drove D during', cycle);
    else if (early !== NEVER && (this.outputs.driven(PIN.D, early) & ~this.outputs.driven(PIN.D, early - JUST)) !== 0) {
      this.report('data-contention', 'the card drove D before the command of', cycle, 'early');
    } else if (foreign) {
      const lines = `D${(31 - Math.clz32(foreign & -foreign)) & ~7}-D${(31 - Math.clz32(foreign)) | 7}`;
      this.report(
        'wrong-lane',
        `the card drove ${lines}, as a port of ${cycle.inSetup ? 8 : cycle.width} bits, in`,
        cycle,
      );
    }
  }

  /** When the command has ended. */
  judgeData(cycle: PlayedCycle): void {
    cycle.stage = 'releasing';
    if (cycle.write || cycle.reserved) return;
    const { outputs } = this;
    const { command, lanes } = cycle;
    const end = cycle.commandEnd - JUST;
    const changed = outputs.lastChange(PIN.D, command, end, lanes);
    if (changed === NEVER) return;
    const wasDriven = (outputs.driven(PIN.D, changed - JUST) & lanes) !== 0;
    const dueTicks = this.dataDue(cycle);
    if (!(outputs.driven(PIN.D, end) & lanes)) {
      // A latch that still holds the last cycle may turn the drivers on for a moment.
      const isOwn = cycle.inSetup || cycle.ownTransfer || outputs.low(PIN['-CD_SFDBK'], command - JUST) !== 0;
      if (!isOwn || changed < cycle.statusEnd) return;
      this.meter.measure(
        cycle.matched ? 't14FC' : 'T21',
        PIN.D,
        cycle.commandEnd,
        changed,
        cycle,
        'are the address and status latched?',
      );
      return;
    }
    const isUnsteady =
      changed > dueTicks + JUST && wasDriven && outputs.lastChange(PIN.D, changed, changed, 0, lanes) === NEVER;
    this.unsteadyReads = ((this.unsteadyReads << 1) | Number(isUnsteady)) & 0xff;
    if (isUnsteady && countBits(this.unsteadyReads) < UNSTEADY_READS) return;
    this.measureData(cycle, changed, isUnsteady ? 'D was driven in time, but then changed' : undefined);
  }

  /** When the next cycle has begun, or none will for now. */
  judgeRelease(cycle: PlayedCycle, nextStart: number, nextStatus: number, nextCommand: number): void {
    cycle.stage = 'judged';
    if (cycle.reserved) return;
    const { outputs, meter } = this;
    const { commandEnd, addressEnd, matched } = cycle;
    if (cycle.ownTransfer) this.judgeBurst(cycle, Math.max(nextStatus, commandEnd));
    if (!cycle.selected) return;

    const driven = cycle.write ? 0 : outputs.driven(PIN.D, commandEnd - JUST);
    if (driven) {
      const first = outputs.firstChange(PIN.D, commandEnd, nextCommand, 0, driven);
      let released = first;
      while (released !== NEVER && outputs.driven(PIN.D, released) & driven) {
        released = outputs.firstChange(PIN.D, released + JUST, nextCommand, 0, driven);
      }
      if (first !== NEVER) meter.measure(matched ? 't14FC' : 'T21', PIN.D, commandEnd, first, cycle);
      const isStuck = released === NEVER;
      meter.measure(
        matched ? 't15FC' : 'T22',
        PIN.D,
        commandEnd,
        isStuck ? nextCommand : released,
        cycle,
        isStuck ? 'or longer' : undefined,
      );
    }
    if (cycle.byDma || cycle.inSetup) return;
    for (const { pin, basic, matched: inMatched } of DECODED) {
      const edge = outputs.firstChange(pin, addressEnd, Math.min(nextStart - JUST, commandEnd + LIMIT_TICKS.T14));
      if (edge === NEVER || !outputs.low(pin, addressEnd - JUST) || edge < this.port.disturbedTicks) continue;
      if (this.port.inputs.lastChange(PIN.A, addressEnd + JUST, edge, -1, -1) !== NEVER) continue;
      const hint = edge >= commandEnd ? 'it outlasted the address: is it latched?' : undefined;
      meter.measure(matched ? inMatched : basic, pin, addressEnd, edge, cycle, hint);
    }
  }

  private judgeDecoding(cycle: PlayedCycle): void {
    for (const { pin, basic, matched } of DECODED) this.measureDecoded(cycle, pin, cycle.matched ? matched : basic);
    if (cycle.offered) this.measureDecoded(cycle, PIN['-MMCR'], 't6FC');
  }

  private measureDecoded(cycle: PlayedCycle, pin: number, id: ParameterId): void {
    const { outputs } = this;
    const { start, command } = cycle;
    const late = Math.min(this.port.nowTicks, cycle.addressEnd - JUST);
    const cameLate = !outputs.low(pin, command - JUST) && outputs.low(pin, late) !== 0;
    const edge = outputs.lastChange(pin, start, cameLate ? late : command - JUST);
    if (edge !== NEVER)
      this.meter.measure(
        id,
        pin,
        start,
        edge,
        cycle,
        edge >= cycle.status && cycle.status - start > LIMIT_TICKS.T14 ? WAITS_FOR_STATUS : undefined,
      );
  }

  private judgeSize(cycle: PlayedCycle): void {
    // The board ORs every slot's -MMCR, so the card that is addressed would get no -CMD.
    if (cycle.offered && !cycle.selected && !cycle.write && this.outputs.low(PIN['-MMCR'], cycle.command - JUST)) {
      this.report('stray-data-size', '-MMCR was active, though the card did not answer', cycle, 'matched');
    }
    if (cycle.width === 8) return;
    const pin = cycle.width === 32 ? '-CD DS 32' : '-CD DS 16';
    const at = Math.min(this.port.nowTicks, cycle.addressEnd - JUST);
    if (cycle.inSetup) this.report('stray-data-size', `${pin} was active in`, cycle, 'setup');
    else if (cycle.width === 32 && !this.outputs.low(PIN['-CD_DS_16'], at) && this.outputs.low(PIN['-CD_DS_32'], at)) {
      this.report('wrong-lane', '-CD DS 32 was active without -CD DS 16 in', cycle, 'size');
    } else if (!cycle.selected && !cycle.write && !cycle.byDma) {
      // A write or a DMA transfer may select a card that gives no sign of it but this.
      this.report('stray-data-size', `${pin} was active, though the card did not answer`, cycle);
    }
  }

  private judgeNotReady(cycle: PlayedCycle): void {
    const { start, notReady, matched } = cycle;
    // While the status overlaps the command before, CD CHRDY counts for nothing.
    const status = Math.max(cycle.status, cycle.lastCommandEnd);
    const [fromAddress, fromStatus]: ParameterId[] = matched ? ['t17FC', 't18FC'] : ['T26', 'T27'];
    // Only where -ADL comes well after the status can the two be told apart.
    const latch = this.port.inputs.firstChange(PIN['-ADL'], status, notReady);
    const early = latch > status + LIMIT_TICKS.T27 ? 'after -ADL: does it come from a latched address?' : undefined;
    const hint = notReady >= cycle.command ? 'only after -CMD, too late to extend the cycle' : early;
    const statusDue = status + LIMIT_TICKS[fromStatus];
    // In setup the slave waits for both -CD SETUP and the status (note 3 of Figure 2-65).
    if (cycle.inSetup) this.meter.measure('T65', PIN.CD_CHRDY, Math.max(cycle.setup, status), notReady, cycle);
    else if (statusDue >= start + LIMIT_TICKS[fromAddress] && notReady >= status) {
      this.meter.measure(fromStatus, PIN.CD_CHRDY, status, notReady, cycle, hint);
    } else if (statusDue <= start + LIMIT_TICKS[fromAddress]) {
      this.meter.measure(fromAddress, PIN.CD_CHRDY, start, notReady, cycle, hint);
    }
  }

  private dataDue({ command, ready, matched }: PlayedCycle): number {
    if (ready === NEVER) return command + LIMIT_TICKS.T20;
    if (matched) return Math.max(command + LIMIT_TICKS.t20FC, ready + LIMIT_TICKS.t21FC);
    return ready - command <= LIMIT_TICKS.T28 ? command + LIMIT_TICKS.T28D : ready + LIMIT_TICKS.T29S;
  }

  private measureData(cycle: PlayedCycle, valid: number, hint: string | undefined): void {
    const { meter } = this;
    const { command, ready, status, matched } = cycle;
    if (ready === NEVER) {
      const [fromCommand, fromStatus]: ParameterId[] = matched ? ['t13FC', 't12FC'] : ['T20', 'T19'];
      const pulsed =
        valid > command + LIMIT_TICKS.T20 && this.outputs.lastChange(PIN.CD_CHRDY, status, command) !== NEVER;
      meter.measure(
        fromCommand,
        PIN.D,
        command,
        valid,
        cycle,
        pulsed ? 'CD CHRDY came back before -CMD, and so did not extend the cycle' : hint,
      );
      // An early status cannot ask for data sooner than the command does.
      if (status + LIMIT_TICKS[fromStatus] >= command + LIMIT_TICKS[fromCommand])
        meter.measure(fromStatus, PIN.D, status, valid, cycle, hint);
    } else if (matched) {
      if (ready + LIMIT_TICKS.t21FC > command + LIMIT_TICKS.t20FC)
        meter.measure('t21FC', PIN.D, ready, valid, cycle, hint);
      else meter.measure('t20FC', PIN.D, command, valid, cycle, hint);
    } else if (ready - command <= LIMIT_TICKS.T28) {
      meter.measure('T28', PIN.CD_CHRDY, command, ready, cycle);
      meter.measure('T28D', PIN.D, command, valid, cycle, hint);
    } else if (
      ready - command <= NEARLY_SYNCHRONOUS_TICKS &&
      valid > ready + LIMIT_TICKS.T29S &&
      valid <= command + LIMIT_TICKS.T28D
    ) {
      meter.measure('T28', PIN.CD_CHRDY, command, ready, cycle, 'the data is too late for an asynchronous cycle');
    } else meter.measure('T29S', PIN.D, ready, valid, cycle, hint);
  }

  /** A release of -BURST after `untilTicks` is in good time for the next transfer. */
  private judgeBurst(cycle: PlayedCycle, untilTicks: number): void {
    const { outputs, meter, port } = this;
    const { start, status, command, ready, terminalCount } = cycle;
    const pin = PIN['-BURST'];
    if (terminalCount !== NEVER) {
      if (!outputs.low(pin, terminalCount - JUST)) return;
      const edge = outputs.firstChange(pin, terminalCount, port.nowTicks);
      meter.measure(
        'T54',
        pin,
        terminalCount,
        edge === NEVER ? port.nowTicks : edge,
        cycle,
        edge === NEVER ? 'or longer: does the card obey -TC?' : undefined,
      );
      return;
    }
    const edge = outputs.lastChange(pin, start, untilTicks);
    if (edge === NEVER || outputs.low(pin, edge) || port.disturbedTicks >= start) return;
    // -PREEMPT comes at any time, and the card may yield to it at any time.
    if (port.inputs.low(PIN['-PREEMPT'], edge) || port.inputs.low(PIN['ARB/-GNT'], edge) === 0) return;
    if (ready === NEVER) {
      if (status + LIMIT_TICKS.T55 >= start + LIMIT_TICKS.T55A) meter.measure('T55', pin, status, edge, cycle);
      else meter.measure('T55A', pin, start, edge, cycle);
    } else if (ready - command <= LIMIT_TICKS.T28 || edge - command <= LIMIT_TICKS.T55E)
      meter.measure('T55E', pin, command, edge, cycle);
    else meter.measure('T55X', pin, edge, ready, cycle);
  }

  private report(rule: RuleName, deed: string, cycle: PlayedCycle, subject?: string): void {
    this.port.report(rule, `${deed} ${cycle.describe()}`, subject);
  }
}

function countBits(bits: number): number {
  return bits === 0 ? 0 : 1 + countBits(bits & (bits - 1));
}
