import { type Clock, type MasterPort, nsToTicks, type Size, type Space } from '@mca-kit/sim';
import type { BusMaster } from '../card.ts';
import { byteMask } from '../cycles/cycle.ts';
import { ALL_FLOATING, laneShift } from '../cycles/edges.ts';
import { DELAY } from '../cycles/timing.ts';
import type { InputPin, OutputPin } from './pin-device.ts';
import type { PinPort } from './pin-port.ts';

/** Shorter than any pulse that the timing tables allow. */
const WATCH_TICKS: number = nsToTicks(25);
/** How long one look for a new cycle lasts. */
const IDLE_TICKS: number = nsToTicks(125);
/** How long before the end of a cycle its slave is ready. */
const READY_LEAD_TICKS: number = DELAY.commandAfterReady + DELAY.recovery;

const MASTER_DRIVES: readonly InputPin[] = ['A', 'M/-IO', 'MADE24', '-SBHE', '-S0', '-S1', '-ADL', '-CMD'];

/**
 * Watches a pin-level bus master of 16 bits, and runs each of its cycles on the channel. A cycle can run only once the
 * card has shown its command and data, so the clock stands still until then, and CHRDYRTN dips in every cycle.
 * Not checked: the card's own cycle timing, -ADL and MADE 24.
 */
export class PinMaster implements BusMaster {
  readonly width: 16 = 16;
  private readonly clock: Clock;
  private holding: boolean = false;
  /** How far the card has been watched. Within a cycle it may be ahead of the clock, or behind it. */
  private cardTicks: number = 0;

  constructor(private readonly port: PinPort) {
    this.clock = port.slot.backplane.clock;
  }

  transfer(bus: MasterPort): void {
    this.port.begin();
    this.cardTicks = this.clock.nowTicks;
    const started = this.watchFor(() => this.isLow('-S0') !== this.isLow('-S1'), this.cardTicks + IDLE_TICKS);
    this.moveClock();
    if (started) this.runCycle(bus);
    this.moveClock();
  }

  /** The card's tenure is over, and the system drives the address and control lines again. */
  takeBack(): void {
    if (this.holding) this.port.driveIdle([...MASTER_DRIVES, 'D', 'CHRDYRTN', '-DS_16_RTN']);
    this.holding = false;
  }

  standBack(): void {
    for (const pin of MASTER_DRIVES) this.driveNow(pin, 0, ALL_FLOATING);
    this.holding = true;
  }

  private runCycle(bus: MasterPort): void {
    const { port } = this;
    const write = this.isLow('-S0');
    const space: Space = this.isLow('M/-IO') ? 'io' : 'memory';
    const address = ~port.lowBits(port.outputs, 'A') & byteMask(space === 'io' ? 2 : 3);
    const wide = port.slot.backplane.decoder.isWideAt(space, address, port.slot);
    this.driveNow('CHRDYRTN', 0);
    this.driveNow('-DS_16_RTN', wide ? 0 : 1);
    if (!this.watchFor(() => this.isLow('-CMD'))) return;

    const size: Size = wide && !(address & 1) && this.isLow('-SBHE') ? 2 : 1;
    const shift = laneShift(wide ? 16 : 8, address);
    const lanes = byteMask(size) << shift;
    let value = 0;
    if (write) {
      const data = ~port.lowBits(port.outputs, 'D', lanes) >> shift;
      if (space === 'io') bus.writeIo(address, data, size);
      else bus.writeMemory(address, data, size);
    } else {
      value = space === 'io' ? bus.readIo(address, size) : bus.readMemory(address, size);
    }

    const waitTicks = this.clock.nowTicks - READY_LEAD_TICKS - this.cardTicks;
    if (waitTicks > 0) this.runCard(waitTicks);
    if (!write) this.driveNow('D', value << shift, ~lanes);
    this.driveNow('CHRDYRTN', 1);
    this.watchFor(() => !this.isLow('-CMD'));
    this.driveNow('D', 0, ALL_FLOATING);
    this.driveNow('-DS_16_RTN', 1);
  }

  /** Steps the card until the condition holds, or until the limit or the time-out. */
  private watchFor(condition: () => boolean, limitTicks: number = Number.POSITIVE_INFINITY): boolean {
    const endTicks = Math.min(limitTicks, this.port.slot.backplane.control.deadlineTicks);
    while (!condition() && this.cardTicks < endTicks) this.runCard(Math.min(WATCH_TICKS, endTicks - this.cardTicks));
    return condition();
  }

  private runCard(ticks: number): void {
    this.port.sampleAfter(ticks);
    this.cardTicks += ticks;
  }

  private moveClock(): void {
    if (this.cardTicks > this.clock.nowTicks) this.clock.advanceTicks(this.cardTicks - this.clock.nowTicks);
  }

  private isLow(pin: OutputPin): boolean {
    return this.port.lowBits(this.port.outputs, pin) !== 0;
  }

  private driveNow(pin: InputPin, value: number, floating?: number): void {
    this.port.sequencer.drive(0, pin, value, floating);
  }
}
