/** What a keyboard and a mouse have in common: a queue of bytes for the controller, and its replies. */
export const ACKNOWLEDGE = 0xfa;
export const RESEND = 0xfe;
export const SELF_TEST_PASSED = 0xaa;

export abstract class SerialInputDevice {
  /** The controller sets this, to hear that a byte is waiting. */
  onData: () => void = () => {};
  protected queue: number[] = [];
  private lastSent: number = SELF_TEST_PASSED;

  get hasData(): boolean {
    return this.queue.length > 0;
  }

  /** The controller clocks one byte in. */
  takeByte(): number {
    this.lastSent = this.queue.shift() ?? this.lastSent;
    return this.lastSent;
  }

  /** The controller sends one byte. */
  abstract receive(byte: number): void;

  protected send(...bytes: number[]): void {
    this.queue.push(...bytes);
    this.onData();
  }

  /** A reply goes ahead of the input that is waiting. */
  protected reply(...bytes: number[]): void {
    this.queue.unshift(...bytes);
    this.onData();
  }

  protected resend(): void {
    this.reply(this.lastSent);
  }
}
