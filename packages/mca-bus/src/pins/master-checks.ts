// Holds a bus master's own cycles to Figures 2-52, 2-55, 2-58 and 2-64.

import { JUST, NEVER } from '@mca-kit/sim';
import type { ParameterId } from '../cycles/parameters.ts';
import { LIMIT_TICKS } from './cycle-plan.ts';
import type { GrantChecks } from './grant-checks.ts';
import { PIN, PIN_NAMES } from './pin-model.ts';
import type { PinPort } from './pin-port.ts';

export const MASTER_OUTPUTS = ['A', 'M/-IO', 'MADE24', '-SBHE', '-S0', '-S1', '-ADL', '-CMD'] as const;

/** The latest fall and rise of a strobe. */
class Pulse {
  start: number = NEVER;
  end: number = NEVER;

  get active(): boolean {
    return this.start > this.end;
  }
}

export class MasterChecks {
  readonly status: Pulse = new Pulse();
  readonly command: Pulse = new Pulse();
  addressTicks: number = NEVER;
  /** Whether the slave has extended the cycle in progress, and when CHRDYRTN came back, if that was asynchronous. */
  extended: boolean = false;
  readyTicks: number = NEVER;
  private readonly latch: Pulse = new Pulse();
  private highByteTicks: number = NEVER;
  private dataTicks: number = NEVER;
  private statusWrites: boolean = false;
  private commandWrites: boolean = false;

  constructor(
    private readonly port: PinPort,
    private readonly grants: GrantChecks,
  ) {
    const pins = [...MASTER_OUTPUTS.map((name) => PIN[name]), PIN.D];
    port.listen(pins, (ticks, pin, levelChanged, driveChanged) => {
      if (driveChanged) this.takeDrive(ticks, pin, driveChanged);
      if (grants.won || ticks < this.command.end + 2 * port.plan.ticks.T41) this.takeChange(ticks, pin, levelChanged);
    });
  }

  /** Forgets the last tenure, which a reset or a time-out may have cut short. */
  beginTenure(): void {
    for (const pulse of [this.status, this.latch, this.command]) pulse.start = pulse.end = NEVER;
    this.commandWrites = false;
  }

  /** At the end of an arbitration. */
  judgeReleased(): void {
    const pin = MASTER_OUTPUTS.map((name) => PIN[name]).find((one) => this.port.outputs.driven(one));
    if (pin !== undefined && this.port.slot.enabled) {
      this.port.meter.measure('T49', pin, this.grants.raisedTicks, this.port.nowTicks, undefined, 'or longer');
    }
  }

  private takeDrive(ticks: number, pin: number, changed: number): void {
    const { port, grants } = this;
    const turnedOn = changed & port.outputs.driven(pin, ticks);
    if (turnedOn && !grants.won && pin !== PIN.D) {
      port.report('out-of-turn', `the card drove ${PIN_NAMES[pin]} without the grant`, 'master');
    }
    const followsTenure =
      grants.arbitrating && this.command.start > grants.grantTicks && port.disturbedTicks < grants.raisedTicks;
    if (!turnedOn && followsTenure && (pin !== PIN.D || port.outputs.driven(pin, grants.raisedTicks) & changed)) {
      port.meter.measure('T49', pin, grants.raisedTicks, ticks);
    }
  }

  private takeChange(ticks: number, pin: number, levelChanged: number): void {
    if (pin === PIN.D) this.takeData(ticks);
    else if (pin <= PIN['-SBHE']) this.takeAddress(ticks, pin);
    else if (levelChanged) {
      const fell = this.port.outputs.low(pin, ticks) !== 0;
      if (!fell && !this.port.outputs.low(pin, ticks - JUST)) return;
      if (pin === PIN['-CMD']) this[fell ? 'startCommand' : 'endCommand'](ticks);
      else if (pin === PIN['-ADL']) this.takeLatch(ticks, fell);
      else this.takeStatus(ticks, pin, fell);
    }
  }

