import type { Connector } from '@mca-kit/mca-bus';
import type { Alarm } from '@mca-kit/sim';
import type { Timer } from './api.ts';
import type { Part } from './part.ts';

/** A timer that starts itself again with no delay would stop simulated time. */
const SHORTEST_DELAY_NS = 1;

export class CardTimer implements Timer, Part {
  private alarm: Alarm | undefined;

  constructor(private readonly callback: () => void) {}

  get running(): boolean {
    return this.alarm?.pending ?? false;
  }

  readonly start = (delayNs: number): void => {
    if (!this.alarm) throw new Error('the card has no power yet: start the timer in card.onReset');
    if (!(delayNs >= 0)) throw new RangeError(`a timer's delay is a number of nanoseconds, not ${delayNs}`);
    this.alarm.fireInNs(Math.max(delayNs, SHORTEST_DELAY_NS));
  };

  readonly stop = (): void => this.alarm?.cancel();

  connect(connector: Connector): void {
    this.alarm = connector.alarm(this.callback);
  }

  reset(): void {
    this.stop();
  }
}
