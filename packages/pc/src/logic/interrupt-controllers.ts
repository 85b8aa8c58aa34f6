/**
 * The two 8259As: IRQ 0 to 7 at port 20h, and IRQ 8 to 15 at port A0h, cascaded through IRQ 2.
 * Where the board allows edges, a chip whose request falls again keeps INT active until it is acknowledged or written
 * to, and so gives its default IRQ 7. Source: 82378IB data sheet, "Edge and Level Triggered Modes".
 */

import { InterruptController8259A, NO_LEVEL } from '@mca-kit/chips';
import { type InterruptWatcher, OPEN_BUS, type PortDevice } from '@mca-kit/sim';

export const MASTER_PIC_PORT = 0x20;
export const SLAVE_PIC_PORT = 0xa0;

const CASCADE_LEVEL = 2;
const CASCADE_BIT = 1 << CASCADE_LEVEL;
const SLAVE_LEVELS = 0xff00;
const ALL_LEVELS = 0xffff;
const MASTER_HOLDS = 1;
const SLAVE_HOLDS = 2;

export interface InterruptPins {
  /** INTR. It is called only when the level changes. */
  readonly output: (active: boolean) => void;
  /** The board blocks edge mode. */
  readonly levelOnly: boolean;
  readonly watcher?: InterruptWatcher;
}

export class InterruptControllers implements PortDevice {
  private master!: InterruptController8259A;
  private slave!: InterruptController8259A;
  /** Bit n stands for IRQ n. */
  private lines: number = 0;
  private unfinished: number = 0;
  private output: boolean = false;
  private levelLines: number;
  private heldRequests: number = 0;

  constructor(private readonly pins: InterruptPins) {
    this.levelLines = pins.levelOnly ? ALL_LEVELS : 0;
    this.reset();
  }

  reset(): void {
    this.master = new InterruptController8259A(true, this.levelLines & 0xff);
    this.slave = new InterruptController8259A(false, this.levelLines >> 8);
    this.unfinished = this.heldRequests = 0;
    this.update();
  }

  /** EISA's choice for each line. Bit n makes IRQ n level-triggered. */
  setLevelTriggered(lines: number): void {
    this.levelLines = lines;
    this.master.levelInputs = lines & 0xff;
    this.slave.levelInputs = lines >> 8;
    this.update();
  }

  setLine(level: number, active: boolean): void {
    if (!active && !(this.levelLines & (1 << level))) this.holdRequest(level);
    this.lines = active ? this.lines | (1 << level) : this.lines & ~(1 << level);
    this.update();
  }

  /** Noise on an input, too short to be acknowledged. */
  glitch(): void {
    this.heldRequests |= MASTER_HOLDS;
    this.update();
  }

  /** The interrupt acknowledge cycles. Returns the vector. */
  acknowledge(): number {
    const level = this.master.acknowledge();
    const vector = level !== NO_LEVEL && this.master.hasSlaveAt(level) ? this.askSlave(level) : this.take(level, 0);
    this.heldRequests &= ~MASTER_HOLDS;
    this.update();
    return vector;
  }

  read(port: number): number {
    const value = this.chipAt(port).read(port & 1);
    this.update();
    return value;
  }

  write(port: number, value: number): void {
    this.chipAt(port).write(port & 1, value);
    this.heldRequests &= port >= SLAVE_PIC_PORT ? MASTER_HOLDS : SLAVE_HOLDS;
    if (this.unfinished !== 0) this.reportEnded();
    this.update();
  }

  private chipAt(port: number): InterruptController8259A {
    return port >= SLAVE_PIC_PORT ? this.slave : this.master;
  }

  private holdRequest(level: number): void {
    if (level < 8 && this.master.pending === level) this.heldRequests |= MASTER_HOLDS;
    if (level >= 8 && this.slave.pending === level - 8) this.heldRequests |= SLAVE_HOLDS;
  }

  /** The slave's INT falls in the acknowledge, so its next request is a new edge. */
  private askSlave(masterLevel: number): number {
    this.heldRequests &= ~SLAVE_HOLDS;
    if (!this.pins.levelOnly) this.master.setInputs(this.lines & 0xff & ~CASCADE_BIT);
    return this.slave.cascade === masterLevel ? this.take(this.slave.acknowledge(), 8) : OPEN_BUS;
  }

  private take(level: number, firstIrq: number): number {
    const chip = firstIrq === 0 ? this.master : this.slave;
    if (level !== NO_LEVEL && chip.inService & (1 << level)) {
      this.unfinished |= 1 << (firstIrq + level);
      this.pins.watcher?.acknowledged(firstIrq + level);
    }
    return chip.vectorOf(level);
  }

  /** An interrupt from the slave is over only when both chips have had their EOI, as IRQ 9's redirection relies on. */
  private reportEnded(): void {
    const { master, slave } = this;
    const inService = master.inService | (slave.inService << 8) | (master.inService & CASCADE_BIT ? SLAVE_LEVELS : 0);
    const masked = master.mask | (slave.mask << 8) | (master.mask & CASCADE_BIT ? SLAVE_LEVELS : 0);
    const ended = this.unfinished & ~inService & ~masked;
    this.unfinished &= inService;
    for (let level = 0; ended >> level !== 0; level++) {
      if (ended & (1 << level)) this.pins.watcher?.ended(level);
    }
  }

  private update(): void {
    this.slave.setInputs(this.lines >> 8);
    const slaveAsks = this.slave.pending !== NO_LEVEL || this.heldRequests & SLAVE_HOLDS;
    this.master.setInputs((this.lines & 0xff & ~CASCADE_BIT) | (slaveAsks ? CASCADE_BIT : 0));
    const output = this.master.pending !== NO_LEVEL || (this.heldRequests & MASTER_HOLDS) !== 0;
    if (output === this.output) return;
    this.output = output;
    this.pins.output(output);
  }
}