  private takeAddress(ticks: number, pin: number): void {
    const { status, command, latch } = this;
    if (status.start > command.start && ticks > status.start && pin !== PIN['-SBHE'])
      this.measure('T1', pin, ticks, status.start);
    else if (command.start > status.start) {
      this.measure('T9', pin, command.start, ticks);
      this.measure('T8', pin, latch.active ? ticks : latch.end, ticks);
    }
    if (pin === PIN['-SBHE']) this.highByteTicks = ticks;
    else this.addressTicks = ticks;
    if (ticks === status.start && pin !== PIN['-SBHE']) this.measure('T1', pin, ticks, ticks);
  }

  private takeData(ticks: number): void {
    const { command } = this;
    if (this.commandWrites && command.active && this.port.outputs.driven(PIN.D, ticks))
      this.measure('T17', PIN.D, ticks, command.start);
    else if (this.commandWrites) this.measure('T18', PIN.D, command.active ? ticks : command.end, ticks);
    if (!command.active) this.commandWrites = false;
    this.dataTicks = ticks;
  }

  private takeStatus(ticks: number, pin: number, fell: boolean): void {
    const { status, command, latch } = this;
    if (fell) {
      this.measure('T1', pin, this.addressTicks, ticks);
      this.measure('T24', pin, status.active ? ticks : status.end, ticks);
      this.statusWrites = pin === PIN['-S0'];
      status.start = ticks;
      return;
    }
    status.end = ticks;
    if (command.start < status.start) return;
    this.measure('T10', pin, command.start, ticks);
    this.measure('T7', pin, latch.active ? ticks : latch.end, ticks);
  }

  private takeLatch(ticks: number, fell: boolean): void {
    const { status, command, latch } = this;
    const pin = PIN['-ADL'];
    if (fell) {
      this.measure('T3', pin, this.addressTicks, ticks);
      this.measure('T5', pin, status.active ? status.start : ticks, ticks);
      this.measure('T23B', pin, command.active ? ticks : command.end, ticks);
      latch.start = ticks;
      return;
    }
    this.measure('T6', pin, latch.start, ticks);
    this.measure('T11', PIN['-SBHE'], this.highByteTicks, ticks);
    latch.end = ticks;
  }

  private startCommand(ticks: number): void {
    const { status, command, latch, grants } = this;
    const pin = PIN['-CMD'];
    if (command.start < grants.grantTicks) {
      this.measure('T43B', pin, grants.grantTicks, ticks);
      if (this.addressTicks >= grants.raisedTicks) this.measure('T43A', PIN.A, grants.grantTicks, this.addressTicks);
    }
    this.measure('T2', pin, status.start > command.start ? status.start : ticks, ticks);
    if (!status.active) this.measure('T10', pin, ticks, status.end);
    if (latch.start > command.start) this.measure('T4', pin, latch.start, ticks);
    else
      this.port.meter.measure(
        'T6',
        PIN['-ADL'],
        ticks,
        ticks,
        undefined,
        'there was no pulse, and slaves may latch with it',
      );
    this.measure('T15', pin, this.addressTicks, ticks);
    this.measure('T12', PIN['-SBHE'], this.highByteTicks, ticks);
    this.measure('T23', pin, command.start, ticks);
    this.measure('T23A', pin, command.end, ticks);
    if (this.statusWrites) this.measure('T17', PIN.D, this.dataTicks, ticks);
    this.commandWrites = this.statusWrites;
    command.start = ticks;
  }

  private endCommand(ticks: number): void {
    const { status, command, port } = this;
    const pin = PIN['-CMD'];
    command.end = ticks;
    // A time-out takes the channel in the middle of a cycle.
    if (!this.grants.won) return;
    if (status.start > command.start) this.measure('T25', pin, status.start, ticks);
    if (this.extended && ticks <= Math.max(this.readyTicks, command.start + LIMIT_TICKS.T16 + LIMIT_TICKS.T29S)) {
      port.report('ready-ignored', 'the card ended its command while CHRDYRTN was inactive');
    } else this.measure(this.extended ? 'T16A' : 'T16', pin, command.start, ticks);
  }

  private measure(id: ParameterId, pin: number, fromTicks: number, toTicks: number): void {
    this.port.meter.measure(id, pin, fromTicks, toTicks);
  }
}
