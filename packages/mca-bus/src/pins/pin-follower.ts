import { nsToTicks } from '@mca-kit/sim';
import { RELEASED } from '../arbitration/local-arbiter.ts';
import type { Fairness } from '../card.ts';
import { DELAY } from '../cycles/timing.ts';
import type { Follower } from '../slot.ts';
import { checkGrant } from './pin-checks.ts';
import { PinMaster } from './pin-master.ts';
import type { PinPort } from './pin-port.ts';
import { PinSlave } from './pin-slave.ts';

/** The manual gives an arbiter this long to answer an edge (T42, T43). */
const RESPONSE_TICKS: number = nsToTicks(50);
/** Far less than the 100 ms of T60, which is seconds in a simulator, but enough for a slow clock or a filter. */
const RESET_TICKS: number = nsToTicks(20_000);

/** Plays arbitration and reset on a card's pins, and stands in for the card's local arbiter. */
export class PinFollower implements Follower {
  readonly slot: number;
  readonly hasPins: boolean = true;
  readonly dmaSlave: undefined = undefined;
  readonly busMaster: PinMaster | undefined;
  readonly slave: PinSlave;
  requesting: boolean = false;
  private driven: number = RELEASED;
  /** ARB may change only as an arbitration begins, so a card that is disabled during one may see it through. */
  private enteredEnabled: boolean = false;

  constructor(
    private readonly port: PinPort,
    private readonly expected: { readonly fairness: Fairness },
  ) {
    this.slot = port.slot.slot;
    this.busMaster = port.device.outputs.includes('-CMD') ? new PinMaster(port) : undefined;
    this.slave = new PinSlave(port, ({ master }) => master.kind === 'bus-master' && master.slot === this.slot);
    port.onSample = (): void => this.followPreempt();
  }

  get fairness(): Fairness {
    return this.expected.fairness;
  }

  compete(): void {
    this.enteredEnabled = this.port.slot.enabled;
    this.slave.showRefresh(false);
    this.port.begin();
    this.busMaster?.takeBack();
    this.port.sequencer.drive(0, 'ARB/-GNT', 1);
  }

  drive(lines: number): number {
    this.port.sequencer.drive(0, 'ARB', lines);
    this.port.sampleAfter(DELAY.settling);
    this.driven = RELEASED & ~this.port.pulledLow('ARB');
    return this.driven;
  }

  grant(lines: number): void {
    const { port } = this;
    this.slave.showRefresh(true);
    port.begin();
    port.sequencer.drive(1, 'ARB/-GNT', 0);
    const won = lines !== RELEASED && this.driven === lines;
    if (won && !port.slot.backplane.requests.dma.serves(lines)) this.busMaster?.standBack();
    const [before, after] = port.sampleAt(1, 1 + RESPONSE_TICKS);
    checkGrant(port, { driven: this.driven, won, before, after });
  }

  holdsBurst(): boolean {
    return this.port.pulledLow('-BURST') !== 0;
  }

  preemptReleased(): void {
    this.port.begin();
    this.port.sequencer.drive(0, '-PREEMPT', 1);
    this.port.sampleAt(DELAY.leaveInactive);
  }

  /** Runs the card up to the present, if it is behind. */
  catchUp(): void {
    if (this.port.sequencer.isBehind(this.port.slot.backplane.clock.nowTicks)) this.runOn(0);
  }

  /** While the channel is in use the card is run anyway, and must not be moved on in the middle of a cycle. */
  catchUpIfQuiet(): void {
    const { slot } = this.port;
    if (slot.enabled && !slot.backplane.control.busy) this.catchUp();
  }

  runOn(ticks: number): void {
    this.port.begin();
    this.port.sampleAt(ticks);
  }

  beginReset(): void {
    this.enteredEnabled = false;
    this.port.begin();
    // The pause gives the card a rising edge even at power-on.
    this.port.sequencer.drive(RESPONSE_TICKS, 'CHRESET', 1);
    this.port.sampleAt(RESET_TICKS);
  }

  endReset(): void {
    this.port.begin();
    this.port.sequencer.drive(0, 'CHRESET', 0);
    this.port.sampleAt(RESET_TICKS);
    this.port.sequencer.forgetLead(this.port.slot.backplane.clock.nowTicks);
  }

  private followPreempt(): void {
    const requesting = this.port.pulledLow('-PREEMPT') !== 0;
    if (this.holdsBurst() && !this.enteredEnabled) this.port.slot.checkDrive('BURST');
    if (this.port.pulledLow('ARB') && !this.enteredEnabled) this.port.slot.checkDrive('ARB');
    if (requesting === this.requesting) return;
    this.requesting = requesting;
    if (requesting) this.port.slot.checkDrive('PREEMPT');
    this.port.slot.backplane.requests.review();
  }
}
