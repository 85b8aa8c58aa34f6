/** The 16550's receiver: its buffer or FIFO, its half of the Line Status register, and the far end that feeds it. */

import type { Alarm, Clock } from '@mca-kit/sim';

const STATUS_DATA_READY = 0x01;
const STATUS_OVERRUN = 0x02;
const STATUS_BREAK = 0x10;

const TIMEOUT_CHARACTERS = 4;

interface ReceiverPins {
  readonly clock: Pick<Clock, 'alarm'>;
  characterNs(): number;
  /** False in loopback, when the serial input is cut off. */
  isListening(): boolean;
  changed(): void;
}

export class UartReceiver {
  depth: number = 1;
  trigger: number = 1;
  /** The FIFO has held data for four characters' time with no one reading it. */
  timedOut: boolean = false;

  private readonly arrival: Alarm;
  private readonly timeout: Alarm;
  private onTheWay: number[] = [];
  private nextOnTheWay: number = 0;
  private fifo: number[] = [];
  private lastRead: number = 0;
  private errors: number = 0;

  constructor(private readonly pins: ReceiverPins) {
    this.arrival = pins.clock.alarm(() => this.arrive());
    this.timeout = pins.clock.alarm(() => {
      this.timedOut = true;
      pins.changed();
    });
  }

  get isTriggered(): boolean {
    return this.fifo.length >= this.trigger;
  }

  get hasError(): boolean {
    return this.errors !== 0;
  }

  reset(): void {
    this.depth = this.trigger = 1;
    this.errors = 0;
    this.clear();
  }

  clear(): void {
    this.fifo = [];
    this.restartTimeout();
  }

  sendFromFarEnd(bytes: Iterable<number>): void {
    this.onTheWay = [...this.onTheWay.slice(this.nextOnTheWay), ...bytes];
    this.nextOnTheWay = 0;
    if (!this.arrival.pending) this.awaitNext();
  }

  /** A full buffer loses its old character; a full FIFO loses the new one. */
  accept(byte: number): void {
    if (this.fifo.length < this.depth) {
      this.fifo.push(byte);
    } else {
      this.errors |= STATUS_OVERRUN;
      if (this.depth === 1) this.fifo[0] = byte;
    }
    if (!this.timedOut) this.restartTimeout();
  }

  acceptBreak(): void {
    this.accept(0);
    this.errors |= STATUS_BREAK;
  }

  take(): number {
    this.lastRead = this.fifo.shift() ?? this.lastRead;
    this.restartTimeout();
    return this.lastRead;
  }

  takeStatus(): number {
    const status = this.errors | (this.fifo.length > 0 ? STATUS_DATA_READY : 0);
    this.errors = 0;
    return status;
  }

  private arrive(): void {
    const byte = this.onTheWay[this.nextOnTheWay++];
    if (this.pins.isListening()) this.accept(byte);
    this.awaitNext();
    this.pins.changed();
  }

  private awaitNext(): void {
    if (this.nextOnTheWay < this.onTheWay.length) this.arrival.fireInNs(this.pins.characterNs());
  }

  private restartTimeout(): void {
    this.timedOut = false;
    if (this.depth > 1 && this.fifo.length > 0) this.timeout.fireInNs(TIMEOUT_CHARACTERS * this.pins.characterNs());
    else this.timeout.cancel();
  }
}
