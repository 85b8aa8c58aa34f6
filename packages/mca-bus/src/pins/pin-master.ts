import { byteMask, type Clock, type MasterPort, NEVER, nsToTicks, type Size, type Space } from '@mca-kit/sim';
import type { BusMaster } from '../card.ts';
import { laneShift } from '../cycles/edges.ts';
import { DELAY } from '../cycles/timing.ts';
import { LIMIT_TICKS } from './cycle-plan.ts';
import type { CyclePlayer } from './cycle-player.ts';
import type { GrantChecks } from './grant-checks.ts';
import { MASTER_OUTPUTS, MasterChecks } from './master-checks.ts';
import { PIN } from './pin-model.ts';
import type { PinPort } from './pin-port.ts';

/** Short enough for the slave's side to answer each edge within its limit. */
const WATCH_TICKS: number = nsToTicks(20);
/** How long one look for a new cycle lasts. */
const IDLE_TICKS: number = nsToTicks(125);
/** How long before the end of a cycle its slave is ready. */
const READY_LEAD_TICKS: number = DELAY.commandAfterReady + DELAY.recovery;
/** From the command, in a corner whose slaves are asynchronous: longer than a master that ignores it would wait. */
const LONG_WAIT_TICKS: number = nsToTicks(260);

/**
 * Watches a pin-level bus master of 16 bits, and runs each of its cycles on the channel. A cycle can run only once the
 * card has shown its command and data, so the clock stands still until then. Not modelled: MADE 24.
 */
export class PinMaster implements BusMaster {
  readonly width: 16 = 16;
  readonly checks: MasterChecks;
  private readonly clock: Clock;
  private holding: boolean = false;
  /** The status that began the last cycle to be run. */
  private servedTicks: number = NEVER;
  /** The card's time less the channel's, during a transfer. */
  private offsetTicks: number = 0;

  constructor(
    private readonly port: PinPort,
    private readonly player: CyclePlayer,
    grants: GrantChecks,
  ) {
    this.clock = port.slot.backplane.clock;
    this.checks = new MasterChecks(port, grants);
  }

  transfer(bus: MasterPort): void {
    const { port } = this;
    // The card must be watched without a gap, so it is neither owed time nor owes any.
    this.offsetTicks = port.nowTicks - this.clock.nowTicks;
    port.showRequests(port.nowTicks);
    const started = this.watchFor(() => this.checks.status.start > this.servedTicks, port.nowTicks + IDLE_TICKS);
    this.moveClock();
    if (started) this.runCycle(bus);
    this.moveClock();
    port.align();
  }

  /** The card's tenure is over, and the system drives the address and control lines again. */
  takeBack(raisedTicks: number): void {
    if (!this.holding) return;
    this.port.driveIdle(raisedTicks, ['D', 'CHRDYRTN', '-DS_16_RTN']);
    this.port.driveIdle(raisedTicks + LIMIT_TICKS.T49, MASTER_OUTPUTS);
    this.holding = false;
  }

  standBack(grantTicks: number): void {
    // The board pulls the strobes up.
    for (const name of MASTER_OUTPUTS.slice(0, MASTER_OUTPUTS.indexOf('-S0')))
      this.port.drive(grantTicks, PIN[name], 0, -1);
    this.checks.beginTenure();
    this.holding = true;
  }

  private runCycle(bus: MasterPort): void {
    const { port, checks } = this;
    const { outputs, plan } = port;
    const t = plan.ticks;
    const status = checks.status.start;
    this.servedTicks = status;
    const write = outputs.low(PIN['-S0'], status) !== 0;
    const space: Space = port.lowBits(PIN['M/-IO'], port.nowTicks) ? 'io' : 'memory';
    const address = ~port.lowBits(PIN.A, port.nowTicks) & byteMask(space === 'io' ? 2 : 3);
    const { wide, slow } = port.slot.backplane.decoder.peek(space, address, port.slot);
    const kind = plan.corner.slaves;
    checks.extended = kind ? kind !== 'default' : slow;
    checks.readyTicks = Number.POSITIVE_INFINITY;
    const sizeTicks = checks.addressTicks + t.T13 + t.T13RL;
    if (sizeTicks > port.nowTicks) this.player.fill(port.nowTicks, PIN['-DS_16_RTN'], wide ? 0 : 1);
    port.drive(sizeTicks, PIN['-DS_16_RTN'], wide ? 0 : 1);
    if (checks.extended) port.drive(Math.max(checks.addressTicks + t.T26, status + t.T27) + t.T26RL, PIN.CHRDYRTN, 0);
    if (!this.watchFor(() => checks.command.start > status)) return;

    const command = checks.command.start;
    const size: Size = wide && !(address & 1) && outputs.low(PIN['-SBHE'], command) ? 2 : 1;
    const shift = laneShift(wide ? 16 : 8, address);
    const lanes = byteMask(size) << shift;
    let value = 0;
    if (write) {
      const data = ~port.lowBits(PIN.D, port.nowTicks, lanes) >> shift;
      if (space === 'io') bus.writeIo(address, data, size);
      else bus.writeMemory(address, data, size);
    } else {
      value = space === 'io' ? bus.readIo(address, size) : bus.readMemory(address, size);
    }

    const dataTicks = this.becomeReady(command, kind);
    if (!write && dataTicks > port.nowTicks) this.player.fill(port.nowTicks, PIN.D, value << shift);
    if (!write) port.drive(dataTicks, PIN.D, value << shift, ~lanes);
    this.watchFor(() => checks.command.end > command);
    // A master that has not waited must not meet this cycle's answer in its next.
    port.cancel(PIN.D);
    port.cancel(PIN.CHRDYRTN);
    port.driveIdle(port.nowTicks, ['D', 'CHRDYRTN']);
    port.drive(port.nowTicks + t.T13RT, PIN['-DS_16_RTN'], 1);
  }

  /** Releases CHRDYRTN, and gives the time at which read data is due. */
  private becomeReady(command: number, kind: string | undefined): number {
    const { port, checks } = this;
    const t = port.plan.ticks;
    if (!checks.extended) return command + t.T20;
    const slaveTicks = this.clock.nowTicks + this.offsetTicks - READY_LEAD_TICKS;
    const synchronous = kind === 'synchronous';
    const least = kind === 'asynchronous' ? LONG_WAIT_TICKS : LIMIT_TICKS.T28;
    checks.readyTicks = Math.ceil(Math.max(command + least, synchronous ? NEVER : slaveTicks, port.nowTicks));
    port.drive(checks.readyTicks, PIN.CHRDYRTN, 1);
    return synchronous ? command + t.T28D : checks.readyTicks + t.T29S;
  }

  /** Steps the card until the condition holds, or until the limit or the time-out. */
  private watchFor(condition: () => boolean, limitTicks: number = Number.POSITIVE_INFINITY): boolean {
    const { port } = this;
    const endTicks = Math.min(limitTicks, port.slot.backplane.control.deadlineTicks + this.offsetTicks);
    while (!condition() && port.nowTicks < endTicks) port.runTo(Math.min(port.nowTicks + WATCH_TICKS, endTicks));
    return condition();
  }

  private moveClock(): void {
    const behindTicks = this.port.nowTicks - this.offsetTicks - this.clock.nowTicks;
    if (behindTicks > 0) this.clock.advanceTicks(behindTicks);
  }
}
