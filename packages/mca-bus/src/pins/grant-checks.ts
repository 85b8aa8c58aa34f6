// What only pins can get wrong in a local arbiter (Figures 2-43 and 2-64).
import { JUST, NEVER, nsToTicks } from '@mca-kit/sim';
import { PIN } from './pin-model.ts';
import type { PinPort } from './pin-port.ts';

/** A driver that turns on later than this is not slow: it has joined for another reason. */
const SLOWEST_DRIVER_TICKS: number = nsToTicks(200);

/** The card must have been run up to each moment that this is told of. */
export class GrantChecks {
  arbitrating: boolean = false;
  /** The card has the channel. */
  won: boolean = false;
  raisedTicks: number = NEVER;
  grantTicks: number = NEVER;
  private othersTicks: number = NEVER;
  private ownTicks: number = NEVER;
  private owesPreempt: boolean = false;
  private mayBurst: boolean = false;

  constructor(private readonly port: PinPort) {
    port.listen([PIN.ARB], (ticks, _, changed) => this.takeLevel(ticks, changed));
    port.listen([PIN['-PREEMPT']], (ticks, _, changed) => changed && this.takePreempt(ticks));
    port.listen(
      [PIN['-BURST']],
      (ticks, pin, changed) => changed && port.outputs.low(pin, ticks) && this.takeBurst(ticks),
    );
  }

  raise(ticks: number): void {
    this.takePreempt(ticks, 'or longer');
    this.arbitrating = true;
    this.won = false;
    this.raisedTicks = ticks;
  }

  /** Other arbiters have changed what they drive. */
  takeOthers(ticks: number): void {
    this.othersTicks = ticks;
  }

  grant(ticks: number, won: boolean): void {
    const { outputs } = this.port;
    if (outputs.low(PIN['-BURST'])) this.outOfTurn('drove -BURST without the grant');
    this.arbitrating = false;
    this.grantTicks = ticks;
    // A card that has withdrawn, as when it is disabled, owes nothing.
    this.won = this.mayBurst = won;
    this.owesPreempt = won && outputs.low(PIN.ARB) !== 0 && outputs.low(PIN['-PREEMPT']) !== 0;
  }

  /** The winner's level selects its DMA channel, so it must stand for as long as its cycles run. */
  judgeLevelHeld(): void {
    const { outputs, disturbedTicks } = this.port;
    if (!this.won || disturbedTicks >= this.grantTicks) return;
    if (outputs.low(PIN.ARB, this.grantTicks - JUST) & ~outputs.low(PIN.ARB)) {
      this.outOfTurn('took its level off ARB when it was granted the channel');
    }
  }

  reset(): void {
    this.won = this.owesPreempt = false;
  }

  private takeLevel(ticks: number, changed: number): void {
    const { port } = this;
    const turnedOn = changed & port.outputs.low(PIN.ARB, ticks);
    const turnedOff = changed & port.outputs.low(PIN.ARB, ticks - JUST);
    const cause = Math.max(this.raisedTicks, this.othersTicks);
    // A lower bit may wait for the card's own higher one to come back from the line.
    const onCause = Math.max(cause, this.ownTicks < ticks ? this.ownTicks : NEVER);
    const isDisturbed = port.disturbedTicks >= this.raisedTicks;
    this.ownTicks = ticks;
    if (!port.slot.enabled) return;
    if (turnedOn && !this.arbitrating) this.outOfTurn('began to drive ARB outside an arbitration');
    else if (turnedOn && (ticks - onCause > SLOWEST_DRIVER_TICKS || (isDisturbed && port.disturbedTicks >= onCause))) {
      this.outOfTurn('began to drive ARB in the middle of an arbitration');
    } else if (turnedOn) port.meter.measure(onCause === this.raisedTicks ? 'T45' : 'T45A', PIN.ARB, onCause, ticks);
    if (turnedOff && this.arbitrating && !isDisturbed) {
      port.meter.measure(cause === this.raisedTicks ? 'T46' : 'T47', PIN.ARB, cause, ticks);
    }
  }

  private takePreempt(ticks: number, hint?: string): void {
    if (this.owesPreempt) this.port.meter.measure('T42', PIN['-PREEMPT'], this.grantTicks, ticks, undefined, hint);
    this.owesPreempt = false;
  }

  private takeBurst(ticks: number): void {
    const { port } = this;
    if (!this.won) {
      if (port.slot.enabled) this.outOfTurn('drove -BURST without the grant');
      return;
    }
    // A card that yields to -PREEMPT, or has had nothing more to move, may change its mind later.
    const wasPreempted = port.inputs.lastChange(PIN['-PREEMPT'], this.grantTicks + JUST, ticks) !== NEVER;
    if (this.mayBurst && !wasPreempted && port.disturbedTicks < this.grantTicks) {
      port.meter.measure('T43', PIN['-BURST'], this.grantTicks, ticks);
    }
    this.mayBurst = false;
  }

  private outOfTurn(deed: string): void {
    this.port.report('out-of-turn', `the card ${deed}`, deed);
  }
}
