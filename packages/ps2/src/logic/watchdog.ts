/**
 * Timer channel 3, the watchdog: an 8-bit counter in mode 0 that counts the periods of timer 0 for which IRQ 0 went
 * unserved. Source: Model 80 Technical Reference, "Channel 3 - Watchdog Timer".
 * Drives: an NMI that port 70h does not mask, and INHIBIT.
 */

const COMMAND_MASK = 0xf0;
const COMMAND_LATCH = 0x00;
const COMMAND_PROGRAM = 0x10;

export class Watchdog {
  /** It has a count, and has not been disabled since. */
  enabled: boolean = false;
  /** CLK OUT 3, which is bit 4 of port 92h. */
  timedOut: boolean = false;
  /** INHIBIT: writes to channels 0 and 3 are ignored. */
  inhibit: boolean = false;

  private count: number = 0;
  private latched: number | undefined;

  constructor(private readonly output: (active: boolean) => void) {}

  disable(): void {
    this.enabled = this.inhibit = false;
    this.latched = undefined;
    this.setOutput(false);
  }

  writeControl(value: number): void {
    const command = value & COMMAND_MASK;
    if (command === COMMAND_LATCH) this.latched ??= this.count;
    else if (command === COMMAND_PROGRAM && !this.inhibit) this.disable();
  }

  writeCount(value: number): void {
    if (this.inhibit) return;
    this.count = value;
    this.enabled = value !== 0;
    this.setOutput(false);
  }

  readCount(): number {
    const value = this.latched ?? this.count;
    this.latched = undefined;
    return value;
  }

  /** CLK OUT 0 has risen while IRQ 0 was still active. */
  countMissedTick(): void {
    if (!this.enabled) return;
    this.inhibit = true;
    this.count = (this.count - 1) & 0xff;
    if (this.count === 0) this.setOutput(true);
  }

  private setOutput(active: boolean): void {
    this.timedOut = active;
    this.output(active);
  }
}
