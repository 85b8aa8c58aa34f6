/**
 * The sources of NMI, and the parity and channel check latches of port 61h.
 * Source: Model 80 Technical Reference, "Nonmaskable Interrupt".
 * Port 70h masks the two checks, but neither the watchdog nor a channel time-out.
 * Not modelled: RAM that fails by itself. A parity error comes only from `reportParityError`.
 */

export type NmiInput =
  /** Bit 7 of port 70h. */
  | 'masked'
  /** Bits 2 and 3 of port 61h, inverted. While one is off its latch is held clear. */
  | 'parityCheckEnabled'
  | 'channelCheckEnabled'
  /** The memory controller's own enable, which clears the parity latch too. */
  | 'memoryChecksParity'
  | 'channelCheck'
  /** The causes that EISA adds, which port 70h masks too. */
  | 'extended'
  | 'watchdog'
  | 'channelTimeout';

export class NmiLogic {
  parityLatched: boolean = false;
  channelCheckLatched: boolean = false;

  private readonly inputs: Partial<Record<NmiInput, boolean>> = { masked: true };
  private active: boolean = false;

  constructor(private readonly output: (active: boolean) => void) {}

  set(input: NmiInput, value: boolean): void {
    this.inputs[input] = value;
    this.settle();
  }

  /** A read of the board's RAM has come back with wrong parity. */
  reportParityError(): void {
    this.parityLatched = true;
    this.settle();
  }

  private settle(): void {
    const { inputs } = this;
    this.parityLatched &&= Boolean(inputs.parityCheckEnabled && inputs.memoryChecksParity);
    this.channelCheckLatched = Boolean(inputs.channelCheckEnabled && (this.channelCheckLatched || inputs.channelCheck));
    const checked = !inputs.masked && (this.parityLatched || this.channelCheckLatched || inputs.extended);
    const active = checked || Boolean(inputs.watchdog || inputs.channelTimeout);
    if (active === this.active) return;
    this.active = active;
    this.output(active);
  }
}
