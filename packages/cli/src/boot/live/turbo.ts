import { setImmediate as letKeysIn } from 'node:timers/promises';
import type { Run } from '../run.ts';

const STRETCH_SECONDS = 0.1;

/** A guest is idle when for this long it has mostly slept, drawn nothing and moved no diskette head. */
const IDLE_AFTER_SECONDS = 2;
const BUSY_SHARE = 0.25;

/** Runs as fast as the host can. An idle guest gets one stretch a frame: racing through its sleep would gain nothing. */
export class Turbo {
  private lastBusySeconds: number = 0;

  constructor(private readonly run: Run) {}

  async runUntil(hostMs: number): Promise<void> {
    const { machine } = this.run.system;
    while (this.runStretch() && machine.seconds - this.lastBusySeconds < IDLE_AFTER_SECONDS) {
      if (performance.now() >= hostMs) return;
      await letKeysIn();
    }
  }

  private runStretch(): boolean {
    const { machine } = this.run.system;
    const { processor, vga, drives } = machine;
    const outwardState = (): string => [vga.revision, ...drives.map(({ cylinder }) => cylinder)].join();
    const [clocks, state] = [processor.clocks, outwardState()];
    const goesOn = this.run.advance(STRETCH_SECONDS);
    const awakeSeconds = ((processor.clocks - clocks) * machine.processorClockNs) / 1e9;
    if (awakeSeconds > BUSY_SHARE * STRETCH_SECONDS || outwardState() !== state) this.lastBusySeconds = machine.seconds;
    return goesOn;
  }
}
